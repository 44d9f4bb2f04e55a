"""A table as a fit sees it: what people did, in groups, conditions and halves."""

import hashlib
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.fitting.assessment import Job
from nengo_gaze.fitting.imitation import Behaviour
from nengo_gaze.fitting.space import ONLY
from nengo_gaze.models import Model
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms, in_time
from nengo_gaze.models.remarks import table_remarks
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options
from nengo_gaze.tables.entries.parsing import parse_entry
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.table import Table
from nengo_gaze.tables.where import Condition

LEAST_TRIALS, MOST_LEVELS = 4, 12
POOLED = "all"


class Study:
    """Reads and checks the table.

    Attributes
    ----------
    people : Behaviour
    by : str or None
        The columns that make the groups.
    groups : dict
        The rows that each group is fitted to, and those that it is scored on.
    conditions : dict
        As for `Space`.
    remarks : list of str
    """

    def __init__(
        self,
        model: Model,
        source: TableLike,
        columns: Mapping[str, str],
        by: Sequence[str] | str | None,
        vary: Mapping[str, str],
        hold_out: bool,
    ) -> None:
        table, self._model = model.read(source, columns)
        table.refuse(model.faults(table.rows))
        table.refuse_unread()
        self._table, self._hold_out = table, hold_out
        by_columns = _by_columns(table.kept, by)
        grouping = [_column(table.kept, name) for name in (*by_columns, *vary.values())]
        table.also_read |= {str(cells.name) for cells in grouping if cells is not None}
        self.remarks = table_remarks(table, self._model)
        conditions, self.conditions = _conditions(table.kept, vary)
        outputs, looks = _observed(table, model), self._model.observed_looks
        if DEADLINE in model.inputs and "rt_ms" in outputs:
            outputs, looks = self._by_the_deadline(outputs, looks)
        self.people = Behaviour(table.rows, outputs, looks, conditions)

        self.by, self.groups = ",".join(by_columns) or None, {}
        for group, members in _groups(table.kept, by_columns, "--by").items():
            whose = f"{self.by} {group}" if self.by else "the table"
            if (answered := outputs.iloc[members].notna().any(axis=1).sum()) < LEAST_TRIALS:
                raise InputError(
                    f"{whose} has {answered} responses, and a fit needs {LEAST_TRIALS}."
                )
            fitted = scored = members
            if hold_out:
                odd = _is_odd(table.kept.iloc[members], self.people[members])
                fitted, scored = members[~odd], members[odd]
            for condition in sorted(set(conditions[scored]) - set(conditions[fitted])):
                raise InputError(
                    f"--vary: in {whose}, every trial of {condition} is among those that are held "
                    "out. Use --all-trials, or leave that level out with --where."
                )
            self.groups[group] = fitted, scored

    @property
    def scored_rows(self) -> dict[str, Array]:
        """Of each group."""
        return {group: scored for group, (_, scored) in self.groups.items()}

    def job(self, group: str | None, options: Options, free: Sequence[str] | None) -> Job:
        """That of one group, or of all the trials together."""
        halves = self.groups.values() if group is None else [self.groups[group]]
        fitted, scored = (np.sort(np.concatenate(each)) for each in zip(*halves, strict=True))
        trials = self.people[fitted]
        held_out = self.people[scored] if self._hold_out else trials
        return Job(self._model.narrowed(fitted), options, free, trials, held_out)

    def fingerprints(self) -> dict[str, str]:
        """A digest of each column of the scored trials, by which `compare` knows them."""
        scored = np.sort(np.concatenate(list(self.scored_rows.values())))
        given = [name for name in self.people.rows if name in self._table.kept]
        columns = self.people.rows[given].join(self.people.outputs).iloc[scored].astype(float)
        return {
            str(name): hashlib.sha256(repr(cells.round(6).tolist()).encode()).hexdigest()[:12]
            for name, cells in columns.items()
        }

    def _by_the_deadline(
        self, outputs: pd.DataFrame, looks: pd.DataFrame | None
    ) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        """People's late responses are none, as the model's are, and their looks end in time."""
        late_ms = (
            (outputs["rt_ms"] - deadlines_ms(self._table.rows, np.inf)).clip(lower=0).fillna(0)
        )
        if n_late := int((late_ms > 0).sum()):
            self.remarks.append(f"{counted(n_late, 'response')} after the deadline count as none.")
        if n_late and looks is not None:
            from_end = looks["fixation_ms"][::-1].groupby(looks["trial"]).cumsum()
            kept_ms = np.fmin(looks["fixation_ms"], from_end - looks["trial"].map(late_ms))
            looks = looks.assign(fixation_ms=kept_ms.clip(lower=0))
        # Of a missed trial people's files still have the looks, where the model reports nothing.
        answers = [c.name for c in self._model.outputs[:1] if c.name in outputs]
        outputs.loc[outputs[[*answers, "rt_ms"]].isna().all(axis=1)] = np.nan
        return in_time(self._table.rows, outputs), looks


