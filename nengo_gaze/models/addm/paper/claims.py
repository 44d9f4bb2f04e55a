"""The paper's Figs 2 to 6, on the pairs of ratings in its odd-numbered trials."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np
from scipy.special import stdtrit

from nengo_gaze.models.addm.paper import imposed
from nengo_gaze.models.addm.parameters import (
    ATTENTIONAL,
    CENSORED,
    COMPLETED,
    MOVING_BARRIER,
    NO_BARRIER,
    VALUE_DRIVEN,
)
from nengo_gaze.models.choices import figures, measures, people
from nengo_gaze.models.choices.items import people as items
from nengo_gaze.models.choices.measures import PANELS, Behaviour, Estimate, mean_of
from nengo_gaze.models.choices.people import rms_claim, rms_error
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, of_kind

_REPEATS, _QUICK_REPEATS = 10, 1
_FEW_REPEATS = 3
_MISSES_OF_THREE = {"Reaction time (ms)": ("It is slower than these people.", 300, 480)}
"""Theta = 0 and the alternatives fail by a wide margin, which few trials show."""

_DEGREES_OF_FREEDOM = 38
_NO_DISCOUNT, _FULL_DISCOUNT = "theta = 1", "theta = 0"

_CUT_SHORT = (
    "A long look at a good item tends to reach the barrier, and so counts as a last fixation. "
    "The paper shows only people here."
)
_TOO_SHORT = "The paper draws from completed fixations, which are too short. Our default does not."
_FAINT = "It is about 0.02, which this many trials seldom tell from none."
_WEAK_BIAS = "The published parameters give about two thirds of people's bias."


def _behaviour(lab: Lab, repeats: int = _REPEATS, **params: Any) -> Behaviour:
    """With the paper's own sampling of fixations, unless ``params`` say otherwise."""
    repeats = _QUICK_REPEATS if lab.quick else repeats
    params = {"fixation_sampling": COMPLETED} | params
    run = lab.run(people.rating_pairs(), repeats, params, equations="variant" in params)
    return Behaviour(run.trials)


def _rivals(lab: Lab) -> dict[str, Behaviour]:
    return {
        _NO_DISCOUNT: _behaviour(lab, unfixated_discount=1),
        _FULL_DISCOUNT: _behaviour(lab, _FEW_REPEATS, unfixated_discount=0),
    }


def _present(claim: str, effect: Estimate) -> Claim:
    return Claim.effect(claim, "positive", *effect)


def _absent(claim: str, effect: Estimate) -> Claim:
    return dataclasses.replace(Claim.sampled(claim, 0.0, *effect, 0), kind="construction")


def _regression(claim: str, paper: float, p_value: float, found: Estimate) -> Claim:
    """The paper gives a P value for each of people's slopes, and with it their 95% margin."""
    margin = abs(paper) * np.divide(*stdtrit(_DEGREES_OF_FREEDOM, [0.025, p_value / 2]))
    return Claim.sampled(claim, paper, *found, margin)


def psychometrics(lab: Lab) -> Finding:
    """Fig. 2."""
    model, rivals = _behaviour(lab), _rivals(lab)
    claims = [
        rms_claim("2a", model),
        Claim.sampled("Share of best items chosen", 0.78, *measures.best_chosen(model), 0.025),
        *(
            Claim.trend(
                f"RMS error of choices, for the model and at {label}",
                "rises",
                [rms_error("2a", model), rms_error("2a", rival)],
            )
            for label, rival in rivals.items()
        ),
        rms_claim("2b", model),
        _regression("RT by gap (ms a rating)", -211, 1e-11, PANELS["2b"].slope(model)),
        _regression("Fixations by gap (a rating)", -0.171, 1e-15, PANELS["2c"].slope(model)),
        rms_claim("2c", model).missed(_TOO_SHORT, 0.45, 0.8),
    ]
    figure = figures.plot_panels(("2a", "2b", "2c"), {"model": model} | rivals, 3)
    return Finding("Fig 2", "Choices, reaction times and fixations by value.", figure, claims)


def fixations(lab: Lab) -> Finding:
    """Fig. 3."""
    model = _behaviour(lab)
    by_value, by_lead, by_gap = measures.middle_fixation_effects(model)
    first_at_best = mean_of(PANELS["3a"].points(model)["y"])
    value = _regression("Middle fixation by its value (ms a rating)", 6.4, 0.21, by_value)
    lead = _regression("Middle fixation by its lead (ms a rating)", 11.4, 0.0052, by_lead)
    claims = [
        *of_kind(
            "construction",
            [Claim.sampled("Share of first looks at the best", 0.5, *first_at_best, 0)],
        ),
        *of_kind(
            "prediction", [value.missed(_CUT_SHORT, -17, -3), lead.missed(_CUT_SHORT, -14, 2)]
        ),
        _regression("Middle fixation by gap (ms a rating)", -33.8, 1e-5, by_gap),
    ]
    caption = "Fixations are the model's input, but the barrier selects which ones are completed."
    figure = figures.plot_panels(("3a", "3b", "3c", "3d"), {"model": model}, 2)
    return Finding("Fig 3", caption, figure, claims)


