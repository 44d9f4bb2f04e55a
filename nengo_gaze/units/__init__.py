"""Spiking building blocks that know no paper.

Each is a `nengo.Network`. Its input nodes add no filtering, so the connection
that feeds one chooses the synapse, and its ``output`` is unfiltered.
"""

from nengo_gaze.units.arithmetic.budget import Budget
from nengo_gaze.units.arithmetic.limiter import Limiter
from nengo_gaze.units.arithmetic.magnitude import Magnitude
from nengo_gaze.units.arithmetic.pair_product import PairProduct
from nengo_gaze.units.arithmetic.relay import Relay
from nengo_gaze.units.arithmetic.share import Share
from nengo_gaze.units.arithmetic.weighting import GazeWeighting
from nengo_gaze.units.bank import Bank
from nengo_gaze.units.dynamics.accumulator import Accumulator
from nengo_gaze.units.dynamics.bistable import BistablePair
from nengo_gaze.units.dynamics.field import NeuralField
from nengo_gaze.units.dynamics.memory import Memory
from nengo_gaze.units.dynamics.race import FirstPast, Race
from nengo_gaze.units.noisy import NoisyLIF
from nengo_gaze.units.switches.barrier import Barrier
from nengo_gaze.units.switches.gate import Gate, Veto
from nengo_gaze.units.switches.pulse import Pulse
from nengo_gaze.units.switches.selection import Selection
from nengo_gaze.units.switches.threshold import Threshold

__all__ = [
    "Accumulator",
    "Bank",
    "Barrier",
    "BistablePair",
    "Budget",
    "FirstPast",
    "Gate",
    "GazeWeighting",
    "Limiter",
    "Magnitude",
    "Memory",
    "NeuralField",
    "NoisyLIF",
    "PairProduct",
    "Pulse",
    "Race",
    "Relay",
    "Selection",
    "Share",
    "Threshold",
    "Veto",
]
