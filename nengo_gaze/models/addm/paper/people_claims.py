"""The model beside people, on the pairs of ratings as often as they saw them."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from nengo_gaze import style
from nengo_gaze.models.addm.paper.goodness import simulated
from nengo_gaze.models.addm.paper.imposed import BLIND
from nengo_gaze.models.choices import figures, measures, people
from nengo_gaze.models.choices.items import people as items
from nengo_gaze.models.choices.measures import PANELS, Behaviour, Estimate, mean_of
from nengo_gaze.models.choices.people import rms_claim, source
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, Null, of_kind

_TUNNEL_VISION = Null("the unseen item counts for nothing", {"unfixated_discount": 0})

_N_PEOPLE, _N_TRIALS, _N_STUDIES = 39, 95, 50
_LEAST_SHARE, _LEAST_MS = 0.05, 50
_LEAST_SLOPE = 0.05
"""Half of people's, in Fig. 4c."""
_LEAST_CORRELATION = 0.32
"""The least that 39 people would show, at P = 0.05."""

_CUT_SHORT = "A long look at a good item tends to reach the barrier, and so counts as a last one."
_WEAK_BIAS = "On the pairs that people saw, the published parameters give two thirds of their bias."
_POOLED = "People's slope comes from differences between them, and the model pools their looks."
_FAINT = "A first look adds only a few points to the chance of choosing its side."


def _behaviour(lab: Lab) -> Behaviour:
    return Behaviour(lab.run(people.rating_pairs(), 2 if lab.quick else 8).trials)


def _margin(slope: float, p_value: float) -> float:
    """The paper gives a P value for each of people's slopes, and with it their 95% margin."""
    return abs(slope) * np.divide(*stdtrit(_N_PEOPLE - 1, [0.025, p_value / 2]))


def _regression(claim: str, paper: float, p_value: float, found: Estimate) -> Claim:
    return Claim.sampled(claim, paper, *found, _margin(paper, p_value))


def choices(lab: Lab) -> Finding:
    """Fig. 2's people. The parameters and the looks were fitted to their other trials."""
    model = _behaviour(lab)
    claims = [
        *(rms_claim(panel, model) for panel in ("2a", "2b", "2c")),
        Claim.sampled("Share of best items chosen", 0.78, *measures.best_chosen(model), 0.025),
        _regression("RT by gap (ms a rating)", -211, 1e-11, PANELS["2b"].slope(model)),
        _regression("Fixations by gap (a rating)", -0.171, 1e-15, PANELS["2c"].slope(model)),
    ]
    figure = figures.plot_panels(("2a", "2b", "2c"), {"model": model}, 3)
    caption = "The lengths of looks allow for those that a choice cut short."
    return Finding("People's choices", caption, figure, claims, source("Fig. 2"))


def fixations(lab: Lab) -> Finding:
    """Figs 3 and 4a."""
    model = _behaviour(lab)
    by_value, by_lead, _ = measures.middle_fixation_effects(model)
    *_, by_gap = measures.middle_fixation_effects(simulated(lab))
    first, middle, last = measures.fixation_lengths(model)
    at_best = mean_of(PANELS["3a"].points(model)["y"])
    value = _regression("Middle fixation by its value (ms a rating)", 6.4, 0.21, by_value)
    # With room for our sampling too, no effect at all would pass.
    margin = round(_margin(11.4, 0.0052), 1)
    lead = Claim.near("Middle fixation by its lead (ms a rating)", 11.4, margin, by_lead.value)
    first_gap, last_gap = (
        Claim.effect(f"Middle fixations outlast {name} ones (ms)", "positive", *gap, _LEAST_MS)
        for name, gap in (("first", middle.minus(first)), ("last", middle.minus(last)))
    )
    claims = [
        *of_kind("prediction", [lead.missed(_CUT_SHORT, -20, -1)], null=BLIND),
        *of_kind("prediction", [last_gap], null=BLIND),
        *of_kind("weak", [value.missed(_CUT_SHORT, -25, -9)]),
        _regression(
            "Middle fixation by gap, as the paper samples (ms a rating)", -33.8, 1e-5, by_gap
        ),
        first_gap,
        *of_kind("construction", [Claim.sampled("First looks at the best", 0.5, *at_best, 0)]),
    ]
    caption = "Fixations are the model's input, but the barrier selects which ones are completed."
    figure = figures.plot_panels(("3b", "3c", "3d", "4a"), {"model": model}, 2, letters="abcd")
    return Finding("People's fixations", caption, figure, claims, source("Figs 3 and 4a"))


