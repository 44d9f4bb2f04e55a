"""What a model must give in order to be trained."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class TrainingPlan:
    """How a model learns between trials.

    Attributes
    ----------
    learner : Model subclass
        The form of the model whose trials bring their own weights.
    files : sequence of str
        What the outcome's ``save`` writes.
    starting_weights : callable
        From the user's ``weights`` and ``learners``, the changed parameters and the seed.
    learn : callable
        Takes a `Bench` of the learner, the rule, those weights, a number of trials, and the
        user's ``table``, ``columns`` and ``where``. It gives the outcome of `train`.
    """

    learner: Any
    files: Sequence[str]
    starting_weights: Callable[[Any, int | None, Mapping[str, Any], int], Any]
    learn: Callable[..., Any]
