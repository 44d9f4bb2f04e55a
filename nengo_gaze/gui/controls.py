"""Sliders that act on a unit's cells at once, in the middle of a trial."""

import functools
from typing import Any, NamedTuple

import nengo
import numpy as np

from nengo_gaze.models import Model
from nengo_gaze.models.parts.sites import point_of
from nengo_gaze.process import Array
from nengo_gaze.running.interventions import electrodes, surgery
from nengo_gaze.running.interventions.anatomy import Anatomy
from nengo_gaze.steps import TrialProcess

_GRADES, _SILENCING_CURRENT, _FARTHEST_DEG = 10, -1e6, 30.0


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


def add_controls(
    model: Model, anatomy: Anatomy, target: str, most_current: float, seed: int
) -> dict[nengo.Node, Control]:
    """Nodes for the current at ``UNIT`` or ``UNIT:SITE``, and for the share silenced there."""
    unit, mask = anatomy.aim(target, "electrode")
    ranges, sites = [Control(-most_current, most_current), Control(0.0, 1.0)], model.sites_of(unit)
    if sites.distances and (point := point_of(target.partition(":")[2])):
        ranges += [Control(-_FARTHEST_DEG, _FARTHEST_DEG)] * 2
        return dict(zip(_add_tip(anatomy, unit, sites, point), ranges, strict=True))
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
    return dict(zip((current, share), ranges, strict=True))


def _add_tip(
    anatomy: Anatomy, unit: str, sites: Any, start: tuple[float, float]
) -> list[nengo.Node]:
    """On a map with two dimensions the electrode moves, and silences all or none of its cells."""

    @functools.lru_cache(1)
    def currents(current: float, silence: float, *point: float) -> Array:
        within = sites.distances(point, sites.places) <= sites.reach
        return within * (_SILENCING_CURRENT if silence > 0.5 else current)

    starts = {"current": 0.0, "silence": 0.0, "tip °": start[0], "tip up °": start[1]}
    sliders = [nengo.Node(value, label=label) for label, value in starts.items()]
    tip = nengo.Node(lambda t, x: currents(*x), size_in=len(sliders), label="tip")
    for index, slider in enumerate(sliders):
        nengo.Connection(slider, tip[index], synapse=None)
    cells = anatomy.cells(unit)
    for ensemble, own in anatomy.by_ensemble(unit, cells[["place", "gain"]].to_numpy()).items():
        for place in np.unique(own[own[:, 0] >= 0, 0]):
            weights = ((own[:, 0] == place) / own[:, 1])[:, None]
            nengo.Connection(tip[int(place)], ensemble.neurons, transform=weights, synapse=None)
    return sliders