def last_looks(lab: Lab) -> Finding:
    """Fig. 4."""
    model = _behaviour(lab)
    first, middle, last = measures.fixation_lengths(model)
    seen = PANELS["4b"].points(model)
    equal, worse = (mean_of(seen["y"][part] - 0.5) for part in (seen["x"] == 0, seen["x"] <= -3))
    predictions = [
        _present("Middle fixations outlast last ones (ms)", middle.minus(last)),
        _present("Last seen chosen, between equals: share over a half", equal),
        Claim.effect("The same, if it is worse by 3 or more", "negative", *worse),
        _present(
            "The other item's lead in dwell, by the length of the last fixation",
            PANELS["4c"].slope(model),
        ).missed(
            "With the published parameters the slope is near zero; people's is 0.1.", -0.1, 0.1
        ),
    ]
    claims = [
        _present("Middle fixations outlast first ones (ms)", middle.minus(first)),
        *of_kind("prediction", predictions),
    ]
    figure = figures.plot_panels(("4a", "4b", "4c"), {"model": model} | _rivals(lab), 3)
    return Finding("Fig 4", "The last fixation and the choice.", figure, claims)


def biases(lab: Lab) -> Finding:
    """Fig. 5."""
    model, blind = _behaviour(lab), _behaviour(lab, unfixated_discount=1)
    bias = measures.last_fixation_bias(model)
    predictions = [
        _present("Last-fixation bias", bias),
        people.bias_claim(model).missed(_WEAK_BIAS, 0.27, 0.41),
    ]
    controls = [
        _absent(f"Last-fixation bias at {_NO_DISCOUNT}", measures.last_fixation_bias(blind))
    ]
    effects = [
        ("5b", "Dwell-time bias (a second)"),
        ("5c", "Corrected dwell-time bias (a second)"),
    ]
    if not lab.quick:  # these are too small to show in few trials
        effects.append(("5e", "Corrected first-fixation bias (a second)"))
        habit = _present("Corrected bias from looking left first", measures.first_look_bias(model))
        predictions.append(habit.missed(_FAINT, 0, 0.03))
    for panel, name in effects:
        predictions.append(_present(name, PANELS[panel].slope(model, 1000)))
        controls.append(_absent(f"{name} at {_NO_DISCOUNT}", PANELS[panel].slope(blind, 1000)))
    names = ("5a", "5b", "5c", "5d", "5e", "5f")
    figure = figures.plot_panels(names, {"model": model, _NO_DISCOUNT: blind}, 3)
    caption = (
        "Gaze biases choice, unless both items count in full. "
        "In f, people are grouped by their habit, and the model's trials by their first look."
    )
    return Finding("Fig 5", caption, figure, [*of_kind("prediction", predictions), *controls])


def alternatives(lab: Lab) -> Finding:
    """Fig. 6."""
    models = {
        variant: _behaviour(lab, _FEW_REPEATS, variant=variant)
        for variant in (VALUE_DRIVEN, NO_BARRIER, MOVING_BARRIER)
    }
    driven, unbounded, moving = models.values()
    main = _behaviour(lab, _FEW_REPEATS, variant=ATTENTIONAL)
    bias, dwell = measures.last_fixation_bias, partial(PANELS["5b"].slope, per=1000)
    claims = [
        _present(f"{VALUE_DRIVEN}: dwell-time bias (a second)", dwell(driven)),
        _present(
            f"{VALUE_DRIVEN} fails: its fixations beyond the main model's",
            mean_of(driven.count).minus(mean_of(main.count)),
        ),
        _present(
            f"{NO_BARRIER} fails: the last-fixation bias that it lacks",
            bias(main).minus(bias(unbounded)),
        ),
        _present(f"{MOVING_BARRIER}: last-fixation bias", bias(moving)),
        _present(
            f"{MOVING_BARRIER} fails: the dwell-time bias that it lacks (a second)",
            dwell(main).minus(dwell(moving)),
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
    claims = [dataclasses.replace(c, backend="equations", kind="prediction") for c in claims]
    return Finding("Fig 6", caption, figures.plot_alternatives(panels, models), claims)


def censoring(lab: Lab) -> Finding:
    """Our default, which allows for the fixations that a choice cut short."""
    model = _behaviour(lab, fixation_sampling=CENSORED)
    claims = [
        *(rms_claim(panel, model) for panel in ("2a", "2b", "2c")),
        people.bias_claim(model).missed(_WEAK_BIAS, 0.32, 0.46),
    ]
    models = {CENSORED: model, COMPLETED: _behaviour(lab)}
    figure = figures.plot_panels(("2b", "2c", "4a"), models, 3, letters="abc")
    caption = "The lengths were fitted to the even trials. The other parameters are the paper's."
    return Finding("Censored fixations", caption, figure, claims)


def three_items(lab: Lab) -> Finding:
    """Krajbich and Rangel (2011), with the parameters and the looks of the study of pairs."""
    trials = lab.run(items.triples(600), n_items=3).trials
    claims, figure = items.against_three(trials, _MISSES_OF_THREE)
    caption = "The looks are drawn as for two items, and not from these people's own."
    return Finding("Three items", caption, figure, of_kind("prediction", claims))


EXPERIMENTS = (
    psychometrics,
    fixations,
    last_looks,
    biases,
    alternatives,
    censoring,
    imposed.viewing_times,
    imposed.value_signal,
    three_items,
)
