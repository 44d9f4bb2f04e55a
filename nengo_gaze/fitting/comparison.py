"""Ranks fits of the same trials by how well they predict those that were held out."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, option
from nengo_gaze.fitting.gathering import EXACT
from nengo_gaze.fitting.result import Fit

FitLike = Fit | str | os.PathLike

_CLEAR = 2.0
"""Standard errors by which the best must lead."""


@dataclass(frozen=True, repr=False)
class Comparison:
    """Fits of the same trials, ranked by `nengo_gaze.compare`.

    Attributes
    ----------
    table : DataFrame
        A row for each fit, the best first. ``score`` is the summed log probability of the
        held-out trials, and ``error`` its standard error. ``behind`` is how far the score is below
        the best, and ``behind_error`` is the standard error of that difference, paired by trial.
    best : str or None
        The name of the best fit, if it leads all others by over two standard errors.
    verdict : str
        The result in a sentence or two.

    Examples
    --------
    >>> import pandas as pd
    >>> import nengo_gaze
    >>> design = pd.DataFrame({"left_value": range(11), "right_value": 5})
    >>> made = nengo_gaze.simulate("addm", design, repeats=10, backend="equations")
    >>> table = made.trials[[*design, "choice", "rt_ms"]]
    >>> quick = {"free": "drift_gain", "method": "counts", "backend": "equations"}
    >>> usual = nengo_gaze.fit("addm", table, **quick)
    >>> noisy = nengo_gaze.fit("addm", table, params={"noise": 0.08}, **quick)
    >>> comparison = nengo_gaze.compare({"noisy": noisy, "usual": usual})
    >>> list(comparison.table["fit"])
    ['usual', 'noisy']
    >>> comparison.verdict.split(". ")[0]
    'usual predicts best, by over 2 standard errors'
    """

    table: pd.DataFrame
    best: str | None
    verdict: str

    def __repr__(self) -> str:
        return (
            f"{self.table.to_string(index=False, float_format='{:.1f}'.format)}\n\n{self.verdict}"
        )


def compare(*fits: FitLike | Sequence[FitLike] | Mapping[str, FitLike]) -> Comparison:
    """Rank fits of the same trials by their held-out score.

    Parameters
    ----------
    *fits : Fit or path
        Two or more fits or their folders, a list of those, or a mapping from a name to each.

    Returns
    -------
    Comparison
        The ranking, and the best fit if one is clearly ahead.

    Raises
    ------
    InputError
        If the fits were scored on different trials, or if one of them held no trials out.

    Examples
    --------
    A fit with far too much noise predicts the held-out trials worse.

    >>> import pandas as pd
    >>> import nengo_gaze
    >>> design = pd.DataFrame({"left_value": range(11), "right_value": 5})
    >>> made = nengo_gaze.simulate("addm", design, repeats=10, backend="equations")
    >>> table = made.trials[[*design, "choice", "rt_ms"]]
    >>> quick = {"free": "drift_gain", "method": "counts", "backend": "equations"}
    >>> usual = nengo_gaze.fit("addm", table, **quick)
    >>> noisy = nengo_gaze.fit("addm", table, params={"noise": 0.08}, **quick)
    >>> nengo_gaze.compare({"usual": usual, "noisy": noisy}).best
    'usual'
    """
    named = _named(fits)
    tables = {name: _held_out(name, fitted) for name, fitted in named.items()}
    _refuse_other_trials(named, tables)
    shared = sorted(set.intersection(*(set(table) for table in tables.values())) - {"trial"})
    if not shared:
        raise InputError(
            "these fits sort the trials into different bins, so their scores cannot be compared. "
            f"Fit them with the same {option('by')}."
        )
    measures = [EXACT] if EXACT in shared else shared
    scores = pd.DataFrame({name: table[measures].sum(axis=1) for name, table in tables.items()})
    table, (first, *level) = ranked(scores)
    table.insert(0, "model", [named[name].info["model"] for name in table.index])
    by = (
        "their exact likelihood"
        if EXACT in shared
        else "the counts of responses that all the fits use"
    )
    verdict = (
        f"These trials do not show whether {first} predicts better than {' or '.join(level)}."
        if level
        else f"{first} predicts best, by over {_CLEAR:g} standard errors."
    )
    verdict += f" {len(scores):,} held-out trials were scored by {by}."
    return Comparison(table.rename_axis("fit").reset_index(), None if level else first, verdict)


def ranked(scores: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """From a column of trials' scores for each fit, their ranking and those level with the best."""
    scores = scores[scores.sum().sort_values(ascending=False, kind="stable").index]
    gaps, root = scores.rsub(scores.iloc[:, 0], axis=0), np.sqrt(len(scores))
    table = pd.DataFrame(
        {
            "score": scores.sum(),
            "error": root * scores.std(),
            "behind": gaps.sum(),
            "behind_error": root * gaps.std(),
        }
    )
    return table, list(table.index[table["behind"] <= _CLEAR * table["behind_error"]])


def _named(given: Sequence) -> dict[str, Fit]:
    fits = given[0] if len(given) == 1 and isinstance(given[0], Mapping | list | tuple) else given
    if not isinstance(fits, Mapping):
        fits = {f"fit {n}" if isinstance(f, Fit) else str(f): f for n, f in enumerate(fits, 1)}
    if len(fits) < 2:
        raise InputError("compare needs two or more different fits.")
    return {str(name): f if isinstance(f, Fit) else Fit.load(f) for name, f in fits.items()}


def _held_out(name: str, fitted: Fit) -> pd.DataFrame:
    if not fitted.info["held_out"]:
        raise InputError(
            f"{name} held no trials out, so there are none to score it on. Fit it again without "
            f"{option('hold_out', False)}."
        )
    if fitted.held_out is None or "scored" not in fitted.info:
        raise InputError(
            f"{name} has no held_out.csv, the file with each trial's score. Fit it again."
        )
    return fitted.held_out


def _refuse_other_trials(fits: Mapping[str, Fit], tables: Mapping[str, pd.DataFrame]) -> None:
    first, *others = fits
    for name in others:
        ours, theirs = fits[first].info["scored"], fits[name].info["scored"]
        differing = [column for column in ours if theirs.get(column, ours[column]) != ours[column]]
        counts = len(tables[first]), len(tables[name])
        if counts[0] != counts[1]:
            how = "{:,} against {:,}".format(*counts)
        elif differing or not ours.keys() & theirs.keys():
            how = f"they differ in {differing[0]}" if differing else "they share no column"
        else:
            continue
        raise InputError(
            f"{first} and {name} were scored on different trials: {how}. Fit both to the same "
            f"table, with the same {option('where')} and {option('by')}."
        )
