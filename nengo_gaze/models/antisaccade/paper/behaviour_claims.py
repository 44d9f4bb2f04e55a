"""What the paper claims of reaction times and errors, with either drive."""

from functools import partial

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.antisaccade.groups import PEOPLE, WITHIN_SUBJECT_SD_MS
from nengo_gaze.models.antisaccade.layout import SIDES
from nengo_gaze.models.antisaccade.paper.measures import measures
from nengo_gaze.models.antisaccade.summary import plot_histograms
from nengo_gaze.models.claims import Claim, Finding, Lab

BOTH_SIDES = pd.DataFrame({"stimulus_side": SIDES})

_NAMES = ("correct reaction time (ms)", "error reaction time (ms)", "errors (%)")
_TOLERANCES = np.array([15, 15, 5])
_REPEATS = {"ramps": (1500, 200), "cortex": (500, 60)}
"""Trials for each side, in full and quick."""

_QUICK_WIDENING = {"ramps": 2, "cortex": 3}

_FASTEST_CORTEX = (
    "The cortex takes some 40 ms to leave silence even at its largest conductance, "
    "so it cannot make the earliest errors of the fastest groups."
)


def _run(lab: Lab, drive: str, share: float = 1, **params: float) -> pd.DataFrame:
    repeats = round(share * _REPEATS[drive][lab.quick])
    return lab.run(BOTH_SIDES, repeats, {"drive": drive, **params}).trials


def _tolerances(lab: Lab, drive: str) -> list[int]:
    return (_TOLERANCES * (_QUICK_WIDENING[drive] if lab.quick else 1)).tolist()


def average_subject(lab: Lab, drive: str) -> Finding:
    """The means of all 2,075 people."""
    trials, tolerances = _run(lab, drive, group=0), _tolerances(lab, drive)
    figure, axes = style.panels(1, 2, sharey=True)
    sides = [trials[trials["stimulus_side"] == side] for side in SIDES]
    for ax, side, part in zip(axes, SIDES, sides, strict=True):
        plot_histograms(ax, part)
        ax.set_xlabel(f"Reaction time, stimulus on the {side} (ms)")
    left, right = map(measures, sides)
    spread = trials["rt_ms"].astype(float).groupby(trials["correct"].astype(float)).std()
    between_people = [each * (2 if lab.quick else 1) for each in (19, 27)]
    claims = [
        Claim.near(f"{statistic} {name}", paper, tolerance, measured)
        for statistic, *columns in [
            ("Mean", PEOPLE[0], tolerances, measures(trials)),
            ("Left minus right:", (0, 0, 0), tolerances, np.subtract(left, right)),
            ("S.d. of the", WITHIN_SUBJECT_SD_MS, between_people, spread.reindex([1.0, 0.0])),
        ]
        for name, paper, tolerance, measured in zip(_NAMES, *columns, strict=False)
    ]
    corrected = 100 * trials["corrected"].astype(float).mean()
    least, late = 80 if lab.quick else 90, _late_errors(trials)
    claims += [
        Claim(
            "Errors corrected (%)", "nearly all", f"{least} or more", corrected, corrected >= least
        ),
        Claim("Errors after a correct saccade, per 1,000 trials", 0, "under 1", late, late < 1),
    ]
    return Finding(f"Average subject, {drive}", _caption(trials, drive), figure, claims)


def _late_errors(trials: pd.DataFrame) -> float:
    return 1000 * float(trials["late_error"].astype(float).sum()) / len(trials)


def _caption(trials: pd.DataFrame, drive: str) -> str:
    return f"{len(trials):,} trials with drive={drive}. The inputs' speeds were fitted to people."


def ten_groups(lab: Lab, drive: str) -> Finding:
    """Figs 3 to 5."""
    figure, axes = style.panels(4, 4, size=(3.1, 2.4))
    numbers, measured = list(range(1, len(PEOPLE))), []
    for ax, group in zip(axes, numbers, strict=False):
        trials = _run(lab, drive, 1 if drive == "ramps" else 0.6, group=group)
        measured.append(measures(trials, "median"))
        plot_histograms(ax, trials)
        ax.get_legend().remove()
        ax.set_title(f"Group {group}", fontsize="medium")
    style.legend(axes[0])

    claims = []
    for index, (name, tolerance) in enumerate(zip(_NAMES, _tolerances(lab, drive), strict=True)):
        people, model = np.array(PEOPLE)[1:, index], np.array(measured)[:, index]
        ax, name = axes[12 + index], f"median {name}" if index < 2 else name
        ax.plot(numbers, people, "s", color=style.PEOPLE, fillstyle="none", label="people")
        ax.plot(numbers, model, "o", color=style.MODEL, markersize=4, label="model")
        ax.set(
            xlabel="Group", xticks=numbers, ylabel=name.capitalize().replace(" reaction time", "")
        )
        style.legend_above(ax)
        for group, paper, value in zip(numbers, people, model, strict=True):
            too_fast = drive == "cortex" and index == 1 and paper < 180
            reason = _FASTEST_CORTEX if too_fast else ""
            claims.append(Claim.near(f"Group {group}: {name}", paper, tolerance, value, reason))
    for ax in axes[[10, 11, 15]]:
        ax.remove()
    claims.sort(key=lambda claim: int(claim.claim.split()[1].rstrip(":")))
    return Finding(
        f"Figs 3 to 5, {drive}", f"Each group has {_caption(trials, drive)}", figure, claims
    )


def no_stop_signal(lab: Lab) -> Finding:
    """Lateral inhibition alone keeps an error from following a correct saccade."""
    cut = _run(lab, "ramps", 0.3, crossed_weights=0)
    anti = _run(lab, "ramps", 0.3)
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
    return Finding("No stop signal", caption, figure, claims)


RAMPS, CORTEX = (
    (partial(average_subject, drive=drive), partial(ten_groups, drive=drive))
    for drive in ("ramps", "cortex")
)
