"""Spiking models of where we look, when, and how looking shapes what we choose."""

import sys
from typing import TYPE_CHECKING, Any

from nengo_gaze import released, units
from nengo_gaze.errors import InputError
from nengo_gaze.fitting import Fit, fit
from nengo_gaze.machine import caches  # noqa: F401
from nengo_gaze.models import Model, register
from nengo_gaze.models.action_fields.network import ActionFields
from nengo_gaze.models.action_fields.weights import ActionWeights
from nengo_gaze.models.addm.network import AttentionalDDM
from nengo_gaze.models.agent.network import Agent
from nengo_gaze.models.antisaccade.cortex.cells import Interneuron, PyramidalCell
from nengo_gaze.models.antisaccade.network import Antisaccade
from nengo_gaze.models.audiovisual.network import AudioVisual
from nengo_gaze.models.closed_loop.network import ClosedLoop
from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.process import Channels
from nengo_gaze.running.checking import check
from nengo_gaze.running.result import Result
from nengo_gaze.running.simulation import simulate
from nengo_gaze.running.surgery import lesion
from nengo_gaze.running.training import train_action_fields
from nengo_gaze.steps import TrialProcess
from nengo_gaze.version import __version__

sys.meta_path.append(released.MovedModules())

if TYPE_CHECKING:
    from nengo_gaze.backends.fast.simulator import Simulator

__all__ = [
    "ActionFields",
    "ActionWeights",
    "Agent",
    "Antisaccade",
    "AttentionalDDM",
    "AudioVisual",
    "Channels",
    "ClosedLoop",
    "EyeHead",
    "Fit",
    "InputError",
    "Interneuron",
    "Model",
    "PyramidalCell",
    "Result",
    "Simulator",
    "TrialProcess",
    "__version__",
    "check",
    "fit",
    "lesion",
    "register",
    "simulate",
    "solve_gaze_shift",
    "train_action_fields",
    "units",
]


def __getattr__(name: str) -> Any:
    if name != "Simulator":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from nengo_gaze.backends.fast.simulator import Simulator  # Numba is slow to import

    return Simulator


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
