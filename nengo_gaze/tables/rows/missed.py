"""Trials that a program marks as timed out or aborted. They stay in the table."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from nengo_gaze.errors import option
from nengo_gaze.process import Array
from nengo_gaze.tables.entries.parsing import factorized, numbered, runs, word_of
from nengo_gaze.tables.headers.names import is_trial_key, squashed
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.sheet import Sheet

_FLAGS = {"timedout", "timeout", "istimeout", "missed", "ismissed", "noresponse", "tooslow"}
_YES, _NO = {"1", "true", "t", "yes", "y"}, {"0", "false", "f", "no", "n", "na", "none", "null", ""}
NORMAL_ENDINGS = {"trial_result": "0", "trial_status": "ok", "Trial_Recycled_": "false"}
"""EyeLink's columns for how a trial ended, each with its value for one that went well."""
_GORILLA_KINDS = ("zonetype", "responsetype")
_GORILLA_PARTS = {*_GORILLA_KINDS, "zonename", "componentname", "objectname", "attempt"}
_GORILLA_SCREENS = ("display", "screen", "screenname", "screennumber")


def timed_out(sheet: Sheet) -> tuple[Array, list[str]]:
    """The rows that a column such as ``Timed Out`` marks, and the columns that mark them."""
    rows, headers = np.zeros(len(sheet.entries), dtype=bool), []
    for header, entries in sheet.entries.items():
        if squashed(header) in _FLAGS and set(words := _words(entries)) <= _YES | _NO:
            marked = np.isin(words, list(_YES))
            if marked.all():  # a setting, such as a limit of 1 s
                continue
        elif squashed(header) in _GORILLA_KINDS:
            marked = np.isin(_words(entries), ["timedout", "timelimitscreen", "timelimitsection"])
        else:
            continue
        rows |= marked
        headers += [str(header)] * bool(marked.any())
    return rows, headers


def with_timeouts(sheet: Sheet, kept: Array, column: str) -> Array:
    """A mask of response rows, with the row that Gorilla writes in their place at a time limit.

    That holds only if they were picked by a ``column`` that names a part of a screen.
    """
    if squashed(column) not in _GORILLA_PARTS or not (late := timed_out(sheet)[0]).any():
        return kept
    trial = _runs(sheet, lambda name: is_trial_key(name) or name in ("display", "spreadsheetrow"))
    screen = _labels(sheet, lambda name: name in _GORILLA_SCREENS)
    late &= ~np.isin(trial, trial[kept]) & (np.isin(screen, screen[kept]) | (not kept.any()))
    last_of_trial = ~pd.Index(np.where(late, trial, -1)).duplicated(keep="last")
    return kept | (late & last_of_trial)


def gorilla_responses(sheet: Sheet) -> Array | None:
    """Which rows of Gorilla's log are responses, or stand for a missed one. None for other logs."""
    headers = {squashed(header): header for header in sheet.entries}
    kind = next((headers[name] for name in _GORILLA_KINDS if name in headers), None)
    if kind is None or "eventindex" not in headers:
        return None
    responses = np.char.startswith(_words(sheet.entries[kind]).astype(str), "response")
    return with_timeouts(sheet, responses, kind) if responses.any() else None


def n_trials_lost(sheet: Sheet, kept: Array) -> int:
    """How many trials a mask leaves out whole, if it otherwise picks some rows of each trial."""
    if not any(squashed(name).startswith("trial") and is_trial_key(name) for name in sheet.entries):
        return 0
    trial = _runs(sheet, is_trial_key)
    sizes, n_kept = np.bincount(trial), np.bincount(trial, kept)
    picks_rows = 2 * (n_kept < sizes)[n_kept > 0].sum() > (n_kept > 0).sum()
    return int(((n_kept == 0) & (sizes > 1)).sum()) if picks_rows else 0


def aborted_trial_remarks(trials: pd.DataFrame, what: str = "them") -> Iterator[str]:
    """A remark on those that the tracker marks as aborted or repeated, and how to drop ``what``."""
    told = np.zeros(len(trials), dtype=bool)
    for header in (header for header in NORMAL_ENDINGS if header in trials):
        words = _words(trials[header])
        marked = ~np.isin(words, [NORMAL_ENDINGS[header], ""])
        if (marked & ~told).any() and not marked.all():
            codes = ",".join(list(dict.fromkeys(words[marked]))[:8])
            yield (
                f"According to the column {header}, the eye tracker's program aborted or repeated "
                f"{counted(marked.sum(), 'trial')}. To leave {what} out, use "
                f"{option('where', f'{header}!={codes}')}."
            )
        told |= marked


def _words(entries: pd.Series) -> Array:
    rows, distinct = factorized(entries)
    return np.array([*map(word_of, distinct), ""], dtype=object)[rows]


def _labels(sheet: Sheet, is_wanted: Callable[[str], bool]) -> Array:
    return numbered(sheet.entries.loc[:, [is_wanted(squashed(name)) for name in sheet.entries]])


def _runs(sheet: Sheet, is_key: Callable[[str], bool]) -> Array:
    return runs(_labels(sheet, is_key))