def gaze_and_choice(lab: Lab) -> Finding:
    """Figs 4b, 4c, and 5a to 5e. Each effect is counted by its number if people's is clear."""
    model = _behaviour(lab)
    seen = PANELS["4b"].points(model)
    worse = mean_of(0.5 - seen["y"][seen["x"] <= -3])
    effects = {
        "Last-fixation bias": measures.last_fixation_bias(model),
        "Corrected first-fixation bias (a second)": PANELS["5e"].slope(model, 1000),
        "Last seen refused if worse by 3 or more: share over a half": worse,
    }
    bias, first, refused = (
        Claim.effect(name, "positive", *effect, _LEAST_SHARE) for name, effect in effects.items()
    )
    catching_up = Claim.effect(
        "The other item's lead in dwell, by the length of the last fixation",
        "positive",
        *PANELS["4c"].slope(model),
        _LEAST_SLOPE,
    )
    predictions = [
        people.bias_claim(model).missed(_WEAK_BIAS, 0.32, 0.43),
        rms_claim("5c", model),
        first,
        catching_up.missed(_POOLED, -0.04, 0.04),
    ]
    claims = [
        *of_kind("prediction", predictions, null=BLIND),
        *of_kind("prediction", [refused], null=_TUNNEL_VISION),
        *of_kind("weak", [bias], null=BLIND),
    ]
    names = ("4b", "4c", "5a", "5b", "5c", "5e")
    figure = figures.plot_panels(names, {"model": model}, 3, letters="abcdef")
    caption = "The parameters were fitted to choices and times, and to no effect of gaze."
    return Finding("People's gaze and choice", caption, figure, claims, source("Figs 4 and 5"))


def over_subjects(lab: Lab) -> Finding:
    """Figs 5d and 5f, in simulated studies of 39 people who differ in where they look first."""
    model, rng = _behaviour(lab), np.random.default_rng(0)
    habits = np.interp(np.linspace(0, 1, _N_PEOPLE), *people.HABIT_QUANTILES)
    shape = (_N_STUDIES, _N_PEOPLE, _N_TRIALS)
    left_first = rng.random(shape) < habits[:, None]
    left, right = (np.flatnonzero(model.first == side) for side in (1, -1))
    rows = np.where(
        left_first, *(rng.choice(each if len(each) else [0], shape) for each in (left, right))
    )

    chose_left, first_s = model.chose_left.to_numpy()[rows], model.first_ms.to_numpy()[rows] / 1000
    chose_first = np.where(left_first, chose_left, 1 - chose_left)
    first_s -= first_s.mean(axis=2, keepdims=True)
    slopes = (first_s * chose_first).sum(axis=2) / (first_s**2).sum(axis=2)
    looked, chose = left_first.mean(axis=2), chose_left.mean(axis=2)
    correlations = pd.DataFrame(looked).corrwith(pd.DataFrame(chose), axis=1)

    habit = Claim.effect(
        "Correlation of looking left first with choosing left",
        "positive",
        *mean_of(correlations),
        _LEAST_CORRELATION,
    )
    first = Claim.effect(
        "First seen chosen, by that look's length: mean of people's slopes (a second)",
        "positive",
        *mean_of(pd.Series(slopes.mean(axis=1))),
        _LEAST_SHARE,
    )
    claims = [
        *of_kind("prediction", [habit.missed(_FAINT, -0.1, 0.25)], null=BLIND),
        *of_kind("weak", [first], null=BLIND),
    ]
    figure, axes = style.panels(1, 2)
    axes[0].plot(looked[0], chose[0], "o", color=style.MODEL)
    axes[0].set(xlabel="P(first look left)", ylabel="P(left chosen)", title="One simulated study")
    axes[1].hist(correlations.dropna(), np.arange(-0.4, 0.75, 0.1), color=style.MODEL)
    axes[1].axvline(people.HABIT_CORRELATION, color=style.PEOPLE, linestyle="--", label="people")
    axes[1].set(xlabel="Correlation", ylabel="Simulated studies")
    style.legend_above(axes[1])
    caption = f"Each person's {_N_TRIALS} trials are drawn from the model's, by their first look."
    return Finding("Over subjects", caption, figure, claims, source("Figs 5d and 5f"))


def three_items(lab: Lab) -> Finding:
    """Krajbich and Rangel (2011), with the parameters and the looks of the study of pairs."""
    trials = lab.run(items.triples(600), n_items=3).trials
    claims, figure = items.against_three(trials)
    caption = "The looks are drawn as for two items, and not from these people's own."
    claims = of_kind("prediction", claims, items.OF_THREE, BLIND)
    return Finding("Three items", caption, figure, claims)


EXPERIMENTS = (choices, fixations, gaze_and_choice, over_subjects, three_items)
