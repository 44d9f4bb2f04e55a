"""Cutting looks to the time between the display's onset and the response."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError
from nengo_gaze.models.choices.reading.look_clock import log_of_columns
from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Fault
from nengo_gaze.tables.event_log import TRIAL_END, TRIAL_START
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.options import ColumnOptions, column_option
from nengo_gaze.tables.table import Table

_ONSET = re.compile(r"synctime|(display|stim|stimulus|stimuli)[_-]?on(set)?", re.IGNORECASE)
_RESPONSE = re.compile(r"resp|response|(key|button)_?press(ed)?|keyboardevent", re.IGNORECASE)
_BOOKKEEPING = ("recording-start", "IAREA")
_JITTER_MS = 35
"""How late a program may log an event: two frames at 60 Hz."""
_MOST_TRIALS, _FEW_TRIALS = 0.8, 0.05
_MOST_MARKS, _MOST_LISTED = 60, 12
_ROUNDING_MS = 2


@dataclass(frozen=True)
class _Window:
    """When looks start and stop counting in each trial, NaN where that is not known."""

    first_ms: pd.Series
    last_ms: pd.Series
    note: str


def cut_looks(trials: Table, fixations: Table, rows: pd.DataFrame, options: ColumnOptions) -> Array:
    """Each row's length once it is cut to its trial's display and response.

    ``rows`` are those of ``fixations``, each with its row of ``trials`` as ``trial``.
    What was done is added to the notes of ``trials``.
    """
    lengths, rt_ms = rows["fixation_ms"].to_numpy(copy=True), _reaction_times(trials)
    early: set[int] = set()
    late: set[int] = set()
    unmarked, first = [], 0
    for sheet in fixations.sheets:
        own = rows.iloc[first : (first := first + len(sheet.entries))]
        if (log := sheet.log or log_of_columns(sheet, own, trials, options)) is None:
            continue
        looks = own.assign(logged=log.trial, start=log.start_ms).dropna(subset=["fixated", "start"])
        looks = looks[looks["trial"] >= 0].assign(end=lambda f: f["start"] + f["fixation_ms"])
        if looks.empty:
            continue
        times = looks.groupby("logged")["trial"].first().map(rt_ms)
        events = log.events[log.events["trial"].isin(times.index)]
        window = _window(events, times, options, sheet.name)
        if window is None:
            unmarked.append((looks, events))
            continue
        start = np.fmax(looks["start"], looks["logged"].map(window.first_ms))
        end = np.fmin(looks["end"], looks["logged"].map(window.last_ms))
        kept_ms = (end - start).clip(lower=0).round(3)
        if (kept_ms.groupby(looks["trial"]).sum() == 0).mean() > _MOST_TRIALS:
            raise InputError(
                f"{sheet.name}: with {window.note}, hardly any fixation is left. Name events that "
                f"are on the fixations' clock, with {_advice(events)}"
            )
        lengths[looks.index] = kept_ms.where(kept_ms > 0)
        early |= set(looks["trial"][start > looks["start"]])
        late |= set(looks["trial"][end < looks["end"]])
        trials.notes += [window.note] * (window.note not in trials.notes)
        n_unplaced = int((window.first_ms.isna() & window.last_ms.isna()).sum())
        if n_unplaced:
            trials.cautions.append(
                f"{sheet.name} lacks the events that mark the display and the response in "
                f"{counted(n_unplaced, 'trial')}, so the fixations there are counted in full."
            )
    cuts = {"before the display": early, "after the response": late}
    if said := [f"{when} in {counted(len(cut), 'trial')}" for when, cut in cuts.items() if cut]:
        trials.cautions.append(f"Left out the looking time {', and '.join(said)}.")
    if unmarked:
        _check_unmarked(trials, unmarked, rt_ms)
    return lengths


def check_dwells(trials: Table, is_stated: bool = False) -> None:
    """Remark on trials whose looks add up to more than their reaction time.

    Fixations of twice that time are refused, unless the user has stated when looks count.
    """
    rt_ms = _reaction_times(trials)
    total_ms = trials.kept.filter(regex=r"^observed_.*_dwell_ms$").astype(float).sum(axis=1)
    has_looks = "fixation_ms" in trials.sources
    remedy = (
        "If the fixations continue after the response, trim them with "
        f"{column_option('looks_from', TRIAL_START)}. If they start before the display, use "
        f"{column_option('looks_until', TRIAL_END)}."
        if has_looks and not is_stated
        else "Check that the looking times count only from the display's onset to the response."
    )
    if has_looks and not is_stated:
        problem = (
            "the reaction time is far shorter than the trial's fixations. Check that both have "
            "the right unit."
        )
        trials.refuse([Fault((rt_ms < total_ms / 2).to_numpy(), ("rt_ms",), f"{problem} {remedy}")])
    if (over := total_ms > rt_ms + _ROUNDING_MS).any():
        row = int(np.argmax(over))
        trials.cautions.append(
            "The looking times add up to more than the reaction time in "
            f"{counted(over.sum(), 'trial')}, such as {total_ms[row]:,.0f} ms against "
            f"{rt_ms[row]:,.0f} ms in {trials.place(row)}. {remedy}"
        )


def _reaction_times(trials: Table) -> pd.Series:
    return trials.kept.get("observed_rt_ms", pd.Series(np.nan, trials.kept.index)).astype(float)


def _window(
    events: pd.DataFrame, rt_ms: pd.Series, options: ColumnOptions, file: str
) -> _Window | None:
    """By the events that the user names, or that are a reaction time apart, or by their names."""
    unknown = pd.Series(np.nan, rt_ms.index)
    start, end = options.looks_from, options.looks_until
    if start is not None or end is not None:
        first = _named(events, "looks_from", start, file).reindex(rt_ms.index)
        later = events[~(events["time_ms"] < events["trial"].map(first))]
        last = _named(later, "looks_until", end, file, start is not None).reindex(rt_ms.index)
        return _between(first, last, rt_ms, start, end)
    marks, names = _marks(events, rt_ms.index)
    onset, response = (_known(marks, pattern) for pattern in (_ONSET, _RESPONSE))
    if pair := _reaction_time_apart(marks, rt_ms, onset):
        zero = marks[pair[0]].fillna(marks[pair[1]] - rt_ms)
        last = (zero + rt_ms).fillna(marks[pair[1]])
        if onset and onset != pair[0]:  # the program's clock started before the display
            shown = marks[onset].where(marks[onset] < last)
            if (shown > zero + _JITTER_MS).mean() > _MOST_TRIALS:
                return _Window(
                    np.fmax(zero, shown), last, f"looks from {names[onset]} to the response"
                )
        return _Window(zero, last, f"looks from {names[pair[0]]} to the response")
    if onset:
        last = (marks[onset] + rt_ms).fillna(marks[response] if response else unknown)
        return _Window(marks[onset], last, f"looks from {names[onset]} to the response")
    return _between(unknown, marks[response], rt_ms, None, names[response]) if response else None


def _between(
    first: pd.Series, last: pd.Series, rt_ms: pd.Series, start: str | None, end: str | None
) -> _Window:
    """The reaction time gives whichever end is missing."""
    note = f"looks from {start} to {end or 'the response'}"
    note = note if start else f"looks during one reaction time before {end}"
    return _Window(first.fillna(last - rt_ms), last.fillna(first + rt_ms), note)


def _named(
    events: pd.DataFrame, key: str, stated: str | None, file: str, is_after_display: bool = False
) -> pd.Series:
    """In each trial, the time of the first event that has the words which the user gave."""
    if stated is None:
        return pd.Series(dtype=float)
    words = r"\s+".join(map(re.escape, stated.removeprefix("!V").split()))
    found = events[events["text"].astype("str").str.contains(rf"(?i)(?:^|\s){words}(?:\s|$)")]
    if found.empty:
        raise InputError(
            f"{file}: {column_option(key, stated)}: no trial has such an event"
            f"{' after its display' * is_after_display}. "
            f"Choose from: {_listed(events)}."
        )
    return found.groupby("trial")["time_ms"].first()


def _marks(events: pd.DataFrame, trials: pd.Index) -> tuple[pd.DataFrame, dict[str, str]]:
    """Each trial's time for each event that most trials have, and a text to call it by.

    Events go by their first word, with a number after it if that comes more than once.
    """
    words = events["text"].astype("str").str.split(n=1).str[0]
    turn = events.groupby(["trial", words]).cumcount()
    is_repeated = (turn == 1).groupby(words).transform("sum") > _FEW_TRIALS * len(trials)
    keyed = events.assign(key=words.where(~is_repeated, words + " " + turn.astype(str)))
    keyed = keyed.assign(name=words.where(~is_repeated, events["text"]))[is_repeated | (turn == 0)]
    counts = keyed["key"].value_counts()[:_MOST_MARKS]
    keyed = keyed[keyed["key"].isin(counts.index[2 * counts >= len(trials)])]
    marks = keyed.pivot(index="trial", columns="key", values="time_ms")
    names = keyed.groupby("key", sort=False)["name"].first()
    return marks.reindex(index=trials, columns=names.index).astype(float), names.to_dict()


def _known(marks: pd.DataFrame, pattern: re.Pattern[str]) -> str | None:
    """The latest event that has such a name, and comes once in a trial."""
    return next((key for key in reversed(marks.columns) if pattern.fullmatch(key)), None)


def _reaction_time_apart(
    marks: pd.DataFrame, rt_ms: pd.Series, onset: str | None
) -> tuple[str, str] | None:
    """Two events between which the reaction time passes, whatever they are called."""
    answered = rt_ms > 2 * _JITTER_MS
    times, best = marks[answered].to_numpy(), None
    # Where the times hardly differ, a match may be by chance, and must not overrule a name.
    is_telling = not onset or rt_ms.max() - rt_ms.min() > 4 * _JITTER_MS
    for index, key in enumerate(marks.columns if answered.any() else ()):
        if not (is_telling or key == onset):
            continue
        errors = np.abs(times - (times[:, index] + rt_ms[answered].to_numpy())[:, None])
        close = errors <= _JITTER_MS
        for other in np.flatnonzero(close.sum(axis=0) >= _MOST_TRIALS * np.isfinite(errors).sum(0)):
            if 2 * close[:, other].sum() >= len(times):
                error = errors[close[:, other], other].mean()
                rank = key != onset, key in _BOOKKEEPING, error, key != TRIAL_START
                if best is None or rank < best[0]:
                    best = rank, (key, marks.columns[other])
    return best and best[1]


def _check_unmarked(
    trials: Table, unmarked: list[tuple[pd.DataFrame, pd.DataFrame]], rt_ms: pd.Series
) -> None:
    """Refuse or remark on looks that outlast the reaction time, where no event marks the display.

    They may have come before the display or after the response, and the file cannot say which.
    """
    spans = pd.concat(_spans(looks, events) for looks, events in unmarked)
    rt_ms, advice = rt_ms[spans.index].to_numpy(), _advice(unmarked[0][1])
    if (over := spans["total"] > rt_ms + _JITTER_MS).mean() > _FEW_TRIALS:
        raise InputError(
            f"{trials.place(over.idxmax())}: its fixations add up to more than its reaction time. "
            f"This happens in {over.mean():.0%} of the trials, and no event shows when the "
            f"display appeared. Name an event with {advice}"
        )
    if n_beyond := (spans["reach"] > rt_ms + _JITTER_MS).sum():
        trials.cautions.append(
            "No event shows when the display appeared, so every fixation is counted in full. In "
            f"{counted(n_beyond, 'trial')}, the fixations go on for longer than the reaction "
            f"time, counting from the trial's start. To trim them, name an event with {advice}"
        )


def _spans(looks: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """Each trial's ``total`` of looks, and how far they ``reach`` from its start."""
    starts = events[events["text"] == TRIAL_START].groupby("trial")["time_ms"].first()
    reach = looks["end"] - looks["logged"].map(starts).astype(float)
    by_trial = looks.assign(reach=reach).groupby("trial")
    return by_trial.agg(total=("fixation_ms", "sum"), reach=("reach", "max"))


def _advice(events: pd.DataFrame) -> str:
    return (
        f"{column_option('looks_from', 'EVENT')} for the display or "
        f"{column_option('looks_until', 'EVENT')} for the response. "
        f"The events are: {_listed(events)}."
    )


def _listed(events: pd.DataFrame) -> str:
    texts = events["text"][events["trial"].isin(events["trial"][:1])]
    names = list(dict.fromkeys(text[:40] for text in texts if not text.startswith("IAREA")))
    return ", ".join(names[:_MOST_LISTED]) + " and others" * (len(names) > _MOST_LISTED)
