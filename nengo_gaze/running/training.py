"""`train`: lets a model learn from its trials."""

import functools
from collections.abc import Mapping
from typing import Any

from nengo_gaze.backends import DEFAULT_BACKEND
from nengo_gaze.errors import InputError, check_count, option
from nengo_gaze.machine import signals
from nengo_gaze.models import Model, find_model, model_names
from nengo_gaze.models.lineage import learning_form
from nengo_gaze.models.parts.training import TrainingPlan
from nengo_gaze.models.remarks import warn_of
from nengo_gaze.running.options import Options, ParamsLike, read_params
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.where import WhereLike

_MOST_LEARNERS, _MOST_TRIALS = 1000, 100_000


@signals.orderly()
def train(
    model: str | type[Model],
    rule: str = "cue",
    table: TableLike | None = None,
    *,
    trials: int = 300,
    learners: int | None = None,
    weights: Any = None,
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
) -> Any:
    """Train learners side by side. They have the same neurons, but each has its own weights.

    Parameters
    ----------
    model : str or Model subclass
        One that has a ``training_plan``.
    rule : {"cue", "reward", "both"}
        What is learned: the weights from cue to effector, the map of reward, or both.
    table : DataFrame, path or list, optional
        Each trial is a row drawn at random. Without a table, the paper's training trials for that
        rule are used.
    trials : int
        The number of training trials for each learner.
    learners : int, optional
        The number of learners. The default is 8, or as many as ``weights`` holds. If ``weights``
        holds only one learner, every learner starts from a copy of it.
    weights : ActionWeights, path, "trained" or "untrained", optional
        Where to start. The default is what ``params`` names, or else untrained.
    seed, network_seed, backend, params, neurons, lesion, columns, where, scheduler, progress
        As for `simulate`.

    Returns
    -------
    Training
        Its ``weights`` are what was learned, and its ``trials`` has every learner's trials. It has
        ``success(first, last)``, ``plot()`` and ``save(folder)``.

    Raises
    ------
    InputError
        Before anything is simulated, if the table, the weights or an argument cannot be used.

    Examples
    --------
    >>> from nengo_gaze import train
    >>> trained = train("action-fields", "cue", trials=3, learners=2, backend="equations")
    >>> len(trained.trials), trained.weights.n_trials
    (6, 3)
    """
    kind = find_model(model)
    plan, learner = training_plan_of(kind), learning_form(kind)
    options = Options(
        backend=backend,
        seed=seed,
        network_seed=network_seed,
        params=read_params(params, learner),
        neurons=neurons,
        lesion=lesion or {},
        scheduler=scheduler,
        progress=progress,
        tracks_gaze=False,
    )
    check_count(option("trials"), trials, 1, _MOST_TRIALS)
    if learners is not None:
        check_count(option("learners"), learners, 1, _MOST_LEARNERS)
    start = plan.starting_weights(weights, learners, options.params, seed)
    with Simulation(learner, options) as simulation:
        trained = plan.learn(simulation, rule, start, trials, table, columns, where)
    warn_of(getattr(trained, "remarks", ()))
    return trained


train_action_fields = functools.partial(train, "action-fields")
train_action_fields.__doc__ = """Train learners of ``action-fields``. It is `train` with that model.

Parameters
----------
rule, table, trials, learners, weights, seed, network_seed, backend, params
    As for `train`.
neurons, lesion, columns, where, scheduler, progress
    As for `simulate`.

Returns
-------
Training
    As from `train`: the learners' ``weights``, and their ``trials``.

Examples
--------
>>> import nengo_gaze
>>> training = nengo_gaze.train_action_fields("cue", trials=2, learners=1, backend="equations")
>>> training.weights
<ActionWeights of 1 learner after 2 trials>
"""


def training_plan_of(kind: type[Model]) -> TrainingPlan:
    """How a model learns, or an error that names those that do."""
    if kind.training_plan is None:
        able = [name for name in model_names() if find_model(name).training_plan]
        raise InputError(f"{kind.name} does not learn. Only {' or '.join(able)} does.")
    return kind.training_plan
