"""The parts of a task. Each field is a value, or the name of the column that has it."""

import dataclasses
import os
import re
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any, ClassVar

from nengo_gaze.errors import InputError, check_number, unknown_name
from nengo_gaze.pictures.images import SUFFIXES

LOOK, IGNORE, AWAY, HOLD = ROLES = ("look", "ignore", "away", "hold")
START, SACCADE = CLOCKS = ("start", "saccade")

LONGEST_MS = 60_000
RANGES = {
    "azimuth_deg": (-180, 180),
    "elevation_deg": (-90, 90),
    "on_ms": (-LONGEST_MS, LONGEST_MS),
    "off_ms": (-LONGEST_MS, LONGEST_MS),
    "intensity": (0, 10),
    "similarity": (0, 1),
    "probability": (0, 1),
    "width_deg": (1, 90),
    "end_ms": (1, LONGEST_MS),
}
"""Of every field that is a number."""

FILES = ("file", "priority")
"""The fields that are paths."""

USUAL_WIDTH_DEG = 33.3

Value = float | str

_UNPRINTABLE = re.compile("[\0-\x1f\x7f\ud800-\udfff]")


def checked(owner: str, field: str, value: Any) -> Value:
    """A column's name, or a plain number that is in the field's range."""
    if isinstance(value, str):
        if not value.strip():
            raise InputError(f"{owner}, {field}: it is empty. Give a number or a column's name.")
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{owner}, {field}: give a number or a column's name, not {value!r}.")
    check_number(f"{owner}, {field}: it", value, *RANGES[field])
    return int(float(value)) if float(value).is_integer() else float(value)


def is_path(text: str) -> bool:
    """Whether it is a picture's or a map's file, and not the name of a column."""
    return text.lower().endswith((*SUFFIXES, ".npy")) or "/" in text or os.sep in text


@dataclass(frozen=True, repr=False)
class Part:
    """Anything that a task lists."""

    kind: ClassVar[str]
    name: str

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip()) or _UNPRINTABLE.search(self.name):
            raise InputError(f"a {self.kind}'s name must be a line of text, not {self.name!r}.")
        for field, value in self.fields().items():
            if field in RANGES and not (field == "off_ms" and value is None):
                object.__setattr__(self, field, checked(self.title, field, value))

    def __repr__(self) -> str:
        given = [repr(self.name), *(f"{k}={v!r}" for k, v in self.given().items())]
        return f"{type(self).__name__}({', '.join(given)})"

    @property
    def title(self) -> str:
        """How a message names it."""
        return f"{self.kind} {self.name!r}"

    def fields(self) -> dict[str, Any]:
        """Every field but the name."""
        return {each.name: getattr(self, each.name) for each in dataclasses.fields(self)[1:]}

    def given(self) -> dict[str, Any]:
        """The fields that differ from their defaults."""
        defaults = {each.name: each.default for each in dataclasses.fields(self)}
        return {field: value for field, value in self.fields().items() if value != defaults[field]}

    def columns(self) -> Iterator[tuple[str, str]]:
        """Each field that names a column, and that column."""
        for field, value in self.fields().items():
            if isinstance(value, str) and (
                field in RANGES
                or (field == "role" and value not in ROLES)
                or (field in FILES and not is_path(value))
            ):
                yield field, value

    def _check_order(self, on: Value, off: Value | None) -> None:
        if not isinstance(on, str) and not isinstance(off, str | None) and off < on:
            raise InputError(
                f"{self.title}, off_ms: it ends at {off:g} ms, before it starts at {on:g} ms."
            )


@dataclass(frozen=True, repr=False)
class Stimulus(Part):
    """What a `Light` and a `Sound` share."""

    role: str
    azimuth_deg: Value = 0
    elevation_deg: Value = 0
    on_ms: Value = 0
    off_ms: Value | None = None
    intensity: Value = 1
    since: str = START
    _: KW_ONLY
    similarity: Value = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (isinstance(self.role, str) and self.role.strip()):
            raise InputError(f"{self.title}, role: {unknown_name('role', self.role, ROLES)}")
        if self.since not in CLOCKS:
            raise InputError(f"{self.title}, since: {unknown_name('time', self.since, CLOCKS)}")
        if self.similarity and self.role in ROLES and self.role != IGNORE:
            raise InputError(
                f"{self.title}, similarity: this applies only to a stimulus with the role {IGNORE}."
            )
        self._check_order(self.on_ms, self.off_ms)
        if self.since == SACCADE and not isinstance(self.on_ms, str) and self.on_ms < 0:
            raise InputError(f"{self.title}, on_ms: {BEFORE_SACCADE}")


BEFORE_SACCADE = "a display cannot change before the saccade that it waits for. Give 0 or more."


