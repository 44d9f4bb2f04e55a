"""Reads and checks a table for a fit, and splits its trials."""

import dataclasses
import hashlib
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.fitting.options import FitOptions
from nengo_gaze.fitting.posterior.space import ONLY
from nengo_gaze.fitting.study import Study
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models import Model
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms, in_time
from nengo_gaze.models.parts.table_plan import plan_for
from nengo_gaze.models.remarks import table_remarks
from nengo_gaze.process import Array
from nengo_gaze.running.options import Options
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.running.subject import read_table
from nengo_gaze.tables.entries.parsing import parse_entry
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.table import Table
from nengo_gaze.tables.where import Condition, WhereLike

LEAST_TRIALS, MOST_LEVELS = 4, 12
EVERYONE = "all"


def read_study(
    kind: type[Model],
    options: Options,
    source: TableLike,
    columns: Mapping[str, str],
    where: WhereLike | None,
    asked: FitOptions,
) -> tuple[Study, list[str], dict[str, str]]:
    """Also the remarks on the table, and the digests by which `compare` knows its scored trials."""
    simulation, opened = Simulation.for_table(kind, options, source, columns)
    model, options = simulation.model, simulation.options
    asked.check(model)
    table, informed = read_table(model, opened, columns, where)
    table.refuse_unread()
    by_columns = _by_columns(table.kept, asked.by)
    grouping = [_column(table.kept, name) for name in (*by_columns, *asked.vary.values())]
    table.also_read |= {str(entries.name) for entries in grouping if entries is not None}
    remarks = table_remarks(table, informed)
    conditions, levels = _conditions(table.kept, asked.vary)
    people = TrialData(table.rows, _observed(table, model), informed.observed_looks, conditions)
    if DEADLINE in model.inputs and "rt_ms" in people.outputs:
        people, n_late = _by_the_deadline(people, model)
        remarks += [
            f"The fit treats {counted(n_late, 'response')} after the deadline as no response."
        ] * (n_late > 0)
    if asked.starts and asked.free is None:
        held = options.params.keys() - asked.starts
        usual = plan_for(informed, people.rows, people.outputs).ranges()
        asked = dataclasses.replace(asked, free=[name for name in usual if name not in held])

    fitted, scored = _halves(table.kept, people, by_columns, asked.hold_out)
    by = ",".join(by_columns) or None
    study = Study(informed, options, asked, people, levels, fitted, scored, by)
    return study, remarks, _fingerprints(study.whole.scored, table.kept)


def _halves(
    trials: pd.DataFrame, people: TrialData, by: Sequence[str], hold_out: bool
) -> tuple[dict[str, Array], dict[str, Array]]:
    """The rows that each group is fitted to, and those that it is scored on."""
    assert people.conditions is not None
    fitted, scored = {}, {}
    for group, members in _groups(trials, by, "by").items():
        whose = f"{','.join(by)} {group}" if by else "the table"
        if (answered := people.outputs.iloc[members].notna().any(axis=1).sum()) < LEAST_TRIALS:
            raise InputError(
                f"{whose} has {answered} responses, but a fit needs at least {LEAST_TRIALS}."
            )
        fitted[group] = scored[group] = members
        if hold_out:
            odd = _is_odd(trials.iloc[members], people[members])
            fitted[group], scored[group] = members[~odd], members[odd]
        unfitted = set(people.conditions[scored[group]]) - set(people.conditions[fitted[group]])
        for condition in sorted(unfitted):
            raise InputError(
                f"{option('vary')}: in {whose}, every trial of {condition} is held out, so none "
                f"is left to fit. Use {option('hold_out', False)}, or leave that level out with "
                f"{option('where')}."
            )
    return fitted, scored


def _fingerprints(scored: TrialData, table: pd.DataFrame) -> dict[str, str]:
    given = [name for name in scored.rows if name in table]
    return {
        str(name): hashlib.sha256(repr(entries.round(6).tolist()).encode()).hexdigest()[:12]
        for name, entries in scored.rows[given].join(scored.outputs).astype(float).items()
    }


