"""Import paths that a release had, and that have moved since. Each still gives its module."""

import importlib
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_MODELS = """action_fields addm agent antisaccade audiovisual closed_loop colliculus eye_head"""
MOVED = {
    f"nengo_gaze.{old}": f"nengo_gaze.{new}"
    for old, new in {
        "building": "running.building",
        "files": "machine.files",
        "memory": "machine.memory",
        "models.eye_head.node": "models.eye_head.equations",
        "models.claims": "models.parts.claims",
        "models.colliculus.collicular_map": "models.colliculus.simple_map.network",
        "models.fit_plan": "models.parts.fit_plan",
        **{f"models.{name}.task": f"models.{name}.model" for name in _MODELS.split()},
        **{
            f"models.{name}.many.{module}": f"models.{name}.model"
            for name in ("addm", "agent")
            for module in ("task", "model")
        },
        "models.agent.many.parameters": "models.agent.parameters",
        "options": "running.options",
        "result": "running.result",
        "simulation": "running.simulation",
        "surgery": "running.interventions.surgery",
        "training": "running.training",
        "trial_plot": "recording.trial_plot",
        "wiring": "running.wiring",
    }.items()
}


def submodule(package: str, name: str) -> ModuleType:
    """For a package's ``__getattr__``: ``import nengo_gaze`` alone must still reach its modules."""
    if name.isidentifier() and name[0] != "_" and importlib.util.find_spec(f"{package}.{name}"):
        return importlib.import_module(f"{package}.{name}")
    raise AttributeError(f"module {package!r} has no attribute {name!r}")


class MovedModules:
    """A finder and loader for ``sys.meta_path``."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])
