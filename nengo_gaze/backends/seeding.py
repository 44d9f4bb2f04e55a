"""Ties Nengo's own sources of noise, such as ``WhiteNoise``, to a trial's key."""

import nengo
from nengo.builder import Operator
from nengo.builder.processes import SimProcess

from nengo_gaze.process import Array, BatchProcess


def may_draw_noise(operator: Operator) -> bool:
    """Whether an operator steps a process that takes its seed from the simulator."""
    return (
        isinstance(operator, SimProcess)
        and operator.process.seed is None
        and not isinstance(operator.process, BatchProcess | nengo.synapses.Synapse)
    )


def trial_seed(key: Array, source: int) -> list[int]:
    """Seeds a ``RandomState`` for one trial's nth source of noise, with all of the key's bits."""
    return [*map(int, key), source]
