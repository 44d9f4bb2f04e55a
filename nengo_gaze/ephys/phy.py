"""The folder that Kilosort writes and Phy curates. Nothing in it is ever run or unpickled."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from nengo_gaze.ephys import sheets
from nengo_gaze.ephys.clock import Clock, read_clock
from nengo_gaze.ephys.session import Session, by_cell
from nengo_gaze.ephys.sheets import Tables
from nengo_gaze.errors import InputError, check_number, option
from nengo_gaze.machine import memory
from nengo_gaze.process import Array
from nengo_gaze.tables.notes import Routine, counted
from nengo_gaze.tables.opening import TableLike

TIMES = "spike_times.npy"
SAMPLE_RATES_HZ = 1, 1e9

_CLUSTERS = ("spike_clusters.npy", "spike_templates.npy")
_LABELS = ("cluster_group.tsv", "cluster_groups.csv", "cluster_info.tsv", "cluster_KSLabel.tsv")
"""Where two of them have the same column, the first is believed."""

_RATE = re.compile(
    r"^sample_rate[ \t]*=[ \t]*(\d+(?:_\d+)*\.?\d*(?:[eE][+-]?\d+)?)[ \t]*(?:#.*)?$", re.MULTILINE
)


def read(folder: Path, trials: TableLike | None, tables: Tables) -> tuple[Session, Clock]:
    """The clusters that are not noise, and the trials of ``trials`` or of the folder's own."""
    if trials is None:
        if not (trials := folder / "trials.csv").is_file():
            raise InputError(
                f"{folder} has spikes, but no trials. Give a table with each trial's start_time "
                f"and stop_time in seconds, with {option('trials', 'TABLE')}."
            )
        tables.remarks.append(Routine(f"The trials were read from {trials}."))
    rate = tables.sample_rate_hz = tables.sample_rate_hz or _sample_rate(folder / "params.py")
    clock = read_clock(tables.open(trials), tables)

    source = next((folder / name for name in _CLUSTERS if (folder / name).exists()), None)
    if source is None:
        raise InputError(f"{folder} has neither {' nor '.join(_CLUSTERS)}. Sort the spikes again.")
    samples, clusters = _column(folder / TIMES), _column(source)
    if len(samples) != len(clusters):
        raise InputError(
            f"{folder}: {TIMES} has {len(samples):,} spikes, and {source.name} has "
            f"{len(clusters):,}. Both files must come from the same run of the spike sorter."
        )
    place, numbers = pd.factorize(clusters.astype(np.int64), sort=True)
    trains, cells = by_cell(place, samples * (1000 / rate), len(numbers)), _cells(folder, numbers)
    is_noise = cells["group"] == "noise"
    if is_noise.any():
        if is_noise.all():
            raise InputError(f"{folder} has no units: all its clusters are labelled as noise.")
        tables.remarks.append(f"Left out {counted(is_noise.sum(), 'cluster')} labelled as noise.")
    remedy = (
        f"The spikes were read as samples at {rate:,.10g} Hz. State the unit of the trials' times "
        f"with {sheets.unit_options('start', tables.find(clock.sheet, 'start'))}."
    )
    kept = [trains[row] for row in np.flatnonzero(~is_noise)]
    return Session(str(folder), cells[~is_noise].reset_index(drop=True), kept, remedy), clock


def _sample_rate(path: Path) -> float:
    text = path.read_text("utf-8-sig", "replace") if path.is_file() else ""
    if not (found := _RATE.findall(text)):
        problem = "has no line such as sample_rate = 30000" if path.is_file() else "is missing"
        raise InputError(
            f"{path} {problem}, and the spike times are in samples. Give their rate, as in "
            f"{option('sample_rate_hz', 30000)}."
        )
    check_number(f"{path}: sample_rate", float(found[-1]), *SAMPLE_RATES_HZ)
    return float(found[-1])


def _column(path: Path) -> Array:
    try:
        # Mapping it checks the size that its header claims, and refuses pickles.
        numbers = np.lib.format.open_memmap(path, "r")
    except (ValueError, EOFError, OverflowError) as error:
        raise InputError(f"{path} is not an array of numbers ({error}). Copy it again.") from None
    memory.check_spike_times(numbers.size)
    is_list = numbers.dtype.kind in "iuf" and numbers.size in (*numbers.shape, 0)
    if not is_list or (numbers.dtype.kind == "f" and (np.rint(numbers) - numbers).any()):
        raise InputError(
            f"{path} must hold one whole number for each spike, as Kilosort writes it. "
            "If you have times in seconds, save them as a table with cell and time_s."
        )
    return np.array(numbers).ravel()


def _cells(folder: Path, numbers: Array) -> pd.DataFrame:
    """``group`` is the curator's label, or else Kilosort's."""
    cells = pd.DataFrame(index=pd.Index(numbers, name="cell"))
    for path in (folder / name for name in _LABELS):
        if not (path.is_file() and path.stat().st_size):
            continue
        sheet = Tables().open(path)
        header = next((name for name in ("cluster_id", "id") if name in sheet.entries), None)
        if header is None:
            raise InputError(f"{sheet.at_header}: there is no cluster_id. Save it again in Phy.")
        table = sheets.typed(sheet).drop(columns=header).set_axis(sheets.numbers(sheet, header))
        table = table[~table.index.duplicated(keep="last")].reindex(cells.index)
        for name, entries in table.dropna(axis=1, how="all").items():
            cells[name] = cells[name].combine_first(entries) if name in cells else entries
    labels = cells.reindex(columns=["group", "KSLabel"]).astype(object)
    group = labels["group"].fillna(labels["KSLabel"]).fillna("unsorted").map(str).str.lower()
    return cells.assign(group=group).drop(columns="cell", errors="ignore").reset_index()
