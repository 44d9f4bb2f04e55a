"""Opening a lab's recording, whatever its format."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nengo_gaze.ephys import nwb, phy
from nengo_gaze.ephys.cells import RecordedCells
from nengo_gaze.ephys.plain import SpikeTable
from nengo_gaze.ephys.session import check_intervals, cut, doubts, recorded_span
from nengo_gaze.ephys.sheets import Tables
from nengo_gaze.errors import InputError, check_number, option
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.where import WhereLike

_LONGEST_MARGIN_MS = 60_000


def read_recording(
    source: TableLike,
    trials: TableLike | None = None,
    *,
    columns: Mapping[str, Any] | None = None,
    where: WhereLike | None = None,
    sample_rate_hz: float | None = None,
    margin_ms: float = 0,
) -> RecordedCells:
    """Open a lab's recording of spikes, and cut it into trials.

    Parameters
    ----------
    source : path or DataFrame
        An NWB file, a Phy or Kilosort folder, or a table with a row for each spike. Such a table
        has ``cell``, ``time_ms`` or ``time_s``, and ``trial`` if each trial has its own clock.
    trials : path or DataFrame, optional
        A table with a row for each trial, or the name of a table of intervals in the NWB file.
        The default is the file's own trials, the folder's ``trials.csv``, or for
        ``NAME-spikes.csv`` the ``NAME-trials.csv`` beside it.
    columns : dict, optional
        From our name for a column to yours, as in ``{"time_s": "t", "cell": "cluster"}``.
        ``start_ms`` and ``stop_ms`` may also be numbers.
    where : str, list or dict, optional
        The trials or the cells to keep, as in ``"correct=true"`` or ``{"area": "FEF"}``.
    sample_rate_hz : float, optional
        For times in samples. A Phy folder's ``params.py`` gives it, and is only read as text.
    margin_ms : float
        Also read this many milliseconds before each trial's start and after its stop.

    Returns
    -------
    RecordedCells
        Its ``rates`` and ``spike_times`` work like those of a `Result`, but you need not name a
        unit.

    Examples
    --------
    >>> import pandas as pd
    >>> from nengo_gaze import read_recording
    >>> spikes = pd.DataFrame({"cell": "a", "time_s": [0.15, 1.12, 1.16]})
    >>> trials = pd.DataFrame({"start_time": [0, 1], "stop_time": [0.2, 1.2]})
    >>> read_recording(spikes, trials).rates(bin_ms=100)
       time_ms  rate_hz  sem_hz  n_trials
    0     50.0      0.0     0.0         2
    1    150.0     15.0     5.0         2
    """
    check_number(option("margin_ms"), margin_ms, 0, _LONGEST_MARGIN_MS)
    if sample_rate_hz is not None:
        check_number(option("sample_rate_hz"), sample_rate_hz, *phy.SAMPLE_RATES_HZ)
    if isinstance(source, list | tuple) and len(source) == 2 and trials is None:
        source, trials = source
    tables, laid_ms = Tables(columns or {}, sample_rate_hz), None
    path = Path(os.path.expanduser(source)) if isinstance(source, str | os.PathLike) else None  # noqa: PTH111
    if path and path.name == phy.TIMES and path.is_file():
        path = path.parent
    if path and path.is_dir():
        if not (path / phy.TIMES).exists():
            raise InputError(
                f"{path} has neither the {phy.TIMES} of a Phy or Kilosort folder, nor the run.json "
                "of a run. Give such a folder, an NWB file, or a table of spikes."
            )
        session, clock = phy.read(path, trials, tables)
    elif path and nwb.is_nwb(path):
        session, clock = nwb.read(path, trials, tables)
    else:
        table = SpikeTable(source, trials, tables)
        session, clock, laid_ms = table.session, table.clock, table.laid_ms

    check_intervals(session)
    start_ms, stop_ms = clock.start_ms - margin_ms, clock.stop_ms + margin_ms
    if laid_ms is None:
        trains = cut(session, start_ms, stop_ms, clock.zero_ms, recorded_span(session, clock))
    elif margin_ms:
        raise InputError(
            f"{option('margin_ms')} needs spikes on the session's clock, and those of "
            f"{session.name} count from a zero in each trial. Leave this option out."
        )
    else:
        shift = laid_ms - clock.zero_ms
        trains = cut(session, start_ms + shift, stop_ms + shift, laid_ms)
    recording = RecordedCells(
        path.resolve().name if path else "the table", session.cells, trains, clock
    )
    for remark in (*tables.remarks, *doubts(trains, len(start_ms))):
        recording.remark(remark)
    return recording.select(where)
