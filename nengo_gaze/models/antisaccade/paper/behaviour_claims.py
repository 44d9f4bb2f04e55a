"""What the paper claims of reaction times and errors, with either drive."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.antisaccade.groups import PEOPLE, WITHIN_SUBJECT_SD_MS
from nengo_gaze.models.antisaccade.layout import SIDES
from nengo_gaze.models.antisaccade.paper.measures import errors, measures
from nengo_gaze.models.antisaccade.summary import plot_histograms
from nengo_gaze.models.parts.claims import STANDARD_ERRORS, Claim, Finding, Lab, of_kind

BOTH_SIDES = pd.DataFrame({"stimulus_side": SIDES})

_NAMES = ("correct reaction time (ms)", "error reaction time (ms)", "errors (%)")
_PAPER_S_MISS = (10, 7, 3.6)
"""The root-mean-square distance of the paper's own model from its ten groups (Fig. 5)."""

_SPREAD_PRECISION_MS = 1.5
_REPEATS = {"ramps": (1500, 300), "cortex": (500, 60)}
"""Trials for each side, in full and quick."""

_NARROW = "Four speeds fit three numbers first, and leave this distribution narrower than people's."
_NARROW_MS = {"ramps": ((37, 52), (28, 44)), "cortex": ((42, 56), (26, 46))}
_NEARLY_ALL = 95
_COMPROMISES = {
    "Group 7: correct reaction time (ms)": (235, 246),
    "Group 7: error reaction time (ms)": (178, 192),
}
_TOO_MANY = "Errors this early would be too many, so the fit draws both times together."


def run(lab: Lab, drive: str, share: float = 1, **params: float) -> pd.DataFrame:
    """Antisaccades to both sides. ``share`` scales the usual number of trials."""
    repeats = round(share * _REPEATS[drive][lab.quick])
    return lab.run(BOTH_SIDES, repeats, {"drive": drive, **params}).trials


def _sampled(prefix: str, *columns: Iterable[float]) -> list[Claim]:
    """A claim for each measure, from the columns that `Claim.sampled` takes."""
    rows = zip(_NAMES, *columns, strict=False)
    return [Claim.sampled(f"{prefix} {name}", *row) for name, *row in rows]


def average_subject(lab: Lab, drive: str) -> Finding:
    """The means of all 2,075 people."""
    trials = run(lab, drive, group=0)
    figure, axes = style.panels(1, 2, sharey=True)
    sides = [trials[trials["stimulus_side"] == side] for side in SIDES]
    for ax, side, part in zip(axes, SIDES, sides, strict=True):
        plot_histograms(ax, part)
        ax.set_xlabel(f"Reaction time, stimulus on the {side} (ms)")
    spreads = _sampled(
        "S.d. of the",
        WITHIN_SUBJECT_SD_MS,
        measures(trials, "std"),
        errors(trials, "std"),
        [_SPREAD_PRECISION_MS] * 2,
    )
    left, right = sides
    asymmetry = np.subtract(measures(left), measures(right)), np.hypot(errors(left), errors(right))
    corrected, late = 100 * trials["corrected"].astype(float), _late_errors(trials)
    least = round(_NEARLY_ALL - STANDARD_ERRORS * np.nan_to_num(corrected.sem()), 1)
    claims = [
        *_sampled("Mean", PEOPLE[0], measures(trials), errors(trials), _PAPER_S_MISS),
        *(
            claim.missed(_NARROW, *known)
            for claim, known in zip(spreads, _NARROW_MS[drive], strict=True)
        ),
        Claim.at_least(
            "Errors corrected, which the paper calls nearly all (%)", least, corrected.mean()
        ),
        Claim("Errors after a correct saccade, per 1,000 trials", 0, "under 1", late, late < 1),
        *of_kind("check", _sampled("Left minus right:", (0, 0, 0), *asymmetry, (1, 1, 0.1))),
    ]
    return Finding(f"Average subject, {drive}", _caption(trials, drive), figure, claims)


def _late_errors(trials: pd.DataFrame) -> float:
    return 1000 * float(trials["late_error"].astype(float).sum()) / len(trials)


def _caption(trials: pd.DataFrame, drive: str) -> str:
    return f"{len(trials):,} trials with drive={drive}. The inputs' speeds were fitted to people."


