"""Each model's picture, under its name in capitals, with underscores for hyphens."""

import importlib

from nengo_gaze.models import find_model, model_names
from nengo_gaze.models.parts.scene import Scene


def __getattr__(name: str) -> Scene:
    if name not in __dir__():
        raise AttributeError(f"there is no scene {name}. Choose from: {', '.join(__dir__())}.")
    package = find_model(name.lower().replace("_", "-")).__module__.rpartition(".")[0]
    try:
        return importlib.import_module(f"{package}.scene").SCENE
    except ModuleNotFoundError:
        raise AttributeError(f"there is no scene.py beside the model of {name}.") from None


def __dir__() -> list[str]:
    return [name.upper().replace("-", "_") for name in model_names()]
