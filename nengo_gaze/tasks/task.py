"""A task: its stimuli, the columns that they name, and the rules that a table must keep."""

import dataclasses
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.errors import InputError, nearest, span
from nengo_gaze.machine.files import beside
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tasks import drawing, files
from nengo_gaze.tasks.stimuli import (
    BEFORE_SACCADE,
    FILES,
    KINDS,
    RANGES,
    ROLES,
    SACCADE,
    Expectation,
    Part,
    Picture,
    Sound,
    Stimulus,
    Value,
    checked,
    is_path,
)
from nengo_gaze.tasks.timeline import Timeline, event

MOST_STIMULI = 64
"""The most lights, sounds, pictures and expectations that one task may have."""

_ROUNDING = 0.02


@dataclass(frozen=True, init=False, repr=False)
class Task:
    """What a subject is shown, when, and what it was told to do about it.

    Give it to `simulate` as ``task``. What differs between trials comes from columns of the table.

    Parameters
    ----------
    *parts : Light, Sound, Picture or Expectation
        From 1 to 64 of them, each with its own name.
    end_ms : float or str
        When a trial ends, counted from time zero, or the column that says so.

    Attributes
    ----------
    parts : tuple
        The lights, the sounds, the pictures and the expectations, in that order.
    end_ms : float or str

    Examples
    --------
    >>> from nengo_gaze import Light, Task
    >>> gap = Task(
    ...     Light("fixation", role="hold", on_ms=-500, off_ms=-200),
    ...     Light("target", role="look", azimuth_deg="side_deg"),
    ...     end_ms=600,
    ... )
    >>> print(gap)
    A task that ends at 600 ms
      name      kind   role  azimuth_deg  elevation_deg  on_ms  off_ms
      fixation  light  hold  0            0              -500   -200
      target    light  look  side_deg     0              0      stays on
    From the table: side_deg
    """

    parts: tuple[Part, ...]
    end_ms: Value

    def __init__(self, *parts: Part, end_ms: Value = 1000) -> None:
        for part in parts:
            if not isinstance(part, tuple(KINDS.values())):
                raise InputError(
                    f"a task is made of Light, Sound, Picture and Expectation, not {part!r}."
                )
        if len(parts) > MOST_STIMULI:
            raise InputError(f"a task has at most {MOST_STIMULI} stimuli, not {len(parts):,}.")
        in_order = sorted(parts, key=lambda part: list(KINDS).index(part.kind))
        vars(self).update(parts=tuple(in_order), end_ms=checked("the task", "end_ms", end_ms))
        if not self.timed:
            raise InputError("the task has no stimulus. Give it a light, a sound or a picture.")
        self._check_names()
        for each in self.timed:
            times = each.on_ms, self.end_ms
            if not any(isinstance(time, str) for time in times) and times[0] > times[1]:  # type: ignore[operator]
                raise InputError(
                    f"{each.title}, on_ms: it starts at {times[0]} ms, after the task's end_ms of "
                    f"{times[1]}."
                )

    def __repr__(self) -> str:
        return drawing.as_text(self.parts, self.end_ms, [each.name for each in self.columns])

    def plot(self, trial: Mapping[str, Any] | pd.Series | None = None) -> Figure:
        """Draw the timeline and the screen. ``trial`` may give the columns' values."""
        return drawing.plot(self.parts, self.end_ms, {} if trial is None else dict(trial))

    def to_toml(self) -> str:
        """The text that `save` writes."""
        return files.as_toml(self.to_dict())

    def save(self, path: str | os.PathLike, force: bool = False) -> None:
        """Write a TOML file. Only ``force`` replaces one that exists."""
        files.write(self.to_toml(), Path(path).expanduser(), force)

    @classmethod
    def load(cls, path: str | os.PathLike) -> Self:
        """Read a TOML file. It is data, and nothing in it is run.

        A picture's relative path is tried from that file's folder first.
        """
        file = Path(path).expanduser()
        return cls.from_dict(files.read(file), str(file)).with_paths(
            lambda each: beside(each, file.parent)
        )

    def with_paths(self, changed: Callable[[str], str]) -> Self:
        """A copy with ``changed`` applied to each path that is given directly, not by a column."""
        parts: list[Any] = list(self.parts)
        for index, part in enumerate(self.parts):
            paths = {f: changed(v) for f, v in part.given().items() if f in FILES and is_path(v)}
            parts[index] = dataclasses.replace(part, **paths)
        return type(self)(*parts, end_ms=self.end_ms)

    def to_dict(self) -> dict[str, Any]:
        """The task as plain data, as ``run.json`` stores it."""
        return files.as_data(self.parts, self.end_ms)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], source: str = "task") -> Self:
        """The task that `to_dict` described. Messages begin with ``source``."""
        try:
            parts, options = files.from_data(data)
            return cls(*parts, **options)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    @property
    def stimuli(self) -> list[Stimulus]:
        """The lights and the sounds."""
        return [part for part in self.parts if isinstance(part, Stimulus)]

    @property
    def pictures(self) -> list[Picture]:
        """The pictures."""
        return [part for part in self.parts if isinstance(part, Picture)]

    @property
    def timed(self) -> list[Stimulus | Picture]:
        """The parts that come on and go off: the lights, the sounds and the pictures."""
        return [*self.stimuli, *self.pictures]

    @property
    def expectations(self) -> list[Expectation]:
        """The places where targets are expected."""
        return [part for part in self.parts if isinstance(part, Expectation)]

    @property
    def columns(self) -> list[Column]:
        """The columns that the table of trials must have."""
        found: dict[str, Column] = {}
        for owner, field, name in self.uses():
            kind: Any = {"kind": "category", "choices": ROLES} if field == "role" else {}
            kind = {"kind": "file"} if field in FILES else kind
            meaning = f"{field} of {owner}"
            found.setdefault(
                name, Column(name, meaning, may_be_empty=True, empty_is_trial=True, **kind)
            )
        return list(found.values())

    def uses(self) -> Iterator[tuple[str, str, str]]:
        """Each use of a column: by which part, for which field, and the column's name."""
        for part in self.parts:
            for field, name in part.columns():
                yield part.title, field, name
        if isinstance(self.end_ms, str):
            yield "the task", "end_ms", self.end_ms

    def require(self, headers: Sequence[str]) -> None:
        """Refuse a table whose headers lack a column that the task names."""
        for owner, field, name in self.uses():
            if name in headers:
                continue
            known, problem = list(headers), f"the table has no column {name!r}."
            if field == "role":
                known, roles = [*ROLES, *known], ", ".join(ROLES)
                problem = f"{name!r} is neither a role ({roles}) nor a column of the table."
            elif not headers:
                problem = f"it comes from the column {name!r}, so give a table that has it."
            guess = nearest(name, set(known) - {each.name for each in self.columns})
            raise InputError(
                f"{owner}, {field}: {problem}" + f" Did you mean {guess!r}?" * bool(guess)
            )

    def timeline(self, rows: pd.DataFrame) -> Timeline:
        """The stimuli of each trial. ``rows`` has the columns as numbers, NaN where empty."""
        events = {}
        for stimulus in self.stimuli:
            own = _numbers(stimulus, rows)
            needed = [own[field] for field, _ in stimulus.columns() if field != "off_ms"]
            events[stimulus.name] = event(
                len(rows),
                ~np.isnan(needed).any(axis=0) & (own["intensity"] > 0),
                azimuth=own.pop("azimuth_deg"),
                elevation=own.pop("elevation_deg"),
                is_sound=isinstance(stimulus, Sound),
                waits=stimulus.since == SACCADE,
                **own,
            )
        return Timeline(events, len(rows))

    def pictures_shown(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A row for each picture that a trial has: ``trial``, its ``number``, and its fields."""
        tables = []
        for number, each in enumerate(self.pictures):
            named = {field: rows[name].to_numpy() for field, name in each.columns()}
            own = pd.DataFrame(each.fields() | named | {"trial": range(len(rows))})
            tables.append(own.dropna(subset=["file", "width_deg", "on_ms"]).assign(number=number))
        shown = pd.concat(tables, ignore_index=True)
        return shown.astype(dict.fromkeys(("width_deg", "on_ms", "off_ms"), float))

    def expected(self, rows: pd.DataFrame) -> Array:
        """A (trials, expectations, 3) array of azimuth, elevation and probability.

        All three are 0 where a trial lacks the expectation.
        """
        fields = [each.fields().values() for each in self.expectations]
        numbers = np.array([[_of_rows(value, rows) for value in each] for each in fields])
        numbers = numbers.reshape(len(fields), 3, len(rows)).transpose(2, 0, 1)
        return np.where(np.isnan(numbers).any(axis=2, keepdims=True), 0, numbers)

    def ends(self, rows: pd.DataFrame) -> Array:
        """Seconds after time zero at which each trial ends."""
        return _of_rows(self.end_ms, rows).round() / 1000

    def faults(self, rows: pd.DataFrame) -> Iterator[Fault]:
        """Find the rows whose entries are impossible for a stimulus."""
        for owner, field, name in self.uses():
            if field in RANGES:
                (low, high), values = RANGES[field], rows[name].to_numpy()
                wrong = (values < low) | (values > high) | (np.isnan(values) & (field == "end_ms"))
                yield Fault(wrong, (name,), f"{owner}, {field}: give a number {span(low, high)}.")
        if self.expectations:
            too_likely = self.expected(rows)[..., 2].sum(axis=1) > 1 + _ROUNDING
            varied = max(self.expectations, key=lambda each: isinstance(each.probability, str))
            problem = "the probabilities of the expected places sum to more than 1."
            yield from fault(varied, too_likely, ("probability",), problem)
        for timed in self.timed:
            ends_early = _of_rows(timed.off_ms, rows) < _of_rows(timed.on_ms, rows)
            yield from fault(timed, ends_early, ("off_ms", "on_ms"), "it ends before it starts.")
        for each in self.stimuli:
            too_soon = (_of_rows(each.on_ms, rows) < 0) & (each.since == SACCADE)
            yield from fault(each, too_soon, ("on_ms",), BEFORE_SACCADE)

    def _check_names(self) -> None:
        names = [part.name for part in self.parts]
        for name in (name for name in names if names.count(name) > 1):
            raise InputError(f"two stimuli have the name {name!r}. Give each a different name.")
        for held, fields in {"role": ("role",), "file": FILES}.items():
            taken = {name for _, field, name in self.uses() if field in fields}
            for owner, field, name in self.uses():
                if field not in fields and name in taken:
                    problem = (
                        f"the column {name!r} is already used for a {held}. Use a separate column."
                    )
                    raise InputError(f"{owner}, {field}: {problem}")


def fault(part: Part, rows: Array, fields: Sequence[str], problem: str) -> Iterator[Fault]:
    """A rule that ``rows`` break. If none of its fields is a column, it is raised for the task."""
    message = f"{part.title}, {fields[0]}: {problem}"
    columns = tuple(dict.fromkeys(name for field, name in part.columns() if field in fields))
    if columns:
        yield Fault(rows, columns, message)
    elif np.any(rows):
        raise InputError(message)


def _numbers(stimulus: Stimulus, rows: pd.DataFrame) -> dict[str, Array]:
    given = {field: value for field, value in stimulus.fields().items() if field != "since"}
    if stimulus.role in ROLES:
        given["role"] = ROLES.index(stimulus.role)
    return {field: _of_rows(value, rows) for field, value in given.items()}


def _of_rows(value: Value | None, rows: pd.DataFrame) -> Array:
    if isinstance(value, str):
        return rows[value].to_numpy(float)
    return np.full(len(rows), np.nan if value is None else value, dtype=float)
