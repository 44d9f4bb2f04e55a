"""A table with one row per fixation, in the layout that aDDM toolboxes share."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.models.addm.channels import SIDES
from nengo_gaze.models.addm.columns import INPUTS, OUTPUTS, VALUES
from nengo_gaze.models.addm.schedule import Pool, RecordedFixations
from nengo_gaze.tables.cells import header_key, typed
from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.table import Table, TableLike

_LENGTH = Column("fixation_ms", "its length", low=0, aliases=("event_duration",))
_ITEM = Column("fixated", "its item", "category", choices=SIDES, codes=("1", "2"), aliases=("roi",))
_ORDER = Column("fix_num", "its place in the trial", may_be_empty=True)
_CHOICE = Column("choice", "", "category", may_be_empty=True, choices=SIDES, codes=("1", "0"))
_RT = Column("rt_ms", "", may_be_empty=True, low=0, aliases=("rt",))

_OF_FIXATION = [column.name for column in (_LENGTH, _ITEM, _ORDER)]
_OF_TRIAL = [*VALUES, _CHOICE.name, _RT.name]
_IDENTIFIERS = ("subject", "session", "block", "trial")

_LEAST_MEDIAN_MS = 10
"""No eye is this quick, so shorter fixations were given in seconds."""


def is_mapped(renames: Mapping[str, str]) -> bool:
    """Whether the user has named a column that only a table of fixations has."""
    return not renames.keys().isdisjoint([*_OF_FIXATION, *_IDENTIFIERS])


def has_fixations(table: Table) -> bool:
    """Whether a table has two of the columns for a fixation's length, item and place."""
    headers = set(map(header_key, table.kept))
    return sum(bool(headers & {c.name, *c.aliases}) for c in (_LENGTH, _ITEM, _ORDER)) >= 2


class FixationTable:
    """Checks a table of fixations, and sums up each of its trials.

    Attributes
    ----------
    looks : DataFrame
        Each fixation's ``trial`` (a row of ``trials``), ``side`` and ``ms``, in order.
        Successive fixations on one item are joined, as in the paper.
    trials : DataFrame
        The columns that are constant within trials, and what people did under the names
        of the model's outputs.
    n_late_starts : int
        Trials numbered from later than the others, as when a mistyped identifier splits one.
    """

    def __init__(self, source: TableLike, renames: Mapping[str, str]) -> None:
        ours = {name: header for name, header in renames.items() if name not in _IDENTIFIERS}
        table = Table(source, (*INPUTS, _LENGTH, _ITEM, _ORDER, _CHOICE, _RT), (), ours)
        trial = table.kept.groupby(_identifiers(table, renames), sort=False, dropna=False).ngroup()
        rows = table.rows.assign(trial=trial)
        table.refuse(_faults(rows))

        starts = rows.groupby("trial")[_ORDER.name].min()
        self.n_late_starts = int((starts > starts.min()).sum())

        rows = rows.sort_values(["trial", _ORDER.name], kind="stable")
        look = rows[["trial", _ITEM.name]].diff().ne(0).any(axis=1).cumsum()
        self.looks = rows.groupby(look).agg(
            trial=("trial", "first"), side=(_ITEM.name, "first"), ms=(_LENGTH.name, "sum")
        )

        others = table.kept.drop(columns=_OF_FIXATION, errors="ignore").groupby(trial)
        self.trials = others.first().loc[:, (others.nunique() <= 1).all()]
        measures = self._measures()
        for column in OUTPUTS:
            if column.name in measures:
                self.trials[column.name] = typed(measures[column.name].to_numpy(), column)

    def recorded(self) -> RecordedFixations:
        """The fixations to sample from."""
        looks, trials = self.looks, self.trials
        gaps = (trials[VALUES[0]] - trials[VALUES[1]]).abs()
        is_first = ~looks["trial"].duplicated()
        is_whole = looks["trial"].duplicated(keep="last") & (looks["ms"] > 0)
        first, later = (
            Pool(chosen["trial"].map(gaps), chosen["ms"])
            for chosen in (looks[is_whole & is_first], looks[is_whole & ~is_first])
        )
        if not (first and later):
            raise InputError(
                "no trial in the table has three fixations, so there is no middle one to sample. "
                "Add longer trials, or use --set table_fixations=false."
            )
        looking_ms = trials["left_dwell_ms"] + trials["right_dwell_ms"]
        transition_ms = (trials.get(_RT.name, np.nan) - looking_ms).clip(lower=0)
        return RecordedFixations(
            left_first=(trials["first_fixation"] == "left").mean(),
            first=first,
            later=later,
            transitions=Pool(gaps, transition_ms),
            looking_times=Pool(gaps, looking_ms),
        )

    def _measures(self) -> pd.DataFrame:
        right_ms = self.looks["ms"] * self.looks["side"]
        looks = self.looks.assign(left_ms=self.looks["ms"] - right_ms, right_ms=right_ms)
        return looks.groupby("trial").agg(
            n_fixations=("side", "size"),
            first_fixation=("side", "first"),
            last_fixation=("side", "last"),
            left_dwell_ms=("left_ms", "sum"),
            right_dwell_ms=("right_ms", "sum"),
            first_fixation_ms=("ms", "first"),
            last_fixation_ms=("ms", "last"),
        )


def _identifiers(table: Table, renames: Mapping[str, str]) -> list[str]:
    """The headers that together tell one trial from another."""
    headers = {header_key(header): header for header in table.kept}
    found = {}
    for name in _IDENTIFIERS:
        if (key := header_key(renames.get(name, name))) in headers:
            found[name] = headers[key]
        elif name in renames:
            error = unknown_name("column", renames[name], map(str, table.kept))
            raise InputError(f"--column {name}={renames[name]}: {error}")
    if "trial" not in found:
        raise InputError(
            "the table has a row for each fixation, but no column trial to say which belong "
            "together. Add it, or use --column trial=YOURS."
        )
    for name, header in found.items():
        empty = table.kept[header].isna().to_numpy()
        if name == "trial" or not empty.all():
            problem = f"this fixation has no {header}. Give it one."
            table.refuse([Fault(empty, (_LENGTH.name,), problem)])
    return list(found.values())


def _faults(rows: pd.DataFrame) -> Iterator[Fault]:
    by_trial = rows.groupby("trial")
    mend = (
        f"Trials are told apart by {', '.join(_IDENTIFIERS)}; "
        "if yours has another name, use --column, as in --column subject=YOURS."
    )
    for name in _OF_TRIAL:
        differs = rows[name].notna() & (rows[name] != by_trial[name].transform("first"))
        yield Fault(differs.to_numpy(), (name,), f"it changes within a trial. {mend}")

    order, lengths = rows[_ORDER.name], rows[_LENGTH.name]
    repeated = order.notna() & rows.duplicated(["trial", _ORDER.name])
    yield Fault(repeated.to_numpy(), (_ORDER.name,), f"it comes twice in a trial. {mend}")
    unplaced = order.isna() & order.notna().any()
    yield Fault(unplaced.to_numpy(), (_ORDER.name,), "it is empty. Number every fixation or none.")
    yield Fault(
        np.full(len(rows), lengths.median() < _LEAST_MEDIAN_MS),
        (_LENGTH.name,),
        "the fixations seem to be in seconds. Give milliseconds.",
    )
    yield Fault(
        (rows[_RT.name] < by_trial[_LENGTH.name].transform("sum") / 2).to_numpy(),
        (_RT.name,),
        "it is far shorter than the trial's fixations. Give milliseconds.",
    )
