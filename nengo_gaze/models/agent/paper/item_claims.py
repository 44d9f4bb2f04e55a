"""The agent in scenes of numbered items."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.agent.parameters import NINE_ITEMS
from nengo_gaze.models.choices import people as two
from nengo_gaze.models.choices.columns import SIDES, VALUES
from nengo_gaze.models.choices.figures import plot_panels
from nengo_gaze.models.choices.items import people
from nengo_gaze.models.choices.items.columns import names
from nengo_gaze.models.choices.items.plan import measures
from nengo_gaze.models.choices.measures import Behaviour, mean_of
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, Null, of_kind

_NO_REACH = {"await_reach": False}
_SIZES, _WITHIN = (9, 25), 0.15
_LEAST_SHARE, _LEAST_GROWTH = 0.1, {"Reaction time (ms)": 400, "Fixations": 1}

BLIND = Null("gaze and evidence are unlinked", {"unfixated_discount": 1, "feedback": 0})


def two_items(lab: Lab) -> Finding:
    """Krajbich's pairs, with the looks coming from the map."""
    pairs = two.rating_pairs()
    table = pairs.set_axis(names(2, "value"), axis=1)
    trials = lab.run(table, 1, _NO_REACH, n_items=2).trials
    sides = dict(enumerate(SIDES, 1))
    model = Behaviour(
        trials.rename(columns=dict(zip(table, VALUES, strict=True))).assign(
            choice=trials["chosen_item"].map(sides), last_fixation=trials["last_item"].map(sides)
        )
    )
    panels = ("2a", "2b", "2c")
    claims = [*(two.rms_claim(panel, model) for panel in panels), two.bias_claim(model)]
    caption = "The map's constants were set so that it behaves as the left-and-right agent does."
    return Finding(
        "Two items on the map",
        caption,
        plot_panels(panels, {"agent": model}, 3, letters="abc"),
        claims,
        two.source("Figs 2 and 5a"),
    )


def three_items(lab: Lab) -> Finding:
    """Krajbich and Rangel (2011), with nothing refitted."""
    trials = lab.run(people.triples(400), 1, _NO_REACH, n_items=3).trials
    claims, figure = people.against_three(trials)
    caption = "Other people in another experiment, with the parameters that were fitted to pairs."
    return Finding(
        "Three items", caption, figure, of_kind("prediction", claims, people.OF_THREE, BLIND)
    )


def shelves(lab: Lab) -> Finding:
    """Thomas, Molter and Krajbich (2021): fitted to nine items, and then given more."""
    found = {}
    for size in _SIZES:
        table = people.shelves(100 if size > _SIZES[0] else 400, size)
        trials = lab.run(table, 1, NINE_ITEMS | _NO_REACH, n_items=size).trials
        found[size] = pd.DataFrame(measures(trials, trials))
        found[size]["Share of items seen"] = found[size]["Items seen"] / size
    few, many = found[_SIZES[0]], found[_SIZES[-1]]
    claims = [
        Claim.near(f"{label}, with nine", value, round(_WITHIN * value, 2), few[label].mean())
        for label, value in people.NINE.items()
    ]
    # Plain addm, with no fit and no effect of gaze, gives all of these too.
    fewer = mean_of(many["Share of items seen"]).minus(mean_of(few["Share of items seen"]))
    trends = [
        Claim.effect("Share of items seen, with 25 against 9", "negative", *fewer, _LEAST_SHARE)
    ]
    for label, least in _LEAST_GROWTH.items():
        gain = mean_of(many[label].dropna()).minus(mean_of(few[label].dropna()))
        growth = np.log(many[label].mean() / few[label].mean()) / np.log(_SIZES[-1] / _SIZES[0])
        trends += [
            Claim.effect(f"{label}, with 25 items against 9", "positive", *gain, least),
            Claim.at_most(f"{label}, as a power of the number of items", 0.7, growth),
        ]
    figure, axes = style.panels(1, 3)
    every = pd.concat(found, names=["size", "trial"]).reset_index()
    for ax, label in zip(axes, ("Reaction time (ms)", "Fixations", "Items seen"), strict=True):
        style.plot_means(ax, every["size"], every[label], color=style.MODEL, label="agent")
        ax.plot(_SIZES[0], people.NINE[label], "s", color=style.PEOPLE, label="people")
        ax.set(xlabel="Items", ylabel=label, xticks=_SIZES, ylim=(0, None))
        style.legend_above(ax)
    caption = "One set of parameters, fitted to the other half of the trials with nine items."
    return Finding("Shelves", caption, figure, claims + of_kind("weak", trends), people.OF_NINE)


EXPERIMENTS = (two_items, three_items, shelves)