@dataclass(frozen=True, repr=False)
class Light(Stimulus):
    """A spot of light in a `Task`.

    Any number, and ``role``, may instead be the name of a column of the table of trials. An empty
    entry there leaves the light out of that trial, except in ``off_ms``, where the light stays on.

    Parameters
    ----------
    name : str
        What messages, plots and ``result.fixations`` call it.
    role : str
        The instruction about it: ``"look"`` at it, ``"ignore"`` it, look ``"away"`` from it, or
        ``"hold"`` still while it is on.
    azimuth_deg, elevation_deg : float or str
        Its place on the screen. Right and up are positive.
    on_ms, off_ms : float or str
        When it comes and goes, to the nearest millisecond. With no ``off_ms`` it stays on.
    intensity : float or str
        The light's strength: 1 is the usual strength, and 0 is off.
    since : str
        The times count from the task's time zero (``"start"``), or from the start of the first
        ``"saccade"``.
    similarity : float or str
        From 0 to 1: how much a light to ignore looks like a target.

    Attributes
    ----------
    kind : str
        ``"light"``. Each parameter is an attribute too.

    Examples
    --------
    >>> from nengo_gaze import Light
    >>> Light("target", role="look", azimuth_deg="side_deg", off_ms=200)
    Light('target', role='look', azimuth_deg='side_deg', off_ms=200)
    """

    kind: ClassVar = "light"


@dataclass(frozen=True, repr=False)
class Sound(Stimulus):
    """A sound from one place, in a `Task`.

    Parameters
    ----------
    name, role, azimuth_deg, elevation_deg, on_ms, off_ms, intensity, since, similarity
        As for a `Light`.

    Attributes
    ----------
    kind : str
        ``"sound"``. Each parameter is an attribute too.

    Examples
    --------
    >>> from nengo_gaze import Sound
    >>> Sound("beep", role="ignore", azimuth_deg=-20, on_ms=-50, off_ms=50).on_ms
    -50
    """

    kind: ClassVar = "sound"


@dataclass(frozen=True, repr=False)
class Picture(Part):
    """A picture in the middle of the screen, which the subject views freely, in a `Task`.

    ``colliculus`` explores the picture with saccades. The other models raise an error.

    Parameters
    ----------
    name : str
    file : str or path
        A JPEG, PNG, TIFF or WebP file. Text with no such ending, and no slash, is the name of the
        column that has each trial's file.
    width_deg : float or str
        Its width on the screen. The height follows from its proportions.
    on_ms, off_ms : float or str
        As for a `Light`.
    priority : str or path, optional
        Your own map of how much each place draws the eye, or the column that has it: a grey
        picture, or an array in a ``.npy`` file. Without it, the model's ``front_end`` makes one.

    Attributes
    ----------
    kind : str
        ``"picture"``. Each parameter is an attribute too.

    Examples
    --------
    >>> from nengo_gaze import Picture
    >>> Picture("scene", file="street.jpg", width_deg=25, off_ms=2000)
    Picture('scene', file='street.jpg', width_deg=25, off_ms=2000)
    """

    kind: ClassVar = "picture"
    file: str
    width_deg: Value = USUAL_WIDTH_DEG
    on_ms: Value = 0
    off_ms: Value | None = None
    _: KW_ONLY
    priority: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_order(self.on_ms, self.off_ms)
        for field in FILES[: 1 if self.priority is None else 2]:
            value = getattr(self, field)
            if isinstance(value, os.PathLike):
                value = os.fspath(value)
                object.__setattr__(self, field, value if is_path(value) else f"./{value}")
            if not (isinstance(value, str) and value.strip()) or _UNPRINTABLE.search(value):
                raise InputError(
                    f"{self.title}, {field}: give a file or a column's name, not {value!r}."
                )


@dataclass(frozen=True, repr=False)
class Expectation(Part):
    """A place where the subject has learned to expect targets, in a `Task`.

    ``colliculus`` prepares a saccade to that place. The other models raise an error.

    Parameters
    ----------
    name : str
    azimuth_deg, elevation_deg : float or str
        The place on the screen, or the columns that have it.
    probability : float or str
        The share of targets that come there.

    Attributes
    ----------
    kind : str
        ``"expectation"``. Each parameter is an attribute too.

    Examples
    --------
    >>> from nengo_gaze import Expectation
    >>> Expectation("usual side", azimuth_deg=10, probability=0.8).probability
    0.8
    """

    kind: ClassVar = "expectation"
    azimuth_deg: Value = 0
    elevation_deg: Value = 0
    probability: Value = 1


KINDS: dict[str, type[Part]] = {each.kind: each for each in (Light, Sound, Picture, Expectation)}
