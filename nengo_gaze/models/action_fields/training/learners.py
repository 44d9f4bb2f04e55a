"""Learners that take their trials side by side, each with its own weights."""

import copy
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from tqdm import trange

from nengo_gaze import noise
from nengo_gaze.errors import InputError, option, unknown_name
from nengo_gaze.machine.files import staged
from nengo_gaze.models.action_fields import columns, layout, links
from nengo_gaze.models.action_fields.equations import PlasticEquations
from nengo_gaze.models.action_fields.model import ActionFieldsModel
from nengo_gaze.models.action_fields.observer import LESSON_REPORT, LearningObserver
from nengo_gaze.models.action_fields.paper import designs, figures
from nengo_gaze.models.action_fields.training import keeping
from nengo_gaze.models.action_fields.training.network import RewardedFields
from nengo_gaze.models.action_fields.training.weights import ActionWeights
from nengo_gaze.models.parts.claims import Bench
from nengo_gaze.models.parts.training import TrainingPlan
from nengo_gaze.models.remarks import table_remarks
from nengo_gaze.process import Array, BatchProcess
from nengo_gaze.tables import write_csv
from nengo_gaze.tables.entries.parsing import typed
from nengo_gaze.tables.opening import TableLike, selection
from nengo_gaze.tables.where import WhereLike

RULES = ("cue", "reward", "both")
FILES = ("weights.npz", "trials.csv", "learning.png")

_LEARNERS = 8
_ROW_STREAM = 101


class LearningTask(ActionFieldsModel):
    """Each trial brings its own learner's weights. It sees no reward but through its map."""

    scene = layout.LESSON_SCENE
    learners: ActionWeights

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        expected = self.learners.expected_reward(*columns.places(rows))
        weights = self.learners.cue.reshape(len(rows), -1)
        payoffs = columns.payoffs(rows).reshape(len(rows), -1)
        return self._settings(rows, keys, expected, weights=weights, payoffs=payoffs)

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return self._deadlines(rows) + links.LESSON_TIME

    def network(self, seed: int) -> RewardedFields:
        return RewardedFields(self.params, seed=seed)

    def equations(self) -> BatchProcess:
        return PlasticEquations(self.params)

    def observer(self) -> BatchProcess:
        return LearningObserver()


@dataclass(repr=False, eq=False)
class Training:
    """The outcome of `nengo_gaze.train`.

    Attributes
    ----------
    weights : ActionWeights
        Every learner's, after the last trial.
    trials : DataFrame
        A row for each learner and trial: the table's columns, the outputs, ``learner``,
        ``trial`` (from 1), ``earned`` (the reward over the row's largest) and ``success``.
    cue_history : (trials, 2, 2, sites) array
        The learners' mean cue weights after each trial.
    reward_history : (trials, sites) array
        Their mean of the highest expected reward in each direction from the start.
    rule : str
    remarks : sequence of str
        How the table was read.
    """

    weights: ActionWeights
    trials: pd.DataFrame
    cue_history: Array
    reward_history: Array
    rule: str
    remarks: Sequence[str] = ()

    def __repr__(self) -> str:
        return f"<Training by the {self.rule} rule: {self.weights!r}>"

    def success(self, first: int, last: int) -> float:
        """The share of successes from one trial to another, both included."""
        return float(self.trials["success"][self.trials["trial"].between(first, last)].mean())

    def plot(self) -> Figure:
        """The learning curve, and the weights over trials."""
        return figures.plot_learning(
            self.trials,
            None if self.rule == "reward" else self.cue_history,
            None if self.rule == "cue" else self.reward_history,
        )

    def save(self, folder: str | os.PathLike, force: bool = False) -> None:
        """Write the files of ``nengo-gaze train``. Only ``force`` replaces earlier ones."""
        with staged(Path(folder), FILES, force) as scratch:
            self.weights.save(scratch / "weights.npz")
            write_csv(self.trials, scratch / "trials.csv")
            self.plot().savefig(scratch / "learning.png")


