"""A result as a Neurodata Without Borders file. Trials follow one another on one clock."""

import datetime
import json
import re
import uuid
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pynwb
from hdmf.common import VectorData, VectorIndex

from nengo_gaze.machine import memory
from nengo_gaze.process import DT, Array
from nengo_gaze.recording.tape import Tape
from nengo_gaze.running.interventions import electrodes
from nengo_gaze.running.physiology import Physiology
from nengo_gaze.tables import input_rows

_RESERVED = {
    *("id", "tags", "timeseries", "meanings_tables"),  # the parts of an NWB table
    *("colnames", "description", "name", "namespace", "neurodata_type", "object_id"),
    *("start", "end"),  # pynapple's names for start_time and stop_time
}
_TICK = 1e-6
"""Seconds added to each trial's start, since pynapple would shorten trials that touch."""

_TIMES = {
    "start_time": "When the simulation of the trial began, in seconds.",
    "stop_time": "When the recording of the trial ended.",
    "stimulus_time": "The trial's time zero. The columns in ms count from this time.",
    "response_time": "When the response came, if one did.",
}


def write(
    result: Physiology, path: Path, experimenter: Sequence[str], institution: str, gap_ms: int
) -> None:
    """The result must have a recording."""
    model, info = result.model, result.info
    file = pynwb.NWBFile(
        session_description=f"SIMULATED data from nengo_gaze's {model.name} model: {model.title}.",
        identifier=str(uuid.uuid4()),
        session_start_time=datetime.datetime.now().astimezone(),
        experimenter=list(experimenter) or None,
        institution=institution or None,
        experiment_description=f"No animal or person was recorded. After {model.citation}.",
        notes=json.dumps(info, indent=1),  # and no keywords, which Neo fails to read
        subject=pynwb.file.Subject(
            subject_id=f"network-seed-{info['network_seed']}",
            description="A simulated network of neurons, with no species, sex or age.",
            sex="U",
            age="P0D",
        ),
    )
    clock = _Clock(result, round(gap_ms / (1000 * DT)))
    file.trials = _trials(result, clock)
    if result.recording.spikes:
        file.units = _units(result, clock)
    _add_values(file, result, clock)
    for intervals in (_stimulation(result, clock), _fixations(result, clock)):
        if intervals is not None:
            file.add_time_intervals(intervals)
    with pynwb.NWBHDF5IO(path, "w") as io:
        io.write(file)


class _Clock:
    """Where each trial lies in the session, in steps and in seconds."""

    def __init__(self, result: Physiology, gap_steps: int) -> None:
        self.steps = next(iter(result.recording.values.tapes.values())).steps
        self.first_steps = np.cumsum(self.steps + gap_steps) - self.steps - gap_steps
        self.zeros = DT * (self.first_steps + 1) - result.recording.time_ms[0] / 1000
        self.starts = (DT * self.first_steps + (0 if gap_steps else _TICK)).round(6)
        self.stops = (DT * (self.first_steps + self.steps)).round(6)
        self.observed = (
            np.column_stack([self.starts, self.stops])
            if gap_steps
            else np.array([[0.0, self.stops[-1]]])  # Neo opens nothing with more than one
        )

    def seconds(self, trials: Any, times_ms: Any) -> Array:
        return (self.zeros[trials] + np.asarray(times_ms, dtype=float) / 1000).round(6)


def _columns(table: pd.DataFrame, meanings: dict[str, str]) -> list[VectorData]:
    headers = [str(header) for header in table]
    return [
        VectorData(
            name=name,
            description=meanings.get(name, f"The table's column {_storable(header)}."),
            data=_plain(entries),
        )
        for name, header, (_, entries) in zip(_names(headers), headers, table.items(), strict=True)
    ]


def _names(headers: Sequence[str]) -> list[str]:
    """Each header, or where NWB forbids it, the same with underscores."""
    names: list[str] = []
    given, taken = set(headers), set(_RESERVED)
    for header in headers:
        name = re.sub(r"[/:\\]", "_", _storable(header))
        while (
            name in taken
            or (name != header and name in given)
            or name.endswith("_index")
            or not name.strip(".")
        ):
            name += "_"
        names.append(name)
        taken.add(name)
    return names


def _storable(text: object) -> str:
    return str(text).replace("\0", "").encode(errors="replace").decode()


def _plain(entries: pd.Series) -> Any:
    """HDF5 has no missing value but NaN, so a column of truths with gaps becomes numbers."""
    if not pd.api.types.is_numeric_dtype(entries):
        return ["" if pd.isna(entry) else _storable(entry) for entry in entries]
    return (
        entries.to_numpy(float, na_value=np.nan) if entries.hasnans else np.array(entries.tolist())
    )


def _intervals(name: str, about: str, table: pd.DataFrame, meanings: dict[str, str]) -> Any:
    with warnings.catch_warnings():  # a column such as `parent` is still read as table["parent"]
        warnings.filterwarnings("ignore", "An attribute .* already exists")
        return pynwb.epoch.TimeIntervals(
            name=name, description=about, columns=_columns(table, meanings)
        )