def _conditions(
    trials: pd.DataFrame, vary: Mapping[str, str]
) -> tuple[Array, dict[str, dict[str, str]]]:
    """Each trial's condition, and each condition's level for each varied parameter."""
    conditions = np.full(len(trials), ONLY, dtype=object)
    if not vary:
        return conditions, {ONLY: {}}
    levels, ranks = pd.DataFrame(index=trials.index), pd.DataFrame(index=trials.index)
    for name, column in vary.items():
        groups = _groups(trials, [column], "--vary")
        if not 2 <= len(groups) <= MOST_LEVELS:
            raise InputError(
                f"--vary {name}={column}: it has {counted(len(groups), 'level')}, and needs 2 to "
                f"{MOST_LEVELS}. For one fit of each person, use --by."
            )
        cells = _column(trials, column)
        assert cells is not None
        levels[name] = cells.astype(str)
        ranks[name] = cells if pd.api.types.is_numeric_dtype(cells) else levels[name]
    for condition, rows in _groups(trials, list(dict.fromkeys(vary.values())), "--vary").items():
        conditions[rows] = condition
    firsts = ranks.sort_values(list(ranks)).drop_duplicates().index
    return conditions, {conditions[row]: levels.loc[row].to_dict() for row in firsts}


def _observed(table: Table, model: Model) -> pd.DataFrame:
    outputs = pd.DataFrame(index=table.rows.index)
    for column in model.outputs:
        cells = table.kept.get(f"observed_{column.name}")
        if cells is not None and cells.notna().any():
            outputs[column.name] = [parse_entry(cell, column) for cell in cells]
    needs = model.fit_plan.needs if model.fit_plan else [column.name for column in model.outputs]
    if not set(needs) & set(outputs):
        raise InputError(
            f"the table has no {' or '.join(needs)} to fit. "
            f"If yours has another name, use --column {needs[0]}=YOURS."
        )
    return outputs


def _column(trials: pd.DataFrame, name: str) -> pd.Series | None:
    spellings = {str(header).strip().lower(): header for header in trials}
    header = name if name in trials else spellings.get(name.strip().lower())
    return None if header is None else trials[header]


def _by_columns(trials: pd.DataFrame, by: Sequence[str] | str | None) -> list[str]:
    if isinstance(by, str):  # a header may itself hold a comma
        by = [by] if _column(trials, by) is not None else [name.strip() for name in by.split(",")]
    return list(dict.fromkeys(by or ()))


def _groups(trials: pd.DataFrame, by: Sequence[str], option: str) -> dict[str, Array]:
    """The rows of each group, under its labels as a line of CSV would have them."""
    if not by:
        return {POOLED: np.arange(len(trials))}
    parts = []
    for name in by:
        if (labels := _column(trials, name)) is None:
            raise InputError(f"{option}: {unknown_name('column', name, map(str, trials))}")
        if empty := int((labels.isna() | (labels.astype(str) == "")).sum()):
            raise InputError(
                f"{option} {name}: it is empty in {empty} of the trials. Fill in those, or leave "
                f"them out with {Condition(name, ('',), is_negated=True)}."
            )
        parts.append([_quoted(label) if len(by) > 1 else label for label in labels.astype(str)])
    names = np.array(list(map(",".join, zip(*parts, strict=True))), dtype=object)
    return {name: np.flatnonzero(names == name) for name in dict.fromkeys(names)}


def _quoted(label: str) -> str:
    return '"' + label.replace('"', '""') + '"' if {",", '"'} & set(label) else label


def _is_odd(trials: pd.DataFrame, people: Behaviour) -> Array:
    """By the trials' own numbers, unless they have none or those give unlike halves."""
    if (labels := _column(trials, "trial")) is not None:
        parity = pd.to_numeric(labels, errors="coerce").to_numpy(dtype=float, na_value=np.nan) % 2
        odd = parity == 1
        halves = [people.rows[half].nunique() > 1 for half in (odd, ~odd)]
        varied = all(half.equals(people.rows.nunique() > 1) for half in halves)
        if np.isin(parity, (0, 1)).all() and 0.25 < odd.mean() < 0.75 and varied:
            return odd
    # Counting through the sorted rows gives both halves the same conditions.
    order = people.rows.sort_values(list(people.rows), kind="stable").index
    return np.argsort(order) % 2 == 1
