"""Sliders that act on a unit's cells at once, in the middle of a trial."""

from typing import Any, NamedTuple

import nengo
import numpy as np

from nengo_gaze.models import Model
from nengo_gaze.models.parts.chart import Mark
from nengo_gaze.models.parts.sites import Sites, point_of
from nengo_gaze.process import DT, Array
from nengo_gaze.running.interventions import electrodes, surgery
from nengo_gaze.running.interventions.anatomy import Anatomy
from nengo_gaze.steps import TrialProcess

_GRADES, _SILENCING_CURRENT, _FARTHEST_DEG = 10, -1e6, 30.0

_WIDE_LABELS = ("tip azimuth (degrees)", "tip elevation (degrees)", "flip for one pulse")
_NARROW_LABELS = ("tip °", "tip up °")
"""Beside the plots of a narrow page there is room for no more."""

PULSE_MS = 40
"""Long enough to evoke a saccade, and over before the eye lands."""


class Control(NamedTuple):
    """The ends of a slider."""

    low: float
    high: float


class _Silencer(TrialProcess):
    """From the share of cells to silence, to the input of each tenth of them."""

    def __init__(self) -> None:
        super().__init__(1, _GRADES)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        for grade in range(_GRADES):
            out[grade] = surgery.SILENCING_INPUT if x[0] * _GRADES > grade + 0.5 else 0.0


class Tip:
    """A node's function, from the sliders to the current at each site of a map.

    Nengo GUI has no buttons, so a pulse starts whenever the last slider crosses its middle.
    """

    def __init__(self, unit: str, sites: Sites, pulse_current: float) -> None:
        assert sites.distances and sites.places is not None
        self._places, self._distances, self._reach = sites.places, sites.distances, sites.reach
        self._unit, self._pulse_current = unit, pulse_current
        self.size_in, self.size_out = 5, len(self._places)
        self._point: tuple[float, float] | None = None
        self._reached = np.zeros(self.size_out, dtype=bool)
        self._time, self._pulse_ends, self._is_up = np.inf, 0.0, False
        self._current, self._is_silenced = 0.0, False

    def __call__(self, t: float, x: Array) -> Array:
        current, silence, azimuth, elevation, pulse = x
        if t < self._time:  # a new simulation, whose slider has only been put back
            self._pulse_ends = 0.0
        elif (pulse > 0.5) != self._is_up:
            self._pulse_ends = t + PULSE_MS / 1000 - DT / 2
        self._time, self._is_up = t, pulse > 0.5
        if (azimuth, elevation) != self._point:
            self._point = azimuth, elevation
            self._reached = self._distances(self._point, self._places) <= self._reach
        self._current = current + self._pulse_current * (t < self._pulse_ends)
        self._is_silenced = silence > 0.5
        return self._reached * (_SILENCING_CURRENT if self._is_silenced else self._current)

    def marks(self) -> tuple[Mark | None, list[Mark]]:
        """The electrode, once it has been placed, and the patch that it silences, if any."""
        if self._point is None:
            return None, []
        place = self._unit, self._reached, self._point
        return Mark(*place, self._current), [Mark(*place, 1.0)] if self._is_silenced else []


def add_controls(
    model: Model, anatomy: Anatomy, target: str, most_current: float, seed: int, is_wide: bool
) -> tuple[dict[nengo.Node, Control], Tip | None]:
    """Nodes for the current at ``UNIT`` or ``UNIT:SITE``, and for the share silenced there.

    At a place on a map with two dimensions there are more, and a `Tip` that they drive.
    """
    unit, mask = anatomy.aim(target, "electrode")
    ranges, sites = [Control(-most_current, most_current), Control(0.0, 1.0)], model.sites_of(unit)
    if sites.distances and (point := point_of(target.partition(":")[2])):
        ranges += [Control(-_FARTHEST_DEG, _FARTHEST_DEG)] * 2 + [Control(0.0, 1.0)] * is_wide
        labels = ["current", "silence", *(_WIDE_LABELS if is_wide else _NARROW_LABELS)]
        tip, starts = Tip(unit, sites, most_current), zip(labels, (0, 0, *point, 0), strict=False)
        return dict(zip(_add_tip(anatomy, unit, tip, dict(starts)), ranges, strict=True)), tip
    current = nengo.Node(0.0, label=f"stimulate {target}")
    electrodes.inject(current, anatomy, target)

    share = nengo.Node(0.0, label=f"silence {target}")
    silencer = nengo.Node(_Silencer(), label="silencer")
    nengo.Connection(share, silencer, synapse=None)
    grades = np.full(len(mask), -1)
    grades[mask] = np.random.default_rng(seed).permutation(mask.sum()) % _GRADES
    for ensemble, own in anatomy.by_ensemble(unit, grades).items():
        if (hit := own[:, None] == np.arange(_GRADES)).any():
            nengo.Connection(silencer, ensemble.neurons, transform=1.0 * hit, synapse=None)
    return dict(zip((current, share), ranges, strict=True)), None


def _add_tip(
    anatomy: Anatomy, unit: str, currents: Tip, starts: dict[str, float]
) -> list[nengo.Node]:
    """On a map with two dimensions the electrode moves, and silences all or none of its cells."""
    sliders = [nengo.Node(value, label=label) for label, value in starts.items()]
    tip = nengo.Node(currents, size_in=currents.size_in, size_out=currents.size_out, label="tip")
    for index, slider in enumerate(sliders):
        nengo.Connection(slider, tip[index], synapse=None)
    cells = anatomy.cells(unit)
    for ensemble, own in anatomy.by_ensemble(unit, cells[["place", "gain"]].to_numpy()).items():
        for place in np.unique(own[own[:, 0] >= 0, 0]):
            weights = ((own[:, 0] == place) / own[:, 1])[:, None]
            nengo.Connection(tip[int(place)], ensemble.neurons, transform=weights, synapse=None)
    return sliders