def _by_the_deadline(people: TrialData, model: Model) -> tuple[TrialData, int]:
    """Late responses become none, as the model's are, and looks end in time. Also their number."""
    rows, outputs, looks = people.rows, people.outputs.copy(), people.looks
    late_ms = (outputs["rt_ms"] - deadlines_ms(rows, np.inf)).clip(lower=0).fillna(0)
    if (n_late := int((late_ms > 0).sum())) and looks is not None:
        from_end = looks["fixation_ms"][::-1].groupby(looks["trial"]).cumsum()
        kept_ms = np.fmin(looks["fixation_ms"], from_end - looks["trial"].map(late_ms))
        looks = looks.assign(fixation_ms=kept_ms.clip(lower=0))
    # Of a missed trial people's files still have the looks, where the model reports nothing.
    answers = [c.name for c in model.outputs[:1] if c.name in outputs]
    outputs.loc[outputs[[*answers, "rt_ms"]].isna().all(axis=1)] = np.nan
    return dataclasses.replace(people, outputs=in_time(rows, outputs), looks=looks), n_late


def _conditions(
    trials: pd.DataFrame, vary: Mapping[str, str]
) -> tuple[Array, dict[str, dict[str, str]]]:
    """Each trial's condition, and each condition's level for each varied parameter."""
    conditions = np.full(len(trials), ONLY, dtype=object)
    if not vary:
        return conditions, {ONLY: {}}
    levels, ranks = pd.DataFrame(index=trials.index), pd.DataFrame(index=trials.index)
    for name, column in vary.items():
        groups = _groups(trials, [column], "vary")
        if not 2 <= len(groups) <= MOST_LEVELS:
            raise InputError(
                f"{option('vary', {name: column})}: the column has "
                f"{counted(len(groups), 'level')}, but it must have 2 to {MOST_LEVELS}. To fit "
                f"each person separately, use {option('by')}."
            )
        entries = _column(trials, column)
        assert entries is not None
        levels[name] = entries.astype(str)
        ranks[name] = entries if pd.api.types.is_numeric_dtype(entries) else levels[name]
    for condition, rows in _groups(trials, list(dict.fromkeys(vary.values())), "vary").items():
        conditions[rows] = condition
    firsts = ranks.sort_values(list(ranks)).drop_duplicates().index
    return conditions, {conditions[row]: levels.loc[row].to_dict() for row in firsts}


def _observed(table: Table, model: Model) -> pd.DataFrame:
    outputs = pd.DataFrame(index=table.rows.index)
    for column in model.outputs:
        entries = table.kept.get(f"observed_{column.name}")
        if entries is not None and entries.notna().any():
            outputs[column.name] = [parse_entry(entry, column) for entry in entries]
    needs = model.fit_plan.needs if model.fit_plan else [column.name for column in model.outputs]
    if not set(needs) & set(outputs):
        raise InputError(
            f"the table has no {' or '.join(needs)} to fit. "
            f"If yours has another name, use {option('columns', {needs[0]: 'YOURS'})}."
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


def _groups(trials: pd.DataFrame, by: Sequence[str], keyword: str) -> dict[str, Array]:
    """The rows of each group, under its labels as a line of CSV would have them."""
    if not by:
        return {EVERYONE: np.arange(len(trials))}
    parts = []
    for name in by:
        if (labels := _column(trials, name)) is None:
            raise InputError(f"{option(keyword)}: {unknown_name('column', name, map(str, trials))}")
        if empty := int((labels.isna() | (labels.astype(str) == "")).sum()):
            raise InputError(
                f"{option(keyword)} {name}: this column is empty in {empty} of the trials. Fill "
                "in those entries, or leave them out with "
                f"{Condition(name, ('',), is_negated=True)}."
            )
        parts.append([_quoted(label) if len(by) > 1 else label for label in labels.astype(str)])
    names = np.array(list(map(",".join, zip(*parts, strict=True))), dtype=object)
    return {name: np.flatnonzero(names == name) for name in dict.fromkeys(names)}


def _quoted(label: str) -> str:
    return '"' + label.replace('"', '""') + '"' if {",", '"'} & set(label) else label


def _is_odd(trials: pd.DataFrame, people: TrialData) -> Array:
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
