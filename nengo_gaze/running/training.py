"""One call that trains the ``action-fields`` model."""

import os
from collections.abc import Mapping

from nengo_gaze.backends import DEFAULT_BACKEND
from nengo_gaze.errors import InputError, check_count
from nengo_gaze.machine import signals
from nengo_gaze.models.action_fields.learning import LearningTask, Training, learn
from nengo_gaze.models.action_fields.weights import ActionWeights
from nengo_gaze.running.options import Options, ParamsLike, read_params
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.tables.table import TableLike
from nengo_gaze.tables.where import WhereLike

_LEARNERS, _MOST_LEARNERS, _MOST_TRIALS = 8, 1000, 100_000


@signals.orderly()
def train_action_fields(
    rule: str = "cue",
    table: TableLike | None = None,
    *,
    trials: int = 300,
    learners: int | None = None,
    weights: ActionWeights | str | os.PathLike | None = None,
    seed: int = 0,
    network_seed: int = 0,
    backend: str = DEFAULT_BACKEND,
    params: ParamsLike | None = None,
    neurons: float = 1.0,
    lesion: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
    where: WhereLike | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Training:
    """Train learners side by side. They have the same neurons, and each its own weights.

    A trial pays the touched target's reward if the cue allowed that effector. Learners are
    not shown the table's rewards, and go by their reward maps.

    Parameters
    ----------
    rule : {"cue", "reward", "both"}
        What is learned: the weights from cue to effector, the map of reward, or both.
    table : DataFrame, path or list, optional
        Each trial is a row drawn at random. Without it, the paper's lessons for that rule.
    trials : int
        For each learner.
    learners : int, optional
        8, or as many as ``weights`` holds. One learner's weights are copied to all.
    weights : ActionWeights, path, "trained" or "untrained", optional
        Where to start. The default is what ``params`` names, or else untrained.
    seed, network_seed, backend, params, neurons, lesion, columns, where, scheduler, progress
        As for `simulate`.

    Raises
    ------
    InputError
        Before anything is simulated, if the table, the weights or an argument cannot be used.
    """
    options = Options(
        backend=backend,
        seed=seed,
        network_seed=network_seed,
        params=read_params(params, LearningTask),
        neurons=neurons,
        lesion=lesion or {},
        scheduler=scheduler,
        progress=progress,
    )
    check_count("--trials", trials, 1, _MOST_TRIALS)
    if learners is not None:
        check_count("--learners", learners, 1, _MOST_LEARNERS)
    if weights is None and "weights" in options.params:
        named = LearningTask.defaults.updated(options.params)
        weights = ActionWeights.named_by(named) if "learner" in options.params else named.weights
    start = _starting_weights("untrained" if weights is None else weights, learners, seed)
    with Simulation(LearningTask, options) as simulation:
        return learn(simulation, rule, start, trials, table, columns, where)


def _starting_weights(weights: object, learners: int | None, seed: int) -> ActionWeights:
    if isinstance(weights, str) and weights == "untrained":
        return ActionWeights.untrained(learners or _LEARNERS, seed)
    if isinstance(weights, str | os.PathLike):
        weights = ActionWeights.load(weights)
    if not isinstance(weights, ActionWeights):
        raise InputError(f"weights must be ActionWeights or a path, not {type(weights).__name__}.")
    if learners in (None, len(weights)):
        return weights
    if len(weights) > 1:
        raise InputError(
            f"--learners {learners}: the weights are those of {len(weights)} learners. "
            "Leave the number out, or start from one of them."
        )
    return weights[[0] * (learners or 1)]
