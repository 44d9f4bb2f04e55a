"""The paper's Figs 2 to 6, on the pairs of ratings in its odd-numbered trials."""

import dataclasses
from typing import Any

from nengo_gaze.models.addm.parameters import MOVING_BARRIER, NO_BARRIER, VALUE_DRIVEN
from nengo_gaze.models.choices import figures, measures, people
from nengo_gaze.models.choices.measures import PANELS, Behaviour, Estimate
from nengo_gaze.models.choices.people import rms_error
from nengo_gaze.models.claims import Claim, Finding, Lab

MOST_CHOICE_RMS, MOST_RT_RMS, LEAST_LAST_FIXATION_BIAS = 0.04, 250, 0.28

_REPEATS, _QUICK_REPEATS = 10, 1
_FEW_REPEATS = 3
"""Theta = 0 and the alternatives fail by a wide margin, which few trials show."""

_NO_DISCOUNT, _FULL_DISCOUNT = "theta = 1", "theta = 0"

_CUT_SHORT = (
    "A long look at a good item tends to reach the barrier, and so counts as a last fixation. "
    "The paper shows only people here."
)


def _behaviour(lab: Lab, repeats: int = _REPEATS, **params: Any) -> Behaviour:
    repeats = _QUICK_REPEATS if lab.quick else repeats
    run = lab.run(people.rating_pairs(), repeats, params, equations="variant" in params)
    return Behaviour(run.trials)


def _rivals(lab: Lab) -> dict[str, Behaviour]:
    return {
        _NO_DISCOUNT: _behaviour(lab, unfixated_discount=1),
        _FULL_DISCOUNT: _behaviour(lab, _FEW_REPEATS, unfixated_discount=0),
    }


def _slack(lab: Lab) -> float:
    return 2 if lab.quick else 1


def _present(claim: str, effect: Estimate, known_miss: str = "") -> Claim:
    tolerance = f"above {2 * effect.error:.2g} (2 s.e.)"
    holds = bool(effect.value > 2 * effect.error)
    return Claim(claim, "positive", tolerance, float(effect.value), holds, known_miss)


def _absent(claim: str, effect: Estimate) -> Claim:
    tolerance = f"{3 * effect.error:.2g} (3 s.e.)"
    return Claim(
        claim, 0.0, tolerance, float(effect.value), bool(abs(effect.value) <= 3 * effect.error)
    )


def psychometrics(lab: Lab) -> Finding:
    """Fig. 2."""
    model, rivals, slack = _behaviour(lab), _rivals(lab), _slack(lab)
    choice_rms = rms_error("2a", model)
    claims = [
        Claim.at_most("RMS error of choices", MOST_CHOICE_RMS * slack, choice_rms),
        Claim.near("Share of best items chosen", 0.78, 0.03 * slack, measures.best_chosen(model)),
        *(
            Claim.trend(
                f"RMS error of choices, for the model and at {label}",
                "rises",
                [choice_rms, rms_error("2a", rival)],
            )
            for label, rival in rivals.items()
        ),
        Claim.at_most("RMS error of RT (ms)", MOST_RT_RMS * slack, rms_error("2b", model)),
        Claim.near("RT by gap (ms a rating)", -211, 50 * slack, PANELS["2b"].slope(model).value),
        Claim.near(
            "Fixations by gap (a rating)", -0.171, 0.07 * slack, PANELS["2c"].slope(model).value
        ),
        Claim.at_most(
            "RMS error of the number of fixations",
            0.3,
            rms_error("2c", model),
            known_miss="With the published parameters the model makes more fixations than people.",
        ),
    ]
    figure = figures.plot_panels(("2a", "2b", "2c"), {"model": model} | rivals, 3)
    return Finding("Fig 2", "Choices, reaction times and fixations by value.", figure, claims)


def fixations(lab: Lab) -> Finding:
    """Fig. 3."""
    model, slack = _behaviour(lab), _slack(lab)
    by_value, by_lead, by_gap = measures.middle_fixation_effects(model)
    first_at_best = PANELS["3a"].points(model)["y"].mean()
    claims = [
        Claim.near("Share of first looks at the best", 0.5, 0.025 * slack, first_at_best),
        Claim.near("Middle fixation by its value (ms a rating)", 6.4, 10, by_value, _CUT_SHORT),
        Claim.near("Middle fixation by its lead (ms a rating)", 11.4, 8, by_lead, _CUT_SHORT),
        Claim.near("Middle fixation by gap (ms a rating)", -33.8, 15 * slack, by_gap),
    ]
    caption = "Fixations are the model's input, but the barrier selects which ones are completed."
    figure = figures.plot_panels(("3a", "3b", "3c", "3d"), {"model": model}, 2)
    return Finding("Fig 3", caption, figure, claims)


