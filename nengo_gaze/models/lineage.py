"""What a user's subclass changes in a model, so that none of it is passed over in silence."""

import functools
from collections.abc import Sequence
from typing import Any

from nengo_gaze.errors import InputError
from nengo_gaze.models.base import Model

_DYNAMICS = {"settings", "time_limits", "world", "equations", "observer", "outcomes", "responses"}


def is_ours(kind: type) -> bool:
    """Whether the class is part of this package."""
    return kind.__module__.partition(".")[0] == "nengo_gaze"


def class_path(kind: type) -> str:
    """The name by which ``run.json`` knows a class."""
    return f"{kind.__module__}.{kind.__qualname__}"


def own_class(model: Model) -> dict[str, str]:
    """The entry that names a user's class in a stored result. Ours go by their names alone."""
    return {} if is_ours(type(model)) else {"class": class_path(type(model))}


def overrides(kind: type, attribute: str) -> bool:
    """Whether the attribute comes from a user's class."""
    return not is_ours(_owner(kind, attribute))


def changed_since(kind: type, attribute: str) -> set[str]:
    """What ``kind`` overrides in the class from which it inherits ``attribute``."""
    owner = _owner(kind, attribute)
    later = [each for each in kind.__mro__ if each not in owner.__mro__]
    names = {name for each in later for name in vars(each) if name[0] != "_" or name == "__init__"}
    return {name for name in names if any(name in vars(each) for each in owner.__mro__)}


def has_own_dynamics(model: Model) -> bool:
    """Whether it behaves otherwise than the model that its ``fit_plan`` was written for."""
    kind = type(model)
    return not is_ours(kind) and bool(changed_since(kind, "fit_plan") & _DYNAMICS)


@functools.cache
def learning_form(kind: Any) -> Any:
    """The form of a model that ``train`` runs, with what a subclass changes."""
    learner = kind.training_plan.learner
    if _owner(kind, "training_plan") is kind or issubclass(learner, kind):
        return learner
    if lost := sorted(changed_since(kind, "training_plan") & vars(learner).keys()):
        raise InputError(
            f"{kind.__name__} changes {' and '.join(lost)}, but train needs a version of that "
            "which can learn. Give the class a training_plan whose learner is a subclass of "
            f"{class_path(learner)}."
        )
    names = {"__module__": kind.__module__, "__qualname__": kind.__qualname__, "_is_form": True}
    return type(kind)(kind.__name__, (learner, kind), names)


def remarks(model: Model, runs: Sequence[str]) -> list[str]:
    """A line if ``runs`` has ``"network"`` or ``"equations"``, and only the other is changed."""
    kind, said = type(model), []
    for used in runs:
        other = "network" if used == "equations" else "equations"
        parent = _owner(kind, used)
        is_whole = not getattr(getattr(parent, other, Model.network), "__isabstractmethod__", False)
        if not is_ours(kind) and is_whole and other in changed_since(kind, used):
            said.append(
                f"{kind.__name__} changes {other}() but not {used}(). So any result from the "
                f"{used} is that of {parent.__name__}, without your change."
            )
    return said


def _owner(kind: type, attribute: str) -> Any:
    return next(each for each in kind.__mro__ if attribute in vars(each))
