"""Two sliders that act on a unit's cells at once, in the middle of a trial."""

from typing import Any, NamedTuple

import nengo
import numpy as np

from nengo_gaze.running import electrodes, surgery
from nengo_gaze.running.anatomy import Anatomy
from nengo_gaze.steps import TrialProcess

_MOST_CURRENT, _GRADES = 20.0, 10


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


def add_controls(anatomy: Anatomy, target: str, seed: int) -> dict[nengo.Node, Control]:
    """Nodes for the current at ``UNIT`` or ``UNIT:SITE``, and for the share silenced there."""
    unit, mask = anatomy.aim(target, "electrode")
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
    return {current: Control(-_MOST_CURRENT, _MOST_CURRENT), share: Control(0.0, 1.0)}
