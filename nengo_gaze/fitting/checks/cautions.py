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
        yield (
            f"{n_trials} fitted trials are too few. Aim for {least} or more, which is "
            f"{_TRIALS_PER_PARAMETER} for each parameter. Held-out trials do not count."
        )
    for (name, value), share, error in zip(values.items(), shares, errors, strict=True):
        if min(share, 1 - share) < _EDGE:
            yield (
                f"{name} is at its {'upper' if share > 0.5 else 'lower'} bound, near {value:.3g}. "
                "The best value may lie beyond the range that the fit allowed."
            )
        if error > _VAGUE:
            yield f"these trials say little about {name}, so its estimate is very uncertain."
    correlations = covariance / np.outer(errors, errors)
    for one, other in itertools.combinations(range(len(names)), 2):
        if abs(r := correlations[one, other]) > _TRADE_OFF:
            yield (
                f"{names[one]} and {names[other]} trade off (r = {r:.2f}). A change in one can "
                "make up for a change in the other, so the trials cannot separate them well."
            )


def of_emulator(posteriors: Iterable[Posterior]) -> Iterator[str]:
    """An emulator whose own error is more than the intervals allow for."""
    if any(each.is_overconfident for each in posteriors):
        yield (
            "the emulator is too coarse for so many trials, so the intervals may be too narrow. "
            "The emulator approximates the likelihood, and its own error is larger than the "
            "intervals allow for. Free fewer parameters, or narrow their priors."
        )


def of_sampler(draws: Draws) -> Iterator[str]:
    """Chains that disagree, or that hold too few independent draws, and misleading medians."""
    if not draws.has_converged:
        yield (
            "the sampler has not converged, so the estimates and intervals may be unreliable. "
            f"R-hat is {draws.r_hat:.3f} and should be at most {MOST_R_HAT}. There are "
            f"{draws.n_effective:.0f} effective draws, and there should be at least "
            f"{LEAST_DRAWS}. Free fewer parameters, or narrow their priors."
        )
    if draws.likely is not None:
        yield (
            "the posterior is curved or has several peaks, so the parameters' medians fit poorly "
            "when they are used together. The stored parameters are instead a probable draw from "
            "the posterior, near those medians. Look at posterior.png."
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
            f"If the experiment had a deadline, give it in a column {DEADLINE.name}, or give one "
            f"value for all trials with {option('columns', {DEADLINE.name: 'MS'})}."
        )
    share = expected.outputs["rt_ms"].isna().mean()
    if is_timed.any() and not missed.any() and share * len(people) > _SURELY_MISSED:
        yield (
            f"no trial missed the deadline, though the model misses it in {share:.0%} of trials. "
            "If you removed the missed trials, put them back with an empty response. Otherwise "
            "the fit is biased."
        )


def of_misfits(misfits: Sequence[Misfit]) -> Iterator[str]:
    """One warning for all the features that the model cannot produce."""
    if misfits:
        advice = max((each.advice for each in misfits), key=lambda text: text.startswith("Try"))
        yield (
            f"{CANNOT_PRODUCE} these trials, so the intervals are less reliable. It does not "
            f"match the {'; the '.join(map(str, misfits))}. {advice}"
        )


def of_spikes(theirs: Sequence[Misfit], of_equations: Sequence[Misfit]) -> Iterator[str]:
    """What only the spikes miss, which tuning has failed to mend."""
    shared = {each.feature for each in of_equations}
    if own := [str(each) for each in theirs if each.feature not in shared]:
        yield (
            "the spiking network has misfits that the equations do not have: the "
            f"{'; the '.join(own)}. Try more neurons with {option('neurons')}, or another "
            f"{option('network_seed')}."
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
            missed = "; the ".join(f"{name} in {n} of them" for name, n in features.most_common())
            yield (
                f"{CANNOT_PRODUCE} the trials of {share}, so the population's estimate is less "
                f"reliable. It does not match the {missed}."
            )
        else:
            yield (
                f"{share} have a warning of the same kind. This is the warning for {member}: "
                f"{warning}"
            )
