"""Electrodes, which inject the current that each row of a table gives them."""

from collections.abc import Iterable, Mapping
from typing import Any

import nengo
import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, option
from nengo_gaze.models.base import Model
from nengo_gaze.process import Array, Channels
from nengo_gaze.running.interventions.anatomy import Anatomy
from nengo_gaze.steps import TrialProcess
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.table import Table

PULSE = Channels(current=1, onset_ms=1, duration_ms=1)

_MOST_CURRENT, _WHOLE_TRIAL_MS = 1e6, 1e9


def columns(names: Iterable[str]) -> list[Column]:
    """The three columns of each electrode."""
    return [
        column
        for name in names
        for column in (
            Column(
                f"{name}_current",
                "the electrode's current, in multiples of a cell's threshold current; empty or 0 "
                "for no stimulation",
                default=0.0,
                low=-_MOST_CURRENT,
                high=_MOST_CURRENT,
            ),
            Column(f"{name}_onset_ms", "when the current starts", default=0.0),
            Column(
                f"{name}_duration_ms",
                "how long the current lasts; if empty, it lasts for the rest of the trial",
                may_be_empty=True,
                low=0,
            ),
        )
    ]


def fitted_with(model: Model, names: Iterable[str]) -> Model:
    """The model, which now also reads the electrodes' columns."""
    added, own = columns(names), {column.name for column in (*model.inputs, *model.outputs)}
    for column in added:
        if column.name in own:
            raise InputError(
                f"{option('electrode')}: {model.name} has its own column {column.name}. Choose "
                "another name."
            )
    if added:
        vars(model)["inputs"] = (*model.inputs, *added)
    return model


def check_driven(table: Table, names: Iterable[str], lead_in: float) -> None:
    """Refuse a table that would leave an electrode off by an oversight."""
    for name in names:
        if f"{name}_current" not in table.kept:
            mapping = option("columns", {f"{name}_current": "YOURS"})
            raise InputError(
                f"{option('electrode')} {name}: the table has no column {name}_current. Add one, "
                f"with 0 in trials without stimulation, or name yours with {mapping}."
            )
        _, onset_ms, duration_ms = settings(table.rows, [name]).T
        over = _cut_short(table.rows, name, lead_in) & (onset_ms + duration_ms <= -1000 * lead_in)
        problem = f"the pulse is over before the simulation starts, at {_start(lead_in)}"
        table.refuse([Fault(over, (f"{name}_onset_ms", f"{name}_duration_ms"), problem)])


def remarks(rows: pd.DataFrame, names: Iterable[str], lead_in: float) -> list[str]:
    """A sentence for each electrode with pulses that lose their beginning."""
    counts = {name: int(_cut_short(rows, name, lead_in).sum()) for name in names}
    return [
        f"The simulation starts at {_start(lead_in)}, so in {counted(count, 'row')} the electrode "
        f"{name} delivers only the part of its pulse that comes after that time."
        for name, count in counts.items()
        if count
    ]


def _cut_short(rows: pd.DataFrame, name: str, lead_in: float) -> Array:
    current, onset_ms, duration_ms = settings(rows, [name]).T
    timed = (duration_ms > 0) & (duration_ms < _WHOLE_TRIAL_MS)
    return (current != 0) & timed & (onset_ms < round(-1000 * lead_in, 6))


def _start(lead_in: float) -> str:
    return f"{0 - 1000 * lead_in:g} ms"


def settings(rows: pd.DataFrame, names: Iterable[str]) -> Array:
    """A `PULSE` for each electrode, side by side."""
    return rows[[column.name for column in columns(names)]].fillna(_WHOLE_TRIAL_MS).to_numpy(float)


class Stimulator(TrialProcess):
    """From a `PULSE` to its mean current in each step, so that the charge is the pulse's own.

    The trial's clock starts ``lead_in`` seconds before zero.
    """

    def __init__(self, lead_in: float) -> None:
        super().__init__(PULSE, 1)
        self._lead_in = lead_in

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        # In steps. Rounding makes a pulse of whole steps exactly on or off.
        since = round((t - self._lead_in) / dt - x.onset_ms / (1000 * dt), 6)
        covered = min(since, x.duration_ms / (1000 * dt)) - max(since - 1, 0.0)
        out[0] = x.current * max(covered, 0.0)


def inject(source: Any, anatomy: Anatomy, target: str) -> None:
    """Add a number to the current of each cell at ``UNIT`` or ``UNIT:SITE``."""
    unit, mask = anatomy.aim(target, option("electrode"))
    gains = anatomy.cells(unit)["gain"].to_numpy(float)
    # Nengo multiplies whatever reaches a neuron by its gain.
    weights = np.divide(mask, gains, out=np.zeros(len(mask)), where=gains != 0)
    for ensemble, own in anatomy.by_ensemble(unit, weights).items():
        if own.any():
            nengo.Connection(source, ensemble.neurons, transform=own[:, None], synapse=None)


def implant(pulses: Any, anatomy: Anatomy, targets: Mapping[str, str], lead_in: float) -> None:
    """Wire each electrode to its part of the node ``pulses``, counted from that node's end."""
    for index, (name, target) in enumerate(targets.items()):
        first = pulses.size_out - PULSE.size * (len(targets) - index)
        stimulator = nengo.Node(Stimulator(lead_in), label=f"electrode {name}")
        nengo.Connection(pulses[first : first + PULSE.size], stimulator, synapse=None)
        inject(stimulator, anatomy, target)
