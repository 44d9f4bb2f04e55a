"""Spiking building blocks that know no paper.

Each is a `nengo.Network`. Its input nodes add no filtering, so the connection
that feeds one chooses the synapse, and its ``output`` is unfiltered.
"""

from nengo_gaze.units.accumulator import Accumulator
from nengo_gaze.units.bank import Bank
from nengo_gaze.units.barrier import Barrier
from nengo_gaze.units.bistable import BistablePair
from nengo_gaze.units.budget import Budget
from nengo_gaze.units.field import NeuralField
from nengo_gaze.units.gate import Gate, Veto
from nengo_gaze.units.limiter import Limiter
from nengo_gaze.units.magnitude import Magnitude
from nengo_gaze.units.memory import Memory
from nengo_gaze.units.noisy import NoisyLIF
from nengo_gaze.units.pair_product import PairProduct
from nengo_gaze.units.pulse import Pulse
from nengo_gaze.units.race import FirstPast, Race
from nengo_gaze.units.relay import Relay
from nengo_gaze.units.selection import Selection
from nengo_gaze.units.share import Share
from nengo_gaze.units.threshold import Threshold
from nengo_gaze.units.weighting import GazeWeighting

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
