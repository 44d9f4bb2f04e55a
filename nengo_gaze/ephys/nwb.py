"""The units and the trials of a Neurodata Without Borders file. It needs only h5py."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import h5py  # type: ignore[import-untyped]
import numpy as np
import pandas as pd

from nengo_gaze.ephys.clock import Clock, read_clock
from nengo_gaze.ephys.session import Session
from nengo_gaze.ephys.sheets import Tables
from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.machine import memory
from nengo_gaze.process import Array
from nengo_gaze.recording.trains import STEP_MS
from nengo_gaze.tables.notes import Routine, counted
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.sheet import frame_sheet

_OURS = "SIMULATED data from nengo_gaze"
"""How `Result.to_nwb` begins a session's description."""

_INVALID, _LOCATIONS = "invalid_times", "general/extracellular_ephys/electrodes/location"
_ENOUGH_SPIKES = 20


def is_nwb(path: Path) -> bool:
    """Whether a file is meant for this reader, by its name or by how it begins."""
    return path.is_file() and (path.suffix.lower() == ".nwb" or h5py.is_hdf5(path))


def read(path: Path, trials: TableLike | None, tables: Tables) -> tuple[Session, Clock]:
    """``trials`` is a table, or the name of one of the file's tables of intervals."""
    try:
        with h5py.File(path, "r") as file:
            session, own = _units(file, str(path), tables), _own_trials(file, path, trials, tables)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, IndexError) as error:
        raise InputError(
            f"{path} is not a complete NWB file ({error}). Copy it again, or write it with pynwb."
        ) from None
    if own is None:
        assert trials is not None
        return session, read_clock(tables.open(trials), tables)
    clock = read_clock(tables.open(frame_sheet(own, str(path), own.index)), tables)
    if session.step_ms:  # each start was written a tick late
        clock = replace(clock, start_ms=clock.start_ms.round(), is_simulated=True)
    return session, clock


def _units(file: h5py.File, name: str, tables: Tables) -> Session:
    units = file.get("units")
    if not isinstance(units, h5py.Group) or "spike_times" not in units or not len(units["id"]):
        raise InputError(f"{name} has no units with spike times. Give a file of sorted spikes.")
    memory.check_spike_times(len(units["spike_times"]))
    trains = [
        np.sort(each[np.isfinite(each)]).astype(float) for each in _rows(units, "spike_times")
    ]
    remedy = (
        f"If the spikes are in samples, give their rate, as in {option('sample_rate_hz', 30000)}."
    )
    is_whole = sum(map(len, trains)) >= _ENOUGH_SPIKES and not any((t % 1).any() for t in trains)
    if is_whole and tables.sample_rate_hz is None:
        raise InputError(
            f"{name}: the spike times are whole numbers, so they cannot be in seconds. {remedy}"
        )
    scale = 1000 / tables.sample_rate_hz if is_whole and tables.sample_rate_hz else 1000
    is_ours = (
        str(_values(file["session_description"])).startswith(_OURS)
        if "session_description" in file
        else False
    )
    step_ms = STEP_MS * is_ours

    cells = _table(units, leave=("spike_times", "obs_intervals"))
    if "cell" not in cells or not cells["cell"].is_unique:
        cells = cells.rename(columns={"cell": "cell_in_file"}).assign(cell=units["id"][:])
    if "electrodes" in cells and _LOCATIONS in file and "area" not in cells:
        areas = dict(enumerate(_values(file[_LOCATIONS])))
        cells["area"] = [areas.get(next(iter(np.ravel(e)), -1)) for e in cells["electrodes"]]
    session = Session(
        name, cells, [t * scale - step_ms / 2 for t in trains], remedy, step_ms=step_ms
    )
    if "obs_intervals" in units:
        always = np.array([[-np.inf, np.inf]])  # for a cell that fired, and has none listed
        session.observed_ms = [
            1000 * each.reshape(-1, 2).astype(float) if len(each) or not len(train) else always
            for each, train in zip(_rows(units, "obs_intervals"), trains, strict=True)
        ]
    if (invalid := file.get(f"intervals/{_INVALID}")) is not None:
        session.invalid_ms = 1000.0 * np.column_stack([invalid["start_time"], invalid["stop_time"]])
        intervals = counted(len(session.invalid_ms), "interval")
        tables.remarks.append(
            Routine(f"Spikes are not counted in the {intervals} that the file lists in {_INVALID}.")
        )
    return session


def _own_trials(
    file: h5py.File, path: Path, trials: TableLike | None, tables: Tables
) -> pd.DataFrame | None:
    """The file's table of trials, or None if the user has given another."""
    intervals = file.get("intervals", {})
    names = [name for name in intervals if name != _INVALID and len(intervals[name]["id"])]
    if trials is None:
        if "trials" not in names and len(names) != 1:
            its = f", or one of the file's tables: {', '.join(names)}" * bool(names)
            raise InputError(
                f"{path} has no trials. Use {option('trials', 'TABLE')} to name their file{its}."
            )
        if (trials := "trials" if "trials" in names else names[0]) != "trials":
            tables.remarks.append(f"There is no table of trials, so the rows of {trials} are used.")
    if not isinstance(trials, str):
        return None
    if trials in names:
        return _table(intervals[trials])
    if not Path(trials).suffix and not Path(trials).exists():
        raise InputError(f"{path}: {unknown_name('table of intervals', trials, names)}")
    return None


def _table(group: h5py.Group, leave: tuple[str, ...] = ()) -> pd.DataFrame:
    """The columns of numbers and text. Where a row may hold several, its entry is a tuple."""
    table: dict[str, Any] = {}
    for name in (_text(name) for name in group.attrs.get("colnames", ())):
        data = group.get(name)
        if name in leave or not isinstance(data, h5py.Dataset) or f"{name}_index_index" in group:
            continue
        is_plain = data.dtype.kind in "biuf" or h5py.check_string_dtype(data.dtype)
        if not is_plain or data.ndim > 2 or data.shape[1:] > (3,):  # references, and waveforms
            continue
        rows = _rows(group, name) if f"{name}_index" in group else _values(data)
        if np.ndim(data) == 1 and isinstance(rows, np.ndarray):
            table[name] = rows
        elif all(np.size(row) <= 1 for row in rows):
            table[name] = [row.item() if np.size(row) else np.nan for row in rows]
        else:
            table[name] = [tuple(np.ravel(row).tolist()) for row in rows]
    return pd.DataFrame(table, range(len(group["id"])))


def _rows(group: h5py.Group, name: str) -> list[Array]:
    """A ragged column, whose index has the end of each row."""
    ends = group[f"{name}_index"][:].astype(np.int64)
    if len(ends) != len(group["id"]) or (np.diff(ends) < 0).any() or ends[-1] > len(group[name]):
        raise ValueError(f"the index of {name} does not fit it")
    return np.split(_values(group[name]), ends)[:-1]


def _values(data: h5py.Dataset) -> Any:
    return data.asstr("utf-8", "replace")[()] if h5py.check_string_dtype(data.dtype) else data[()]


def _text(name: str | bytes) -> str:
    return name.decode() if isinstance(name, bytes) else name