def last_looks(lab: Lab) -> Finding:
    """Fig. 4."""
    model = _behaviour(lab)
    first, middle, last = PANELS["4a"].curve(model)["mean"].reindex(range(3))
    seen = PANELS["4b"].points(model)
    claims = [
        Claim.trend("Length of first and of middle fixations (ms)", "rises", [first, middle]),
        Claim.trend("Length of middle and of last fixations (ms)", "falls", [middle, last]),
        Claim.at_least("Last seen chosen, between equals", 0.55, seen["y"][seen["x"] == 0].mean()),
        Claim.at_most(
            "Last seen chosen, if worse by 3 or more", 0.45, seen["y"][seen["x"] <= -3].mean()
        ),
        _present(
            "The other item's lead in dwell, by the length of the last fixation",
            PANELS["4c"].slope(model),
            known_miss="With the published parameters the slope is near zero; people's is 0.1.",
        ),
    ]
    figure = figures.plot_panels(("4a", "4b", "4c"), {"model": model} | _rivals(lab), 3)
    return Finding("Fig 4", "The last fixation and the choice.", figure, claims)


def biases(lab: Lab) -> Finding:
    """Fig. 5."""
    model, blind = _behaviour(lab), _behaviour(lab, unfixated_discount=1)
    bias = measures.last_fixation_bias(model).value
    claims = [
        Claim.at_least("Last-fixation bias", LEAST_LAST_FIXATION_BIAS / _slack(lab), bias),
        Claim.near(
            "Last-fixation bias, against people's",
            people.LAST_FIXATION_BIAS,
            0.06,
            bias,
            known_miss="The published parameters give about 60% of people's bias.",
        ),
        _absent(f"Last-fixation bias at {_NO_DISCOUNT}", measures.last_fixation_bias(blind)),
    ]
    effects = [
        ("5b", "Dwell-time bias (a second)"),
        ("5c", "Corrected dwell-time bias (a second)"),
    ]
    if not lab.quick:  # these are too small to show in few trials
        effects.append(("5e", "Corrected first-fixation bias (a second)"))
        habit = measures.first_look_bias(model)
        name = f"Corrected bias from looking left first (s.e. {habit.error:.1g})"
        claims.append(Claim.at_least(name, 0, habit.value))
    for panel, name in effects:
        claims.append(_present(name, PANELS[panel].slope(model, 1000)))
        claims.append(_absent(f"{name} at {_NO_DISCOUNT}", PANELS[panel].slope(blind, 1000)))
    names = ("5a", "5b", "5c", "5d", "5e", "5f")
    figure = figures.plot_panels(names, {"model": model, _NO_DISCOUNT: blind}, 3)
    caption = (
        "Gaze biases choice, unless both items count in full. "
        "In f, people are grouped by their habit, and the model's trials by their first look."
    )
    return Finding("Fig 5", caption, figure, claims)


def alternatives(lab: Lab) -> Finding:
    """Fig. 6."""
    models = {
        variant: _behaviour(lab, _FEW_REPEATS, variant=variant)
        for variant in (VALUE_DRIVEN, NO_BARRIER, MOVING_BARRIER)
    }
    driven, unbounded, moving = models.values()
    claims = [
        _present(f"{VALUE_DRIVEN}: dwell-time bias (a second)", PANELS["5b"].slope(driven, 1000)),
        Claim.at_least(
            f"{VALUE_DRIVEN} fails: its fixations, as a multiple of people's",
            2,
            (PANELS["2c"].curve(driven)["mean"] / people.curve("2c")["mean"]).mean(),
        ),
        Claim.at_most(
            f"{NO_BARRIER} fails: its last-fixation bias",
            LEAST_LAST_FIXATION_BIAS / 2,
            measures.last_fixation_bias(unbounded).value,
        ),
        Claim.at_least(
            f"{MOVING_BARRIER}: last-fixation bias",
            LEAST_LAST_FIXATION_BIAS / _slack(lab),
            measures.last_fixation_bias(moving).value,
        ),
        Claim.at_most(
            f"{MOVING_BARRIER} fails: its dwell-time bias (a second)",
            0,
            PANELS["5b"].slope(moving, 1000).value,
        ),
    ]
    panels = [
        ("5b", VALUE_DRIVEN),
        ("2c", VALUE_DRIVEN),
        ("5a", NO_BARRIER),
        ("4c", NO_BARRIER),
        ("5b", MOVING_BARRIER),
        ("4b", MOVING_BARRIER),
    ]
    caption = (
        "How each alternative fails. They run as equations alone. Panel d does not count against "
        "its model, since the main one is as flat in Fig 4c. Panel f is not in the paper."
    )
    claims = [dataclasses.replace(claim, backend="equations") for claim in claims]
    return Finding("Fig 6", caption, figures.plot_alternatives(panels, models), claims)


EXPERIMENTS = (psychometrics, fixations, last_looks, biases, alternatives)