def ten_groups(lab: Lab, drive: str) -> Finding:
    """Figs 3 to 5."""
    figure, axes = style.panels(4, 4, size=(3.1, 2.4))
    numbers, measured, claims = list(range(1, len(PEOPLE))), [], []
    for ax, group in zip(axes, numbers, strict=False):
        trials = run(lab, drive, 1 if drive == "ramps" else 0.6, group=group)
        measured.append(measures(trials, "median"))
        error = errors(trials, "median")
        claims += _sampled(f"Group {group}:", PEOPLE[group], measured[-1], error, _PAPER_S_MISS)
        plot_histograms(ax, trials)
        ax.get_legend().remove()
        ax.set_title(f"Group {group}", fontsize="medium")
    style.legend(axes[0])

    for index, name in enumerate(_NAMES):
        people, model = np.array(PEOPLE)[1:, index], np.array(measured)[:, index]
        ax, name = axes[12 + index], f"median {name}" if index < 2 else name
        ax.plot(numbers, people, "s", color=style.PEOPLE, fillstyle="none", label="people")
        ax.plot(numbers, model, "o", color=style.MODEL, markersize=4, label="model")
        ax.set(
            xlabel="Group", xticks=numbers, ylabel=name.capitalize().replace(" reaction time", "")
        )
        style.legend_above(ax)
    if drive == "ramps":
        claims = [
            c.missed(_TOO_MANY, *_COMPROMISES[c.claim]) if c.claim in _COMPROMISES else c
            for c in claims
        ]
    for ax in axes[[10, 11, 15]]:
        ax.remove()
    caption = f"Times are medians. Each group has {_caption(trials, drive)}"
    return Finding(f"Figs 3 to 5, {drive}", caption, figure, claims)


def no_stop_signal(lab: Lab) -> Finding:
    """Lateral inhibition alone keeps an error from following a correct saccade."""
    cut = run(lab, "ramps", 0.3, crossed_weights=0)
    anti = run(lab, "ramps", 0.3)
    pro = lab.run(BOTH_SIDES.assign(task="pro"), len(anti) // 2, {"drive": "ramps"}).trials
    figure, axes = style.panels(1, 3, sharey=True)
    conditions = {"antisaccades": anti, "sides not linked": cut, "prosaccades": pro}
    for ax, (name, trials) in zip(axes, conditions.items(), strict=True):
        plot_histograms(ax, trials)
        ax.set_xlabel(f"Reaction time, {name} (ms)")
    late = _late_errors(cut)
    claims = [
        Claim(
            "With the weights between the sides cut, errors follow correct saccades (per 1,000)",
            "inhibition prevents them",
            "over 50",
            late,
            late > 50,
        ),
        Claim.trend(
            "Mean correct reaction time from prosaccades to antisaccades (ms)",
            "rises",
            [measures(trials).correct_ms for trials in (pro, anti)],
        ),
    ]
    caption = "The intact map, the map with no weights between its two sides, and prosaccades."
    return Finding("No stop signal", caption, figure, of_kind("check", claims))


def criterion(lab: Lab) -> Finding:
    """Fig. 6. The paper moves the criterion by about 50 Hz, and this is half of that."""
    usual = lab.parameters.criterion
    levels = (usual, min(usual + 25, 495))
    low, high = runs = [run(lab, "ramps", 4 if lab.quick else 1, criterion=each) for each in levels]
    figure, axes = style.panels(1, 2, sharey=True)
    for ax, level, trials in zip(axes, levels, runs, strict=True):
        plot_histograms(ax, trials)
        ax.set_xlabel(f"Reaction time, criterion {level:g} Hz (ms)")
    claims = [
        Claim.effect(
            f"A higher criterion raises the {name} of correct reaction times (ms)",
            "positive",
            measures(high, centre).correct_ms - measures(low, centre).correct_ms,
            np.hypot(errors(high, centre).correct_ms, errors(low, centre).correct_ms),
        )
        for centre, name in [("mean", "mean"), ("std", "s.d.")]
    ]
    caption = "The average subject, with nothing changed but the criterion."
    return Finding("Fig 6", caption, figure, of_kind("prediction", claims))


RAMPS, CORTEX = (
    (partial(average_subject, drive=drive), partial(ten_groups, drive=drive))
    for drive in ("ramps", "cortex")
)