def _trials(result: Physiology, clock: _Clock) -> Any:
    responses = clock.seconds(slice(None), result.response_times())
    times = clock.starts, clock.stops, clock.zeros, responses
    table = pd.DataFrame(dict(zip(_TIMES, np.round(times, 6), strict=True)))
    meanings = {c.name: c.meaning for c in (*result.model.inputs, *result.model.outputs)}
    table = pd.concat([table, result.trials.reset_index(drop=True)], axis=1)
    return _intervals("trials", "The rows of trials.csv.", table, meanings | _TIMES)


def _units(result: Physiology, clock: _Clock) -> Any:
    trains, counts = [], []
    for unit, cells in result.recording.cells.items():
        spikes = result.spike_times(unit)
        memory.check_spike_times(2 * len(spikes))  # sorting them takes as much again, twice
        order = np.argsort(spikes["cell"], kind="stable")
        trains.append(clock.seconds(spikes["trial"], spikes["time_ms"])[order])
        counts += spikes["cell"].value_counts().reindex(cells["cell"], fill_value=0).tolist()
    times = VectorData(name="spike_times", description="In seconds.", data=np.concatenate(trains))
    index = VectorIndex(name="spike_times_index", data=np.cumsum(counts), target=times)
    meanings = {
        "unit": "The model's population that the cell is in.",
        "cell": "The cell's number in its population.",
        "area": "The brain area that the paper assigns, if any.",
        "site": "The part of the population that the cell belongs to, judged by its tuning.",
    }
    columns = [times, index, *_observed(clock, len(counts)), *_columns(result.cells, meanings)]
    return pynwb.misc.Units(
        name="units", description="Simulated cells.", columns=columns, resolution=DT
    )


def _observed(clock: _Clock, n_cells: int) -> list[VectorData]:
    """When each cell was simulated. A rate is its spikes over that time."""
    data = pynwb.H5DataIO(np.tile(clock.observed, (n_cells, 1)), compression="gzip")
    about = "When the cell was simulated, in seconds."
    intervals = VectorData(name="obs_intervals", description=about, data=data)
    ends = len(clock.observed) * np.arange(1, n_cells + 1)
    return [intervals, VectorIndex(name="obs_intervals_index", data=ends, target=intervals)]


def _series(tape: Tape, clock: _Clock, dimensions: Any = slice(None)) -> dict[str, Any]:
    """The arguments of a time series that is NaN in any gaps between trials."""
    shape = int(clock.first_steps[-1] + clock.steps[-1]), len(np.arange(tape.size)[dimensions])
    memory.check_dense((1, *shape), 4)
    data = np.full(shape, np.nan, np.float32)
    for trial, first in enumerate(clock.first_steps):
        data[first : first + tape.steps[trial]] = tape[trial][:, dimensions]
    return {"data": pynwb.H5DataIO(data, compression="gzip"), "starting_time": DT, "rate": 1 / DT}


def _add_values(file: pynwb.NWBFile, result: Physiology, clock: _Clock) -> None:
    tapes, model = result.recording.values.tapes, result.model
    values = file.create_processing_module("model", "The value that each recorded unit holds.")
    for unit, tape in tapes.items():
        about = f"Its columns: {'; '.join(model.signals[unit])}."
        values.add(
            pynwb.TimeSeries(name=unit, description=about, unit="a.u.", **_series(tape, clock))
        )
    positions = {part: where for part, where in model.positions.items() if where[0] in tapes}
    if positions:
        file.create_processing_module("behavior", "Where the simulated body was.")
    for part, (unit, measure) in positions.items():
        series = pynwb.behavior.SpatialSeries(
            name=part,
            description=", ".join(model.signals[unit][:2]),
            reference_frame="0 is the position at the start of the trial.",
            unit=measure,
            **_series(tapes[unit], clock, slice(2)),
        )
        kind = pynwb.behavior.EyeTracking if part == "eye" else pynwb.behavior.Position
        file.processing["behavior"].add(kind(spatial_series=series))


def _stimulation(result: Physiology, clock: _Clock) -> Any:
    parts = []
    for name, target in result.info.get("electrode", {}).items():
        rows = input_rows(result.trials, electrodes.columns([name]))
        current, onset_ms, duration_ms = electrodes.settings(rows, [name]).T
        start, stop = (
            np.clip(clock.seconds(slice(None), ms), clock.starts, clock.stops)
            for ms in (onset_ms, onset_ms + duration_ms)
        )
        table = pd.DataFrame({"start_time": start, "stop_time": stop, "trial": rows.index})
        table = table.assign(electrode=name, target=target, current=current)
        parts.append(table[(current != 0) & (stop > start)])
    if not any(map(len, parts)):
        return None
    meanings = {
        "current": (
            "In multiples of a cell's threshold current, or in uA/cm2 for Hodgkin-Huxley cells."
        )
    }
    table = pd.concat(parts).sort_values("start_time", kind="stable")
    return _intervals("stimulation", "When each electrode passed current.", table, meanings)


def _fixations(result: Physiology, clock: _Clock) -> Any:
    looks = result.fixations.dropna(subset="fixation_ms")
    if looks.empty:
        return None
    start, stop = (
        clock.seconds(looks["trial"], looks["onset_ms"] + length)
        for length in (0, looks["fixation_ms"])
    )
    times = pd.DataFrame({"start_time": start, "stop_time": stop})
    return _intervals(
        "fixations", "The model's looks.", times.join(looks[["trial", "fixated"]]), {}
    )
