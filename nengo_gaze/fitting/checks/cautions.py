"""What to distrust in a fit."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from nengo_gaze.errors import option
from nengo_gaze.fitting.checks.adequacy import Misfit
from nengo_gaze.fitting.posterior.density import Posterior
from nengo_gaze.fitting.posterior.sampling import LEAST_DRAWS, MOST_R_HAT, Draws
from nengo_gaze.fitting.trials import TrialData
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.process import Array

CANNOT_PRODUCE = "the model cannot produce"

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


def of_emulator(posteriors: Iterable[Posterior]) -> Iterator[str]:
    """An emulator whose own error is more than the intervals allow for."""
    if any(each.is_overconfident for each in posteriors):
        yield (
            "the emulator is too coarse for so many trials, so the intervals may be too narrow. "
            "Free fewer parameters, or narrow their priors."
        )


def of_sampler(draws: Draws) -> Iterator[str]:
    """Chains that disagree, or that hold too few independent draws, and misleading medians."""
    if not draws.has_converged:
        yield (
            f"the sampler has not converged: R-hat is {draws.r_hat:.3f} with "
            f"{draws.n_effective:.0f} effective draws, and should be at most {MOST_R_HAT} with "
            f"{LEAST_DRAWS}. Free fewer parameters, or narrow their priors."
        )
    if draws.likely is not None:
        yield (
            "the posterior is curved or has several peaks, so its medians together fit poorly. "
            "The stored parameters are a likely draw near them. Look at posterior.png."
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


def of_misfits(misfits: Sequence[Misfit]) -> Iterator[str]:
    """One warning for all the features that the model cannot produce."""
    if misfits:
        advice = max((each.advice for each in misfits), key=lambda text: text.startswith("Try"))
        yield (
            f"{CANNOT_PRODUCE} these trials, so trust the intervals less. It misses the "
            f"{'; the '.join(map(str, misfits))}. {advice}"
        )


def of_spikes(theirs: Sequence[Misfit], of_equations: Sequence[Misfit]) -> Iterator[str]:
    """What only the spikes miss, which tuning has failed to mend."""
    shared = {each.feature for each in of_equations}
    if own := [str(each) for each in theirs if each.feature not in shared]:
        yield (
            f"the spikes miss what the equations do not: the {'; the '.join(own)}. Try more "
            f"neurons with {option('neurons')}, or another {option('network_seed')}."
        )


def of_members(entries: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    """A population's share in its members' warnings: one line for each kind."""
    kinds: dict[str, dict[str, str]] = {}
    for member, entry in entries.items():
        for warning in entry["warnings"]:
            kind = re.sub(r"-?\b\d[\d.e+-]*", "", re.split(r"[:,]", warning)[0])
            kinds.setdefault(kind, {})[member] = warning
    features = Counter(
        feature
        for entry in entries.values()
        for feature in dict.fromkeys(Misfit(**m).feature for m in entry.get("misfit_details", ()))
    )
    for found in kinds.values():
        member, warning = next(iter(found.items()))
        share = f"{len(found)} of its {len(entries)} members"
        if warning.startswith(CANNOT_PRODUCE):
            missed = "; the ".join(f"{name} in {n}" for name, n in features.most_common())
            yield f"{CANNOT_PRODUCE} {share}, so trust this estimate less. It misses the {missed}."
        else:
            yield f"{share} have a warning like this one, of {member}: {warning}"
