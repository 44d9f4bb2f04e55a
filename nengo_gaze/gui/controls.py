"""An electrode whose sliders act on a unit's cells at once, in the middle of a trial."""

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

PULSE_MS = 40
"""Long enough to evoke a saccade, and over before the eye lands."""

PULSE_LABEL = f"one pulse of {PULSE_MS} ms"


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


class Electrode:
    """A node's function, from the sliders for current, silence and pulse to the current given.

    A pulse starts whenever the last slider crosses its middle. The page shows that as a button.
    """

    size_in, size_out = 3, 1

    def __init__(self, name: str, mark: Mark, pulse_current: float) -> None:
        self.name, self._mark, self._pulse_current = name, mark, pulse_current
        self._time, self._pulse_ends, self._is_up, self._n_pulses = np.inf, 0.0, False, 0
        self._current, self._silenced = 0.0, 0.0

    def __call__(self, t: float, x: Array) -> Any:
        if t < self._time:  # a new simulation, whose slider has only been put back
            self._pulse_ends, self._n_pulses = 0.0, 0
        elif (x[-1] > 0.5) != self._is_up:
            self._pulse_ends, self._n_pulses = t + PULSE_MS / 1000 - DT / 2, self._n_pulses + 1
        self._time, self._is_up, self._silenced = t, x[-1] > 0.5, x[1]
        self._current = x[0] + self._pulse_current * (t < self._pulse_ends)
        return self._current

    def marks(self) -> tuple[Mark, list[Mark]]:
        """The electrode, and the cells that it silences, if any."""
        place, share = (self._mark.unit, self._mark.reached, self._mark.point), self._share()
        return Mark(*place, self._current), [Mark(*place, share)] if share else []

    def describe(self) -> str:
        """Where it is and what it is doing, for the scene."""
        parts = [f"Electrode in {self.name}", f"current {self._current:.0f}"]
        parts += [f"{self._share():.0%} silenced"] * bool(self._share())
        parts += [f"{self._n_pulses} pulse{'s' * (self._n_pulses > 1)}"] * bool(self._n_pulses)
        return ", ".join(parts)

    def _share(self) -> float:
        return round(self._silenced * _GRADES) / _GRADES


class Tip(Electrode):
    """An electrode that two more sliders move over a map. It gives the current at each site,
    and silences either all of the cells that it reaches or none.
    """

    size_in = 5

    def __init__(self, unit: str, sites: Sites, pulse_current: float) -> None:
        assert sites.distances and sites.places is not None
        self._places, self._distances, self._reach = sites.places, sites.distances, sites.reach
        self.size_out = len(self._places)
        super().__init__(unit, Mark(unit, np.zeros(self.size_out, dtype=bool)), pulse_current)

    def __call__(self, t: float, x: Array) -> Array:
        current, point = super().__call__(t, x), (x[2], x[3])
        if point != self._mark.point:
            self._mark = Mark(self.name, self._distances(point, self._places) <= self._reach, point)
        return self._mark.reached * (_SILENCING_CURRENT if self._share() else current)

    def _share(self) -> float:
        return float(self._silenced > 0.5)


def add_electrode(
    model: Model, anatomy: Anatomy, target: str, most_current: float, seed: int
) -> tuple[nengo.Node, dict[nengo.Node, Control]]:
    """The node of an electrode at ``UNIT`` or ``UNIT:SITE``, and those of its sliders.

    A saved layout finds a node by its place in the network's list, so their order must stay.
    """
    (unit, mask), site = anatomy.aim(target, "electrode"), target.partition(":")[2].strip()
    sites = model.sites_of(unit)
    point = point_of(site) if sites.distances else None
    name = unit if point else target
    current, share = (nengo.Node(0.0, label=f"{verb} {name}") for verb in ("stimulate", "silence"))
    controls = {current: Control(-most_current, most_current), share: Control(0.0, 1.0)}
    electrode: Electrode
    if point:
        electrode = Tip(unit, sites, most_current)
        for start, axis in zip(point, ("azimuth", "elevation"), strict=True):
            slider = nengo.Node(start, label=f"tip {axis} (degrees)")
            controls[slider] = Control(-_FARTHEST_DEG, _FARTHEST_DEG)
    else:
        electrode = Electrode(name, Mark.at(unit, site.lower(), sites), most_current)
        _add_silencer(share, anatomy, unit, mask, seed)
    controls[nengo.Node(0.0, label=PULSE_LABEL)] = Control(0.0, 1.0)
    node = nengo.Node(electrode, electrode.size_in, electrode.size_out, label="electrode")
    for index, slider in enumerate(controls):
        nengo.Connection(slider, node[index], synapse=None)
    if point:
        _wire_sites(node, anatomy, unit)
    else:
        electrodes.inject(node, anatomy, target)
    return node, controls


def _add_silencer(share: nengo.Node, anatomy: Anatomy, unit: str, mask: Array, seed: int) -> None:
    silencer = nengo.Node(_Silencer(), label="silencer")
    nengo.Connection(share, silencer, synapse=None)
    grades = np.full(len(mask), -1)
    grades[mask] = np.random.default_rng(seed).permutation(mask.sum()) % _GRADES
    for ensemble, own in anatomy.by_ensemble(unit, grades).items():
        if (hit := own[:, None] == np.arange(_GRADES)).any():
            nengo.Connection(silencer, ensemble.neurons, transform=1.0 * hit, synapse=None)


def _wire_sites(tip: nengo.Node, anatomy: Anatomy, unit: str) -> None:
    cells = anatomy.cells(unit)
    for ensemble, own in anatomy.by_ensemble(unit, cells[["place", "gain"]].to_numpy()).items():
        for place in np.unique(own[own[:, 0] >= 0, 0]):
            weights = ((own[:, 0] == place) / own[:, 1])[:, None]
            nengo.Connection(tip[int(place)], ensemble.neurons, transform=weights, synapse=None)
