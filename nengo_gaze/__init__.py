"""Spiking models of where we look, when, and how looking shapes what we choose."""

from nengo_gaze import units
from nengo_gaze.errors import InputError
from nengo_gaze.models import Model, register
from nengo_gaze.models.audiovisual.network import AudioVisual
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.result import Result
from nengo_gaze.simulation import simulate
from nengo_gaze.surgery import lesion
from nengo_gaze.version import __version__

__all__ = [
    "AudioVisual",
    "EyeHead",
    "InputError",
    "Model",
    "Result",
    "__version__",
    "lesion",
    "register",
    "simulate",
    "solve_gaze_shift",
    "units",
]
