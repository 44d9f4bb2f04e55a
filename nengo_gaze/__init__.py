"""Spiking models of where we look, when, and how looking shapes what we choose."""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from nengo_gaze import released
from nengo_gaze.errors import InputError, InputRemark
from nengo_gaze.machine import caches
from nengo_gaze.version import __version__

if TYPE_CHECKING:
    from nengo_gaze import pictures, tasks, units
    from nengo_gaze.backends.fast.simulator import Simulator
    from nengo_gaze.ephys import RecordedCells, read_recording
    from nengo_gaze.fitting import Comparison, Fit, StudyPlan, compare, fit, plan
    from nengo_gaze.models import Model, register
    from nengo_gaze.models.action_fields.network import ActionFields
    from nengo_gaze.models.action_fields.training.weights import ActionWeights
    from nengo_gaze.models.addm.many.network import ManyChoice
    from nengo_gaze.models.addm.network import AttentionalDDM
    from nengo_gaze.models.agent.many.network import SceneAgent
    from nengo_gaze.models.agent.network import Agent
    from nengo_gaze.models.antisaccade.cortex.cells import Interneuron, PyramidalCell
    from nengo_gaze.models.antisaccade.network import Antisaccade
    from nengo_gaze.models.audiovisual.network import AudioVisual
    from nengo_gaze.models.closed_loop.network import ClosedLoop
    from nengo_gaze.models.colliculus.network import Colliculus
    from nengo_gaze.models.colliculus.simple_map.network import CollicularMap
    from nengo_gaze.models.eye_head.kinematics import solve_gaze_shift
    from nengo_gaze.models.eye_head.network import EyeHead
    from nengo_gaze.process import Channels
    from nengo_gaze.running.checking import check
    from nengo_gaze.running.interventions.surgery import lesion
    from nengo_gaze.running.looking import look
    from nengo_gaze.running.result import Result
    from nengo_gaze.running.simulation import simulate
    from nengo_gaze.running.training import train, train_action_fields
    from nengo_gaze.steps import TrialProcess
    from nengo_gaze.tasks import Expectation, Light, Picture, Sound, Task

_HOMES = {
    "ActionFields": "models.action_fields.network",
    "ActionWeights": "models.action_fields.training.weights",
    "Agent": "models.agent.network",
    "Antisaccade": "models.antisaccade.network",
    "AttentionalDDM": "models.addm.network",
    "AudioVisual": "models.audiovisual.network",
    "Channels": "process",
    "ClosedLoop": "models.closed_loop.network",
    "CollicularMap": "models.colliculus.simple_map.network",
    "Colliculus": "models.colliculus.network",
    "Comparison": "fitting",
    "Expectation": "tasks",
    "EyeHead": "models.eye_head.network",
    "Fit": "fitting",
    "Interneuron": "models.antisaccade.cortex.cells",
    "Light": "tasks",
    "ManyChoice": "models.addm.many.network",
    "Model": "models",
    "Picture": "tasks",
    "PyramidalCell": "models.antisaccade.cortex.cells",
    "RecordedCells": "ephys",
    "Result": "running.result",
    "SceneAgent": "models.agent.many.network",
    "Simulator": "backends.fast.simulator",
    "Sound": "tasks",
    "StudyPlan": "fitting",
    "Task": "tasks",
    "TrialProcess": "steps",
    "check": "running.checking",
    "compare": "fitting",
    "fit": "fitting",
    "lesion": "running.interventions.surgery",
    "look": "running.looking",
    "plan": "fitting",
    "read_recording": "ephys",
    "register": "models",
    "simulate": "running.simulation",
    "solve_gaze_shift": "models.eye_head.kinematics",
    "train": "running.training",
    "train_action_fields": "running.training",
}
"""Each is imported when it is first used, since Nengo, pandas and Numba take seconds."""

__all__ = [
    "ActionFields",
    "ActionWeights",
    "Agent",
    "Antisaccade",
    "AttentionalDDM",
    "AudioVisual",
    "Channels",
    "ClosedLoop",
    "CollicularMap",
    "Colliculus",
    "Comparison",
    "Expectation",
    "EyeHead",
    "Fit",
    "InputError",
    "InputRemark",
    "Interneuron",
    "Light",
    "ManyChoice",
    "Model",
    "Picture",
    "PyramidalCell",
    "RecordedCells",
    "Result",
    "SceneAgent",
    "Simulator",
    "Sound",
    "StudyPlan",
    "Task",
    "TrialProcess",
    "__version__",
    "check",
    "compare",
    "fit",
    "lesion",
    "look",
    "pictures",
    "plan",
    "read_recording",
    "register",
    "simulate",
    "solve_gaze_shift",
    "tasks",
    "train",
    "train_action_fields",
    "units",
]

sys.meta_path.insert(0, released.MovedModules())
caches.spare_matplotlib()


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]
    return released.submodule(__name__, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
