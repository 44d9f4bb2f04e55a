"""Each stock task's usual measures and plot, for the model and for whoever did the same trials."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.behaviour.paradigms import choosing, looking, stopping
from nengo_gaze.behaviour.paradigms.base import Paradigm
from nengo_gaze.tasks import Task
from nengo_gaze.tasks.stock import STOCK

PARADIGMS: dict[str, Paradigm] = {
    "prosaccade": looking.PROSACCADE,
    "antisaccade": looking.ANTISACCADE,
    "distractor": choosing.DISTRACTOR,
    "stop-signal": stopping.STOP_SIGNAL,
    "double-step": stopping.DOUBLE_STEP,
    "search": choosing.SEARCH,
}
_LOOKS = {
    "model": {"color": style.MODEL},
    "observed": {"color": style.PEOPLE, "linestyle": "--"},
}


@dataclass(frozen=True)
class Analysis:
    """A paradigm, and the trials of the ``model`` and perhaps those ``observed``."""

    paradigm: Paradigm
    subjects: dict[str, pd.DataFrame]

    def summary(self) -> pd.DataFrame:
        """A row for each measure that the trials allow."""
        measures = {name: self.paradigm.measure(each) for name, each in self.subjects.items()}
        table = pd.DataFrame(measures, dtype=float).dropna(how="all")
        return table.rename_axis("measure").reset_index()

    def plot(self) -> Figure:
        """The paradigm's two panels."""
        figure, axes = style.panels(1, 2, size=(4.8, 3.6))
        for name, trials in self.subjects.items():
            self.paradigm.draw(axes, trials, name, _LOOKS[name])
        for ax in axes:
            style.legend_above(ax, ncols=2)
        return figure


def analysis(task: Task, trials: pd.DataFrame, saccades: pd.DataFrame) -> Analysis | None:
    """That of a stock task, or of a copy that keeps its stimuli's names, roles and columns."""
    name = next((name for name in PARADIGMS if _outline(STOCK[name]) == _outline(task)), None)
    if name is None or task.pictures or "rt_ms" not in trials:
        return None
    if "saccade_azimuth_deg" in trials:
        landings = _landings(trials, "saccade")
    elif len(saccades):
        first = saccades[saccades["saccade"] == 1].set_index("trial")
        landings = _landings(first.reindex(range(len(trials))), "end")
    else:
        return None
    given = trials[[each.name for each in task.columns]]
    given = given.astype({c.name: object if c.choices else float for c in task.columns})
    places = {f"{each.name} place": _place(each, given) for each in task.stimuli}
    given = given.assign(**places)
    subjects = {"model": given.assign(rt_ms=_numbers(trials, "rt_ms"), landing=landings)}
    if (observed := _numbers(trials, "observed_rt_ms")).notna().any():
        own = given.assign(rt_ms=observed, landing=_landings(trials, "observed_saccade"))
        subjects["observed"] = own[trials["repeat"] == 0]  # repeats copy the same trials
    return Analysis(PARADIGMS[name], subjects)


def _outline(task: Task) -> set[tuple]:
    return {(each.name, each.role, *sorted(each.columns())) for each in task.stimuli}


def _numbers(table: pd.DataFrame, name: str) -> pd.Series:
    entries = table.get(name, pd.Series(np.nan, table.index))
    return pd.to_numeric(entries, errors="coerce").astype(float)


def _landings(table: pd.DataFrame, prefix: str) -> np.ndarray:
    azimuth, elevation = (_numbers(table, f"{prefix}_{a}_deg") for a in ("azimuth", "elevation"))
    return (azimuth + 1j * elevation.fillna(0)).to_numpy()


def _place(stimulus: object, given: pd.DataFrame) -> pd.Series:
    azimuth, elevation = (
        given[value] if isinstance(value := getattr(stimulus, field), str) else value
        for field in ("azimuth_deg", "elevation_deg")
    )
    return pd.Series(azimuth + 1j * elevation, given.index)
