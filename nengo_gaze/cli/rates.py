"""The command that draws spikes and mean rates: a run's, a lab's, or both."""

import os
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.ephys import RecordedCells, read_recording
from nengo_gaze.ephys.clock import START
from nengo_gaze.errors import InputError, option
from nengo_gaze.machine.files import staged
from nengo_gaze.running.physiology import STIMULUS
from nengo_gaze.running.result import Result
from nengo_gaze.tables import write_csv

_OF_RECORDINGS = ("trials", "where", "column", "sample_rate_hz", "margin_ms", "beside")
_OF_BESIDE = ("unit", "model_align", "start_ms", "end_ms")


def rates(arguments: Namespace) -> int:
    """Draw rasters and mean rates, and store the numbers beside the figure."""
    if arguments.beside is None:
        _refuse(arguments, _OF_BESIDE, f"needs {option('beside', 'RESULT')}")
    if os.path.isfile(arguments.source / "run.json"):  # noqa: PTH113  (Path's may raise)
        return _of_result(arguments)
    # A shell turns session-*.csv into the spikes and then the trials.
    if arguments.cells and arguments.trials is None and os.path.isfile(arguments.cells):  # noqa: PTH113
        arguments.trials, arguments.cells = arguments.cells, None
    recording = read_recording(
        arguments.source,
        arguments.trials,
        columns=dict(arguments.column),
        where=None if arguments.beside else arguments.where,
        sample_rate_hz=arguments.sample_rate_hz,
        margin_ms=arguments.margin_ms or 0,
    )
    asked = arguments.cells, arguments.align or START, arguments.by, arguments.bin
    words = [arguments.source.resolve().stem, *asked[:3]]
    if arguments.beside:
        return _beside(arguments, recording, asked, words)
    aligned = recording.aligned(*asked)
    figure, tables = aligned.plot(recording.name), {"": aligned.rates()}
    print(recording, *recording.remarks, sep="\n")
    return _store(arguments.out or Path("results", "rates"), words, figure, tables)


def _of_result(arguments: Namespace) -> int:
    _refuse(arguments, _OF_RECORDINGS, f"is for a lab's recording, and {arguments.source} is a run")
    result = Result.load(arguments.source)
    if arguments.cells is None:
        units = ", ".join(result.recording.spikes) or "none"
        raise InputError(f"name a UNIT after {arguments.source}. The run recorded: {units}.")
    asked = arguments.cells, arguments.align or STIMULUS, arguments.by, arguments.bin
    figure, table = result.plot_rates(*asked), result.rates(*asked)
    return _store(arguments.out or arguments.source / "rates", [*asked[:3]], figure, {"": table})


def _beside(arguments: Namespace, recording: RecordedCells, asked: tuple, words: list) -> int:
    options = {name: getattr(arguments, name) for name in (*_OF_BESIDE[1:], "where")}
    both = recording.compare(arguments.beside, arguments.unit, *asked, **options)
    print(recording, *both.remarks, "", both, "", sep="\n")
    tables = {"": both.rates, "-measures": both.measures, "-cells": both.cells}
    folder = arguments.out or arguments.beside / "rates"
    return _store(folder, [*words, "beside", arguments.unit], both.plot(), tables)


def _refuse(arguments: Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in (name for name in names if getattr(arguments, name) not in (None, [])):
        raise InputError(f"{option(name)} {reason}.")


def _store(
    folder: Path, words: list[Any], figure: Figure, tables: Mapping[str, pd.DataFrame]
) -> int:
    name = "-".join("".join(c if c.isalnum() or c in "-_" else "_" for c in w) for w in words if w)
    picture, *numbers = files = [f"{name}.png", *(f"{name}{end}.csv" for end in tables)]
    # They are redrawn in a moment, so an earlier set needs no --force.
    with staged(folder, files, force=True) as scratch:
        figure.savefig(scratch / picture)
        for file, table in zip(numbers, tables.values(), strict=True):
            write_csv(table.round(6), scratch / file)
    print(f"Figure: {folder / picture}", *(f"Table:  {folder / f}" for f in numbers), sep="\n")
    return 0
