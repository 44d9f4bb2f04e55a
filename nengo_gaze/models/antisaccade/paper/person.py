"""One person's whole distributions, which the paper prints only as figures for its groups.

We computed these summaries from the example subject of SERIA (Aponte and colleagues, 2017).
"""

import pandas as pd
from scipy.stats import norm, qmc

from nengo_gaze import style
from nengo_gaze.models.antisaccade import groups
from nengo_gaze.models.antisaccade.layout import BINS_MS, SIDES
from nengo_gaze.models.antisaccade.paper.measures import chi_square, errors, measures, times
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, of_kind
from nengo_gaze.process import Array

ANTISACCADES = (297.0, 228.0, 32.4)
"""Median correct and error reaction time in ms, and errors in percent."""

SLOPES = (0.394, 0.17, 0.451, 0.201)
"""Fitted to `ANTISACCADES` alone, as a group's are."""

COUNTS = {
    "correct": (*[0] * 6, 2, 8, 30, 37, 25, 24, 19, 16, 7, 12, 4, 2, 1, 4, 1, 3, 2, 1, 1, 0),
    "error": (1, 0, 0, 2, 6, 20, 15, 8, 8, 9, 8, 7, 4, 4, 1, 0, 0, 0, 1, 1, *[0] * 6),
}
"""Antisaccade trials in each of `BINS_MS`."""

_PRO_MS, _PRO_ERRORS = (214.0, 6.0), (7.7, 3.0)
"""The median of correct prosaccades and the errors in percent, each with its 95% margin."""

_LATE_ERRORS = "The person makes many late errors, by when the model's plan has all but won."
_SURE_RULE = "The instruction reaches the rule's neurons without noise, and they never mistake it."


def _design(size: int) -> pd.DataFrame:
    normal: Array = norm.ppf(qmc.Sobol(2, seed=2).random(size))
    means, deviations = pd.Series(SLOPES).to_numpy().reshape(2, 2).T
    slopes = groups.speeds("ramps", means, deviations, normal)
    table = pd.DataFrame(slopes, columns=["reactive_slope", "planned_slope"])
    return table.assign(stimulus_side=SIDES * (size // 2))


def distributions(lab: Lab) -> Finding:
    """The paper's chi-square test, and the prosaccades that the same speeds give."""
    table = _design(1024 if lab.quick else 4096)
    anti, pro = (
        lab.run(table.assign(task=task), 1, {"drive": "ramps"}).trials for task in ("anti", "pro")
    )
    figure, axes = style.panels(1, 2, sharey=True)
    claims = []
    for ax, (name, counts) in zip(axes, COUNTS.items(), strict=True):
        model = times(anti, name == "correct")
        statistic, limit = chi_square(model, counts)
        claim = Claim.at_most(f"χ² of {name} reaction times", round(limit, 2), statistic)
        claims.append(claim.missed(_LATE_ERRORS, 50, 150) if name == "error" else claim)
        shares = pd.Series(100 / max(len(model), 1), range(len(model)))
        ax.hist(model, BINS_MS, weights=shares, color=style.MODEL, alpha=0.5, label="model")
        people = [100 * count / sum(counts) for count in counts]
        ax.stairs(people, BINS_MS, color=style.PEOPLE, label="the person")
        ax.set(xlabel=f"{name.capitalize()} reaction time (ms)", ylabel="Responses (%)")
        style.legend_above(ax)

    found, error = measures(pro, "median"), errors(pro, "median")
    claims += [
        Claim.sampled(
            "Median prosaccade (ms)", _PRO_MS[0], found.correct_ms, error.correct_ms, _PRO_MS[1]
        ),
        Claim.sampled(
            "Errors on prosaccades (%)",
            _PRO_ERRORS[0],
            found.error_percent,
            error.error_percent,
            _PRO_ERRORS[1],
        ).missed(_SURE_RULE, 0, 1),
    ]
    caption = (
        "The speeds were fitted to this person's two median antisaccade times and share of errors. "
        "The shapes of the distributions and the prosaccades were not."
    )
    return Finding("One person's distributions", caption, figure, of_kind("prediction", claims))
