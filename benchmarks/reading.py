"""How long reading takes, by format and number of rows: python benchmarks/reading.py"""

import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io

from nengo_gaze.models import find_model


def trials(count: int) -> pd.DataFrame:
    """Choices whose values and times nearly all differ, which is the slowest case."""
    random = np.random.default_rng(0)
    subject, trial = np.divmod(np.arange(count), 500)
    left, right = random.uniform(0, 10, (2, count)).round(6)
    return pd.DataFrame(
        {
            "subject": subject,
            "trial": trial,
            "left_value": left,
            "right_value": right,
            "choice": np.where(left - right > random.logistic(size=count), "left", "right"),
            "rt": random.uniform(0.9, 5, count).round(6),
        }
    )


def fixations(count: int) -> pd.DataFrame:
    """As many rows, four to a trial."""
    rows = trials(count // 4).iloc[np.arange(count) // 4]
    return rows.assign(fixated=1 + np.arange(count) % 2, fixation_ms=200)


def eprime(count: int, path: Path) -> None:
    """The same trials as E-Prime logs them."""
    with path.open("w", encoding="utf-16") as file:
        file.write("*** Header Start ***\n*** Header End ***\n")
        for row in trials(count).to_dict("records"):
            cells = "".join(f"{name}: {cell}\n" for name, cell in row.items())
            file.write(f"Level: 2\n*** LogFrame Start ***\n{cells}*** LogFrame End ***\n")


def matlab(count: int, path: Path) -> None:
    """The same trials as a struct of columns."""
    columns = {name: cells.to_numpy() for name, cells in trials(count).items()}
    scipy.io.savemat(path, {"data": columns}, appendmat=False)


def tobii(count: int, path: Path) -> None:
    """Samples at 1,000 Hz in 40 columns, with ten fixations to a trial."""
    measures = [f"Measure {number}" for number in range(28)]
    header = ["Recording timestamp", "Participant name", "trial", "left_value", "right_value"]
    header += ["choice", "rt_ms", "Eye movement type", "Gaze event duration"]
    header += ["Eye movement type index", "AOI hit [a - left]", "AOI hit [a - right]", *measures]
    rest = "\t512.25" * len(measures)
    with path.open("w") as file:
        file.write("\t".join(header) + "\n")
        for look in range(count // 300):
            trial = f"p1\t{look // 10}\t{look // 10 % 7}\t0\tleft\t3000"
            for kind, times in (("Fixation", range(270)), ("Saccade", range(270, 300))):
                cells = f"{trial}\t{kind}\t{len(times)}\t{look}\t{look % 2}\t{1 - look % 2}{rest}"
                file.writelines(f"{300 * look + time}\t{cells}\n" for time in times)


def eyelink(count: int, path: Path) -> None:
    """The same as edf2asc writes it."""
    first = ["!V IAREA RECTANGLE 1 0 0 400 800 left", "!V IAREA RECTANGLE 2 600 0 999 800 right"]
    first += ["!V TRIAL_VAR left_value 3", "!V TRIAL_VAR right_value 5"]
    with path.open("w") as file:
        file.write("** CONVERTED FROM a.edf\n")
        for look in range(count // 300):
            start, place = 300 * look, f"  {200 + 600 * (look % 2)}.0\t  400.0\t 1021.0"
            if look % 10 == 0:
                file.writelines(f"MSG\t{start} {text}\n" for text in (f"TRIALID {look}", *first))
            file.writelines(f"{start + time}\t{place}\t...\n" for time in range(300))
            file.write(f"EFIX R   {start}\t{start + 269}\t270\t{place}\n")


FORMS = {
    "CSV": lambda count, path: trials(count).to_csv(path, index=False),
    "CSV of fixations": lambda count, path: fixations(count).to_csv(path, index=False),
    "aligned text": lambda count, path: trials(count).to_string(path),
    "CSV in gzip": lambda count, path: trials(count).to_csv(path, index=False, compression="gzip"),
    "JSON": lambda count, path: trials(count).to_json(path, orient="records"),
    "E-Prime": eprime,
    "Stata": lambda count, path: trials(count).to_stata(path, write_index=False),
    "MATLAB": matlab,
    "xlsx": lambda count, path: trials(count).to_excel(path, index=False),
    "Parquet": lambda count, path: trials(count).to_parquet(path),
}
SAMPLES = {"Tobii samples": tobii, "EyeLink samples": eyelink}
HOUR = 3_600_000


def measure(small: Path, path: Path) -> tuple[float, float]:
    """CPU seconds for ``path``, and the process's peak memory in GB. ``small`` pays for imports."""

    def seconds() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    model = find_model("addm")()
    model.read(small, {})
    started = seconds()
    model.read(path, {})
    return seconds() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main() -> None:
    """Print CPU seconds for each format at two sizes, and the memory for the larger."""
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder:
        # pandas needs the suffix, and the reader ignores it
        small, path = Path(folder, "small.xlsx"), Path(folder, "table.xlsx")
        for form, save in (FORMS | SAMPLES).items():
            counts, line = (HOUR // 10, HOUR) if form in SAMPLES else (10_000, 100_000), ""
            save(3000, small)
            with ProcessPoolExecutor(1, spawn) as pool:
                for count in counts:
                    save(count, path)
                    seconds, memory = pool.submit(measure, small, path).result()
                    line += f"{count:11,} rows{seconds:7.2f} s"
            size = path.stat().st_size / 1e6
            print(f"{form:18}{line}{size:7.0f} MB of file{memory:6.2f} GB of memory", flush=True)


if __name__ == "__main__":
    main()
