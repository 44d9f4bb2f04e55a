"""The registry of models."""

import pkgutil
from importlib.metadata import entry_points

from nengo_gaze.errors import unknown_name
from nengo_gaze.models.base import Model

_BUILT_IN = {
    "audiovisual": "nengo_gaze.models.audiovisual.model:AudioVisualModel",
    "eye-head": "nengo_gaze.models.eye_head.model:EyeHeadModel",
    "closed-loop": "nengo_gaze.models.closed_loop.model:ClosedLoopModel",
    "addm": "nengo_gaze.models.addm.model:AttentionalDDMModel",
    "antisaccade": "nengo_gaze.models.antisaccade.model:AntisaccadeModel",
    "action-fields": "nengo_gaze.models.action_fields.model:ActionFieldsModel",
    "agent": "nengo_gaze.models.agent.model:AgentModel",
    "colliculus": "nengo_gaze.models.colliculus.model:ColliculusModel",
}
_registered: dict[str, type[Model]] = {}


def register(model: type[Model]) -> type[Model]:
    """Make a `Model` subclass known by its name. It also works as a class decorator.

    Parameters
    ----------
    model : Model subclass
        You can then use its ``name`` wherever a built-in model's name works, until Python exits.

    Returns
    -------
    Model subclass
        The same class.

    Examples
    --------
    Give a variant of one of our models a name of its own.

    >>> import nengo_gaze
    >>> from nengo_gaze.models import find_model
    >>> @nengo_gaze.register
    ... class StiffNeck(find_model("eye-head")):
    ...     name = "stiff-neck"
    ...     defaults = find_model("eye-head").defaults.updated({"head_share_horizontal": 0.1})
    >>> result = nengo_gaze.simulate("stiff-neck", backend="equations")
    >>> result.model.params.head_share_horizontal
    0.1
    """
    _registered[model.name] = model
    return model


def _import_paths() -> dict[str, str]:
    plugins = {point.name: point.value for point in entry_points(group="nengo_gaze.models")}
    return _BUILT_IN | plugins


def model_names() -> list[str]:
    """The names of all models: ours, those of installed packages, and those registered."""
    return list(dict.fromkeys([*_import_paths(), *_registered]))


def find_model(model: str | type[Model]) -> type[Model]:
    """The model class with this name. A class is passed through."""
    if isinstance(model, type) and issubclass(model, Model):
        return model
    if model not in model_names():
        raise unknown_name("model", model, model_names())
    return _registered.get(model) or pkgutil.resolve_name(_import_paths()[model])
