"""The model of a stored result. A user's class need not be at hand, and is never imported."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze.behaviour.plots import plot_outputs
from nengo_gaze.errors import InputError
from nengo_gaze.models import Model, find_model, lineage, model_names
from nengo_gaze.models.parts.sites import Sites
from nengo_gaze.recording import Recording
from nengo_gaze.running.interventions import electrodes
from nengo_gaze.tables import Column
from nengo_gaze.tasks import Task

_COLUMN_LISTS = ("inputs", "outputs", "look_columns")
_COLUMN_FIELDS = ("name", "meaning", "kind", "default", "choices")


def description(model: Model) -> dict[str, Any]:
    """What ``run.json`` adds for a user's class, so that the result opens without it."""
    if not (own := lineage.own_class(model)):
        return {}
    parents = (each for each in type(model).__mro__ if lineage.is_ours(each))
    described = {
        "parent": next((vars(each)["name"] for each in parents if "name" in vars(each)), None),
        "title": getattr(model, "title", ""),
        "citation": getattr(model, "citation", ""),
        "signals": {unit: list(labels) for unit, labels in model.signals.items()},
        "positions": {part: list(where) for part, where in model.positions.items()},
    }
    for name in _COLUMN_LISTS:
        columns = getattr(model, name)
        described[name] = [
            {key: _plain(getattr(c, key)) for key in _COLUMN_FIELDS} for c in columns
        ]
    return own | {"description": described}


def stored_model(info: Mapping[str, Any], recording: Recording) -> Model:
    """The class that ran, with its parameters and electrodes, or else a `StoredModel`."""
    for kind in _candidates(info):
        is_stock = lineage.is_ours(kind)
        if is_stock and not info["parameters"].keys() <= kind.defaults.descriptions().keys():
            continue  # a subclass's, from before run.json named it
        with contextlib.suppress(*() if is_stock else (InputError,)):
            model = kind(kind.defaults.updated(info["parameters"]))
            model = model.with_items(info.get("n_items", 0))
            if info.get("task"):
                model = model.with_task(Task.from_dict(info["task"], "run.json"))
            return electrodes.fitted_with(model, info.get("electrode", ()))
    return StoredModel(info, recording)


class StoredModel(Model):
    """Stands for a class that is not defined here. It describes its results, and cannot run."""

    def __init__(self, info: Mapping[str, Any], recording: Recording) -> None:
        super().__init__()
        described = info.get("description", {})
        self._class = info.get("class", info["model"])
        tapes = recording.values.tapes if recording else {}
        numbered = {unit: [f"dimension {n}" for n in range(t.size)] for unit, t in tapes.items()}
        vars(self).update(
            name=info["model"],
            title=described.get("title", ""),
            citation=described.get("citation", ""),
            signals=described.get("signals", numbered),
            positions=described.get("positions", {}),
            n_items=info.get("n_items", 0),
            inputs=(),
            outputs=(),
        )
        for name in (name for name in _COLUMN_LISTS if name in described):
            vars(self)[name] = [
                Column(**each | {"choices": tuple(each["choices"])}) for each in described[name]
            ]
        self._parent: Model | None = None
        if (parent := described.get("parent", info["model"])) in model_names():
            self._adopt(find_model(parent)().with_items(self.n_items), bool(described))

    def _adopt(self, parent: Model, is_described: bool) -> None:
        """A parent plots and times the trials, if they have all of its columns."""
        if not is_described:
            vars(self).update({name: getattr(parent, name) for name in _COLUMN_LISTS})
        names = {column.name for column in (*self.inputs, *self.outputs)}
        if all(column.name in names for column in (*parent.inputs, *parent.outputs)):
            self._parent = parent

    def sites_of(self, unit: str) -> Sites:
        parent = self._parent
        return parent.sites_of(unit) if parent and unit in parent.sites else super().sites_of(unit)

    def response_times(self, trials: pd.DataFrame) -> pd.Series | None:
        return self._parent.response_times(trials) if self._parent else trials.get("rt_ms")

    def unanswered(self, trials: pd.DataFrame) -> int:
        return int(_outputs(trials).isna().all(axis=1).sum())

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_outputs(_outputs(trials))

    def summary(self, trials: pd.DataFrame, rows: pd.DataFrame, fixations: pd.DataFrame) -> Figure:
        if self._parent:
            return self._parent.summary(trials, rows, fixations)
        return self.plot(trials, rows)

    def _cannot_run(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise InputError(
            f"{self._class} is not defined here. Import it, and load the result again."
        )

    design = settings = time_limits = world = network = _cannot_run
    equations = observer = outcomes = _cannot_run


def _candidates(info: Mapping[str, Any]) -> Iterator[type[Model]]:
    """The class of that name, or else those defined in this process, the newest first."""
    name, path = info["model"], info.get("class")
    if name in model_names() and path in (None, lineage.class_path(kind := find_model(name))):
        yield kind
    for kind in reversed(list(_subclasses(Model))):
        is_named = getattr(kind, "name", None) == name and "_is_form" not in vars(kind)
        if is_named and not lineage.is_ours(kind) and path in (None, lineage.class_path(kind)):
            yield kind


def _subclasses(kind: Any) -> Iterator[type[Model]]:
    for child in kind.__subclasses__():
        yield child
        yield from _subclasses(child)


def _outputs(trials: pd.DataFrame) -> pd.DataFrame:
    """They follow the table's own columns and ``repeat``."""
    return trials.loc[:, "repeat":].iloc[:, 1:]


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value
