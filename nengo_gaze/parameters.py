"""A model's parameters: each with a default, its source, a unit and a valid range."""

import contextlib
import dataclasses
import math
import os
from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np

from nengo_gaze.errors import InputError, check_count, check_number, unknown_name


@dataclasses.dataclass(frozen=True)
class Description:
    """What `parameter` records about one parameter."""

    source: Literal["paper", "ours"]
    meaning: str
    unit: str
    low: float
    high: float
    choices: tuple[str, ...]


def parameter(
    default: Any,
    source: Literal["paper", "ours"],
    meaning: str,
    *,
    unit: str = "",
    low: float = -math.inf,
    high: float = math.inf,
    choices: tuple[str, ...] = (),
) -> Any:
    """Declare a field of a `Parameters` dataclass. The default's type is the field's type."""
    description = Description(source, meaning, unit, low, high, choices)
    return dataclasses.field(default=default, metadata={"description": description})


def borrowed(owner: type["Parameters"], name: str) -> Any:
    """Declare a field that is the same as another model's."""
    description = owner.descriptions()[name]
    return dataclasses.field(default=getattr(owner, name), metadata={"description": description})


@dataclasses.dataclass(frozen=True)
class Parameters:
    """Base of each model's frozen dataclass of `parameter` fields. It checks every value."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = _checked(field, getattr(self, field.name))
            object.__setattr__(self, field.name, value)

    @classmethod
    def descriptions(cls) -> dict[str, Description]:
        """Each parameter's description, by name."""
        return {field.name: field.metadata["description"] for field in dataclasses.fields(cls)}

    @classmethod
    def of(cls, params: "Self | Mapping[str, Any] | None") -> Self:
        """The parameters themselves, or the defaults with the changes in a mapping."""
        return params if isinstance(params, cls) else cls().updated(params or {})  # type: ignore[arg-type]

    def updated(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some values changed. They may be given as text."""
        for name in changes:
            if name not in self.descriptions():
                raise unknown_name("parameter", name, self.descriptions())
        return dataclasses.replace(self, **changes)


def _checked(field: dataclasses.Field, value: Any) -> Any:
    about: Description = field.metadata["description"]
    name = f"parameter {field.name}"
    kind: type = type(field.default)
    if isinstance(value, np.generic):
        value = value.item()
    if kind is str and not about.choices:
        if not isinstance(value, str | os.PathLike):
            raise InputError(f"{name} must be text or a path, not {type(value).__name__}.")
        return os.fspath(value)
    if kind is str:
        if value not in about.choices:
            raise unknown_name(f"value for {field.name}:", value, about.choices)
        return value
    if kind is bool:
        truth = {"true": True, "1": True, "false": False, "0": False}.get(str(value).lower())
        if truth is None:
            raise InputError(f"{name} must be true or false, not {value!r}.")
        return truth
    if isinstance(value, str):
        with contextlib.suppress(ValueError):
            value = kind(value)
    if kind is int:
        check_count(name, value, int(about.low), about.high)
    else:
        check_number(name, value, about.low, about.high)
    return kind(value)
