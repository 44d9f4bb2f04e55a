"""How a model is run, apart from its trials."""

import dataclasses
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from nengo_gaze.backends import BACKENDS, DEFAULT_BACKEND
from nengo_gaze.backends.cluster import check_address
from nengo_gaze.errors import InputError, check_count, check_number, option, unknown_name
from nengo_gaze.models.base import Model
from nengo_gaze.tables.text import read_text
from nengo_gaze.tasks import Task

PARAMS_FORMAT_VERSION = 2
_MOST_FACTOR = 100
_MAX_SEED = 2**32 - 2  # Nengo seeds a simulator with its network's seed plus one

REGULAR, LIFELIKE = FIRINGS = ("regular", "lifelike")

ParamsLike = Mapping[str, Any] | str | os.PathLike


@dataclasses.dataclass(frozen=True)
class Options:
    """The arguments of `nengo_gaze.simulate` that decide what is built and how it is seeded."""

    backend: str = DEFAULT_BACKEND
    seed: int = 0
    network_seed: int = 0
    params: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    neurons: float = 1.0
    lesion: Mapping[str, float] = dataclasses.field(default_factory=dict)
    record: tuple[str, ...] = ()
    scheduler: str | None = None
    progress: bool = False
    electrode: Mapping[str, str] = dataclasses.field(default_factory=dict)
    firing: str = REGULAR
    record_cells: int | None = None
    record_after: float = 0.0
    record_step: int = 1
    n_items: int = 0
    task: Task | None = None
    trace: bool = False
    scale_connection: Mapping[str, float] = dataclasses.field(default_factory=dict)
    tracks_gaze: bool = True

    def __post_init__(self) -> None:
        if self.backend not in tuple(BACKENDS):
            raise unknown_name(option("backend"), self.backend, BACKENDS)
        check_count(option("seed"), self.seed, 0, _MAX_SEED)
        check_count(option("network_seed"), self.network_seed, 0, _MAX_SEED)
        check_number(option("neurons"), self.neurons, 0.01, 20)
        if not isinstance(self.lesion, Mapping):
            raise InputError(f"lesion must map each unit to a fraction, not {self.lesion!r}.")
        for unit, fraction in self.lesion.items():
            check_number(f"{option('lesion')} {unit}", fraction, 0, 1)
        if self.firing not in FIRINGS:
            raise unknown_name(option("firing"), self.firing, FIRINGS)
        self._check_electrodes()
        self._check_recording()
        self._check_connections()
        neural = {
            "lesion": self.lesion,
            "neurons": self.neurons != 1,
            "electrode": self.electrode,
            "firing": self.firing != REGULAR,
            "record_cells": self.record_cells,
        }
        for name, given in neural.items():
            if given and not self.spiking:
                raise InputError(
                    f"{option(name)} needs neurons. Use a backend other than equations."
                )
        if self.scheduler is not None:
            check_address(self.scheduler)

    def _check_connections(self) -> None:
        named, factors = option("scale_connection"), self.scale_connection
        if not (isinstance(factors, Mapping) and all(isinstance(each, str) for each in factors)):
            raise InputError(f"{named} must map each 'PRE:POST' to a factor, not {factors!r}.")
        for name, factor in factors.items():
            check_number(f"{named} {name}", factor, 0, _MOST_FACTOR)

    def _check_electrodes(self) -> None:
        if not isinstance(self.electrode, Mapping):
            raise InputError(f"electrode must map each name to a unit, not {self.electrode!r}.")
        for name in self.electrode:
            if not (isinstance(name, str) and name.isidentifier()):
                raise InputError(
                    f"{option('electrode')} {name}: an electrode's name starts the names of its "
                    "columns, so it must be one word."
                )

    def _check_recording(self) -> None:
        if self.record_cells is not None:
            check_count(option("record_cells"), self.record_cells, 1)
        check_number(option("record_after"), self.record_after, 0, 10_000)
        check_count(option("record_step"), self.record_step, 1, 1000)
        if not self.record and (self.record_cells or self.record_after or self.record_step > 1):
            raise InputError(f"nothing is recorded. Name a unit with {option('record', 'UNIT')}.")

    @property
    def spiking(self) -> bool:
        """Whether the backend runs the network rather than the equations."""
        return self.backend != "equations"


def unit_named(name: str, units: Iterable[str], asker: str) -> str:
    """The unit that ``name`` spells, in any case."""
    by_lower = {unit.lower(): unit for unit in units}
    if str(name).lower() not in by_lower:
        raise InputError(f"{asker}: {unknown_name('unit', name, by_lower.values())}")
    return by_lower[name.lower()]


def read_params(
    source: ParamsLike | None, model: type[Model], preset: str | None = None
) -> dict[str, Any]:
    """A preset's parameters, then those of a mapping, ``params.json``, ``run.json`` or JSON."""
    if preset is not None:
        return _of_preset(preset, model) | read_params(source, model)
    if source is None or isinstance(source, Mapping):
        return dict(source or {})
    path, condition = _split_condition(Path(source).expanduser())
    stored = read_json(path, PARAMS_FORMAT_VERSION)
    if stored.get("model", model.name) != model.name:
        raise InputError(f"{path} holds parameters of {stored['model']}, not of {model.name}.")
    if "conditions" in stored or condition:
        stored = {"parameters": _of_condition(path, stored.get("conditions") or {}, condition)}
    if "groups" in stored and "parameters" not in stored:
        raise InputError(
            f"{path} holds a fit for each group. Give one file of {path.parent / 'groups'}."
        )
    changes = stored.get("parameters", stored)
    if not isinstance(changes, dict):
        raise InputError(f'{path}: "parameters" must map names to values.')
    try:
        model.defaults.updated(changes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return changes


def _of_preset(name: str, model: type[Model]) -> dict[str, Any]:
    if not model.presets:
        raise InputError(
            f"{option('preset')}: this option chooses a preset, but {model.name} has none. Leave "
            "the option out."
        )
    if str(name).lower() not in model.presets:
        raise InputError(f"{option('preset')}: {unknown_name('preset', name, model.presets)}")
    return dict(model.presets[name.lower()])


def _split_condition(path: Path) -> tuple[Path, str | None]:
    """``params.json:hard`` names one condition of a fit with ``vary``."""
    file, colon, condition = str(path).partition(".json:")
    return (Path(f"{file}.json"), condition) if colon and not path.exists() else (path, None)


def _of_condition(path: Path, conditions: Mapping[str, Any], condition: str | None) -> Any:
    if condition is None:
        raise InputError(
            f"{path} holds a fit for each condition. Name one, as in "
            f"{option('params', f'{path}:{next(iter(conditions), None)}')}."
        )
    if condition not in conditions:
        raise InputError(f"{path}: {unknown_name('condition', condition, conditions)}")
    return conditions[condition]


def read_json(path: Path, newest_version: int) -> dict[str, Any]:
    """A stored JSON object, refused if its format is newer than ``newest_version``."""
    try:
        stored = json.loads(read_text(path, "JSON"))
    except json.JSONDecodeError as error:
        where = f"{path}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{where}: {error.msg}. The file must be JSON.") from None
    if not isinstance(stored, dict):
        raise InputError(f'{path} must hold a JSON object, such as {{"name": 0.5}}.')
    version = stored.get("format_version", 1)
    check_count(f"{path}: format_version", version, 1)
    if version > newest_version:
        raise InputError(f"{path} comes from a newer nengo_gaze. Upgrade to open it.")
    return stored