def learn(
    bench: Bench,
    rule: str,
    weights: ActionWeights,
    n_trials: int,
    table: TableLike | None = None,
    renames: Mapping[str, str] | None = None,
    where: WhereLike | None = None,
) -> Training:
    """Give each learner ``n_trials`` rows, drawn at random. ``bench`` holds a `LearningTask`.

    Noise is keyed by the count of all trials so far, so a pause changes nothing.
    """
    if rule not in RULES:
        raise unknown_name(option("rule"), rule, RULES)
    if is_design := table is None:
        lessons = {"cue": designs.cue_lessons(), "reward": designs.reward_lessons()}
        table = lessons.get(rule, pd.concat(lessons.values()))
    model = copy.copy(bench.model)
    checked, informed = model.read(selection(table, where), renames or {})
    checked.refuse(model.faults(checked.rows))

    learners, start = np.arange(len(weights)), weights.n_trials
    log, cue_history, reward_history = [], [], []
    quiet = not bench.options.progress
    for number in trange(start, start + n_trials, unit="trial", disable=quiet, leave=False):
        keys = noise.trial_keys(bench.options.seed, np.full(len(learners), number), learners)
        drawn = (noise.uniform(keys, 0, stream=_ROW_STREAM)[:, 0] * len(checked.rows)).astype(int)
        rows, model.learners = checked.rows.iloc[drawn], weights
        reports = bench.reports(model, rows, keys)
        outcomes = dict(model.outcomes(rows, reports))
        weights = _kept(weights, rule, rows, reports)
        log.append({"row": drawn, "earned": _earned(rows, outcomes), **outcomes})
        cue_history.append(weights.cue.mean(axis=0))
        reward_history.append(weights.reward_by_direction().mean(axis=0))

    logged = {name: np.concatenate([entry[name] for entry in log]) for name in log[0]}
    added = {
        **{each.name: typed(logged[each.name].round(6), each) for each in model.outputs},
        "learner": np.tile(learners, n_trials),
        "trial": np.repeat(start + 1 + np.arange(n_trials), len(learners)),
        "earned": logged["earned"],
        "success": logged["earned"] == 1,
    }
    kept = checked.kept.iloc[logged["row"]].reset_index(drop=True)
    trials = _renamed_around(kept, added).assign(**added)
    histories = np.array(cue_history), np.array(reward_history)
    remarks = informed.remarks if is_design else table_remarks(checked, informed)
    return Training(weights, trials, *histories, rule, remarks)


def _earned(rows: pd.DataFrame, outcomes: Mapping[str, Array]) -> Array:
    effector, touched = (
        np.nan_to_num(outcomes[name]).astype(int) for name in ("effector", "target")
    )
    return columns.payoffs(rows)[np.arange(len(rows)), effector, touched - 1] * (touched > 0)


def _kept(weights: ActionWeights, rule: str, rows: pd.DataFrame, reports: Array) -> ActionWeights:
    """Both kinds of connection learn after a contact. ``rule`` says which keep it."""
    report, changes = LESSON_REPORT.split(reports), {}
    if rule != "reward":
        learned = report.cue_learned.reshape(len(rows), *layout.BY_EFFECTOR)
        changes["cue"] = keeping.kept_cue_weights(weights.cue, report.cue_activity, learned)
    if rule != "cue":
        changes["reward_map"] = keeping.kept_reward_map(
            weights.reward_map, report.value_learned, *columns.places(rows)
        )
    return replace(weights, n_trials=weights.n_trials + 1, **changes)


def _renamed_around(table: pd.DataFrame, added: Mapping[str, object]) -> pd.DataFrame:
    """Keep a user's column that has the name of one of ours."""
    for name in [name for name in added if name in table]:
        free = f"observed_{name}"
        while free in table:
            free += "_2"
        table = table.rename(columns={name: free})
    return table


def _starting_weights(
    weights: object, learners: int | None, params: Mapping[str, Any], seed: int
) -> ActionWeights:
    if weights is None and "weights" in params:
        named = LearningTask.defaults.updated(params)
        weights = ActionWeights.named_by(named) if "learner" in params else named.weights
    if weights is None or (isinstance(weights, str) and weights == "untrained"):
        return ActionWeights.untrained(learners or _LEARNERS, seed)
    if isinstance(weights, str | os.PathLike):
        weights = ActionWeights.load(weights)
    if not isinstance(weights, ActionWeights):
        raise InputError(f"weights must be ActionWeights or a path, not {type(weights).__name__}.")
    if learners in (None, len(weights)):
        return weights
    if len(weights) > 1:
        raise InputError(
            f"{option('learners', learners)}: the weights are those of {len(weights)} learners. "
            "Leave the number out, or start from one learner's weights."
        )
    return weights[[0] * (learners or 1)]


TRAINING_PLAN = TrainingPlan(LearningTask, FILES, _starting_weights, learn)
