"""How long reading takes, by format and number of rows: python benchmarks/reading.py"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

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
            "choice": random.choice(["left", "right"], count),
            "rt": random.uniform(0.9, 5, count).round(6),
        }
    )


def fixations(count: int) -> pd.DataFrame:
    """As many rows, four to a trial."""
    rows = trials(count // 4).iloc[np.arange(count) // 4]
    return rows.assign(fixated=1 + np.arange(count) % 2, fixation_ms=200)


FORMS = {
    "CSV": lambda count, path: trials(count).to_csv(path, index=False),
    "CSV of fixations": lambda count, path: fixations(count).to_csv(path, index=False),
    "aligned text": lambda count, path: trials(count).to_string(path),
    "xlsx": lambda count, path: trials(count).to_excel(path, index=False),
    "Parquet": lambda count, path: trials(count).to_parquet(path),
}


def main() -> None:
    """Print CPU seconds for each format."""
    model = find_model("addm")()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.xlsx")  # pandas needs the suffix, and the reader ignores it
        for form, save in FORMS.items():
            seconds = []
            for count in (100, 10_000, 100_000):  # the first pays for imports
                save(count, path)
                started = time.process_time()
                model.read(path, {})
                seconds.append(time.process_time() - started)
            _, small, large = seconds
            print(f"{form:18}{small:7.2f} s{large:7.2f} s{large / small:6.1f} times", flush=True)


if __name__ == "__main__":
    main()
