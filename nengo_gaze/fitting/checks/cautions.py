"""What to distrust in a fit."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np

from nengo_gaze.errors import option
from nengo_gaze.fitting.posterior.sampling import LEAST_DRAWS, MOST_R_HAT, Draws
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.process import Array

_EDGE, _TRADE_OFF, _VAGUE = 0.02, 0.9, 0.2
_TRIALS_PER_PARAMETER = 50
_MANY_MISSED, _SURELY_MISSED = 0.05, 5


def of_estimate(
    values: Mapping[str, float], shares: Array, covariance: Array, n_trials: int | None
) -> Iterator[str]:
    """``shares`` are the estimates' places in their ranges or priors, from 0 to 1."""
    names, errors = list(values), np.sqrt(np.diag(covariance))
    if n_trials is not None and n_trials < (least := _TRIALS_PER_PARAMETER * len(names)):
        yield f"{n_trials} trials are too few for {len(names)} parameters; aim for {least} or more."
    for (name, value), share, error in zip(values.items(), shares, errors, strict=True):
        if min(share, 1 - share) < _EDGE:
            yield f"{name} is at its {'upper' if share > 0.5 else 'lower'} bound, near {value:.3g}."
        if error > _VAGUE:
            yield f"these trials say little about {name}, and do not fix it."
    correlations = covariance / np.outer(errors, errors)
    for one, other in itertools.combinations(range(len(names)), 2):
        if abs(r := correlations[one, other]) > _TRADE_OFF:
            yield f"{names[one]} and {names[other]} trade off (r = {r:.2f})."


def of_sampler(draws: Draws) -> Iterator[str]:
    """Chains that disagree, or that hold too few independent draws."""
    if not draws.has_converged:
        yield (
            f"the sampler has not converged: R-hat is {draws.r_hat:.3f} with "
            f"{draws.n_effective:.0f} effective draws, and should be at most {MOST_R_HAT} with "
            f"{LEAST_DRAWS}. Free fewer parameters, or narrow their priors."
        )


def of_deadline(people: TrialData, expected: TrialData, has_task: bool = False) -> Iterator[str]:
    """Missed responses with no deadline, or a deadline whose missed responses were taken out.

    A task's end is a deadline, and a task may ask for no response.
    """
    if DEADLINE.name not in people.rows or "rt_ms" not in people.outputs:
        return
    missed, is_timed = people.outputs["rt_ms"].isna(), people.rows[DEADLINE.name].notna()
    if (share := (missed & ~is_timed).mean()) > _MANY_MISSED and not has_task:
        yield (
            f"{share:.0%} of the trials have no response and no deadline, which can bias the fit. "
            f"If there was one, give it in a column {DEADLINE.name}, or for all trials with "
            f"{option('columns', {DEADLINE.name: 'MS'})}."
        )
    share = expected.outputs["rt_ms"].isna().mean()
    if is_timed.any() and not missed.any() and share * len(people) > _SURELY_MISSED:
        yield (
            f"no trial missed the deadline, though the model misses it in {share:.0%}. If such "
            "trials were taken out, put them back with no response, or the fit is biased."
        )


def of_misfits(misfits: list[str]) -> Iterator[str]:
    """One warning for all the features that the model cannot produce."""
    if misfits:
        yield (
            f"the model cannot produce these trials, so trust the intervals less. It misses the "
            f"{'; the '.join(misfits)}."
        )
