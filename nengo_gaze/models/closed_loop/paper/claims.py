"""The paper's Fig. 1, and what opening the loop does to it."""

import numpy as np
import pandas as pd

from nengo_gaze.models.claims import Claim, Finding, Lab
from nengo_gaze.models.closed_loop.paper import analysis, designs, figures

_QUICK_REPEATS = 8
_OPEN_REPEATS, _QUICK_OPEN_REPEATS = 10, 2
"""Opening the loop has a large effect, which few trials show."""

_GAPS = (0, 1, 2, 4, 6, 10, 15)
_SLOPE_RANGE = (0.38, 0.60)
_SAMPLE_TRIALS = 32


def _measure(lab: Lab, repeats: int, **params: bool) -> pd.DataFrame:
    return analysis.measures(lab.run(designs.value_pairs(), repeats, params).trials)


def _paper_design(lab: Lab) -> pd.DataFrame:
    return _measure(lab, _QUICK_REPEATS if lab.quick else designs.REPEATS)


def maps(lab: Lab) -> Finding:
    """Fig. 1B."""
    measured = _paper_design(lab)
    by_side = measured.groupby(np.sign(measured["difference"]))[["chose_right", "look_right"]]
    claims = [
        Claim.trend(f"{what}, where right is worse, equal and better", "rises", means)
        for what, means in zip(
            ("Choices right", "Time right"), by_side.mean().T.values, strict=True
        )
    ]
    caption = "Choice and gaze for every pair of values."
    return Finding("Fig 1B", caption, figures.plot_maps(measured), claims)


def time_course(lab: Lab) -> Finding:
    """Fig. 1C."""
    table = pd.DataFrame({"left_value": [4], "right_value": [5]})
    run = lab.run(table, _SAMPLE_TRIALS, record=("decision", "gaze", "bias"))
    decision, gaze = (np.diff(run.recording[unit][:, -1])[:, 0] for unit in ("decision", "gaze"))
    agree = np.mean((decision > 0) == (gaze > 0))
    claim = Claim.at_least(
        "Share of trials in which the same side leads both pairs at the end", 0.7, agree
    )
    shown = int((run.trials["n_shifts"] > 0).to_numpy(bool).argmax())
    caption = "Values of 4 on the left and 5 on the right: the first trial with a gaze shift."
    return Finding("Fig 1C", caption, figures.plot_time_course(run.recording, shown), [claim])


def psychometrics(lab: Lab) -> Finding:
    """Fig. 1D."""
    measured = _paper_design(lab)
    looking = ", ".join(f"{each:.2f}" for each in analysis.fit_looking(measured))
    caption = (
        "Choices, looks and gaze shifts by value difference. The look-at-best fit has "
        f"a0, a1, beta0' and beta1' of {looking}, and the paper's {analysis.PAPER_LOOKING}. "
        "They trade off, so the curve is tested in their place."
    )
    claims = psychometric_claims(measured, slack=2 if lab.quick else 1)
    return Finding("Fig 1D", caption, figures.plot_against_paper(measured), claims)


def psychometric_claims(measured: pd.DataFrame, slack: float = 1) -> list[Claim]:
    """The claims about Fig. 1D. ``slack`` widens the tolerances of its curves, for few trials."""
    offset, slope = analysis.fit_choices(measured)
    paper_offset, paper_slope = analysis.PAPER_CHOICE
    low, high = _SLOPE_RANGE
    look_best = measured.groupby("gap")["look_best"].mean()
    unequal = measured[measured["gap"] > 0]
    return [
        Claim(
            "Side bias of choices (beta0)",
            paper_offset,
            f"within {0.15 * slack:g} of 0",
            float(offset),
            bool(abs(offset) <= 0.15 * slack),
        ),
        Claim(
            "Slope of choices (beta1)",
            paper_slope,
            f"{low} to {high}",
            float(slope),
            bool(low <= slope <= high),
        ),
        *(
            Claim.near(
                f"Share of time on the best, at a difference of {gap}",
                round(float(analysis.looking_curve(gap)), 3),
                0.06 * slack,
                look_best[gap],
            )
            for gap in _GAPS
        ),
        Claim.trend(
            "Shifts per trial, at differences of 0 to 2 and of 8 to 15",
            "falls",
            [
                measured["shifts"][measured["gap"].between(*gaps)].mean()
                for gaps in ((0, 2), (8, 15))
            ],
        ),
        Claim.at_least(
            "Share of shifts that go to the best",
            0.6,
            unequal["to_best"].sum() / max(unequal["shifts"].sum(), 1),
        ),
        Claim.at_least(
            "Share of choices that match the last look", 0.9, measured["chose_last_seen"].mean()
        ),
    ]


def open_loop(lab: Lab) -> Finding:
    """Not in the paper: what the feedback from gaze does."""
    repeats = _QUICK_OPEN_REPEATS if lab.quick else _OPEN_REPEATS
    loops = [_paper_design(lab), _measure(lab, repeats, open_loop=True)]
    slopes = [analysis.fit_choices(measured)[1] for measured in loops]
    shifts = [measured["shifts"][measured["gap"] <= 2].mean() for measured in loops]
    claims = [
        Claim.trend("Slope of choices (beta1), closed and open", "rises", slopes),
        Claim.trend("Shifts per trial at differences of 0 to 2, closed and open", "rises", shifts),
    ]
    caption = "Not in the paper. Feedback from gaze locks in an early lead, at a cost in accuracy."
    return Finding("Open loop", caption, figures.plot_loops(*loops), claims)


EXPERIMENTS = (maps, time_course, psychometrics, open_loop)
