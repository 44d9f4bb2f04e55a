"""Experiments that the paper describes and does not show. No parameter was set on them."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.action_fields.layout import EFFECTORS
from nengo_gaze.models.action_fields.paper import designs, figures, measures
from nengo_gaze.models.action_fields.paper.measures import RECORDED, condition
from nengo_gaze.models.parts import verdicts
from nengo_gaze.models.parts.claims import Finding, Lab, of_kind

_PATHS = 12

_LATE_MISS = (
    "The first target's bump inhibits the rest of the motor field within 30 ms, and reward is "
    "too weak an input to overturn it."
)
_DISTRACTOR_MISS = (
    "Reward is a weak input beside the sight of a stimulus, so the distractor sometimes wins. "
    "That is rare in a reach, and common in a saccade, which leaves less time."
)
_DISTRACTOR_RANGES = {"eye": (0.45, 0.8), "hand": (0.88, 0.96)}


def moving_targets(lab: Lab) -> Finding:
    """The receding horizon of the Methods, which is there "to handle moving targets"."""
    run = lab.run(designs.moving(), 40 if lab.quick else 100, record=RECORDED)
    titles = {
        "jump": "Reach, target jumps",
        "drift": "Reach, target drifts",
        "saccade": "Saccade, target jumps",
    }
    figure, axes = style.panels(1, len(titles))
    claims = []
    for ax, (name, title) in zip(axes, titles.items(), strict=True):
        trials = condition(run.trials, name)
        figures.plot_paths(ax, run, trials.index[:_PATHS], title)
        claims.append(verdicts.always(f"{title}: share that touch it", trials["target"].notna()))
    caption = "The target moves to the right during the movement, from the grey disc to the ring."
    return Finding("Moving targets", caption, figure, of_kind("prediction", claims))


def late_targets(lab: Lab) -> Finding:
    """The "new prey" of the paper's architecture, which changes what is desirable in flight."""
    trials = lab.run(designs.late_target(), 32 if lab.quick else 120).trials
    won, delays = trials["target"].isin([2]), trials["target_2_delay_ms"]
    kinds = {name: trials["condition"] == name for name in ("better", "equal")}
    figure, (ax,) = style.panels(1, 1)
    for name, rows in kinds.items():
        style.plot_means(ax, delays[rows].map(designs.DELAYS_MS.index), won[rows], label=name)
    ax.set_xticks(range(len(designs.DELAYS_MS)), designs.DELAYS_MS)
    ax.set(xlabel="Delay of the second target (ms)", ylabel="Share of reaches to it")
    style.legend(ax)
    claims = [
        verdicts.exceeds(
            f"A target {delay} ms late: share of reaches that it gains by paying 3:1",
            *(won[rows & (delays == delay)] for rows in kinds.values()),
        ).missed(_LATE_MISS, -0.05, 0.1)
        for delay in designs.DELAYS_MS[2:]
    ]
    caption = "A second target appears before the hand starts, or while it moves."
    return Finding("Late targets", caption, figure, of_kind("prediction", claims))


def distractors(lab: Lab) -> Finding:
    """The extension that ends the text on Fig 3: rapid movements beside a worthless stimulus."""
    rapid = {"onset_threshold": designs.RAPID["onset_threshold"]}
    run = lab.run(designs.distractor(), 100, rapid, measures.POSITIONS)
    figure, axes = style.panels(1, len(EFFECTORS))
    claims = []
    for ax, name in zip(axes, EFFECTORS, strict=True):
        trials, title = condition(run.trials, name), name.capitalize()
        figures.plot_paths(ax, run, trials.index[:_PATHS], title)
        pull = trials["target_1_azimuth_deg"] - trials["initial_heading_deg"]
        ends = verdicts.always(f"{title}: share that end on the target", trials["target"].isin([1]))
        claims += [
            verdicts.positive(f"{title}: initial heading towards the distractor (deg)", pull),
            ends.missed(_DISTRACTOR_MISS, *_DISTRACTOR_RANGES[name]),
        ]
    caption = "Rapid movements to the right target. The left one is a distractor that pays nothing."
    return Finding("Distractors", caption, figure, of_kind("prediction", claims))


def eye_and_hand(lab: Lab) -> Finding:
    """Both cues, with the inhibition between the effectors of Eq 10 and without it."""
    table, repeats = designs.together(), 48 if lab.quick else 160
    rivals = lab.run(table, repeats).trials
    apart = lab.run(table, repeats, {"effector_inhibition": 0}).trials
    groups = {"Rivals": rivals, "No inhibition": apart}
    together = {name: _move_together(trials) for name, trials in groups.items()}
    same = apart["target"].astype(float) == apart["second_target"].astype(float)
    figure, axes = style.panels(1, 2, sharey=True)
    figures.plot_bars(axes[0], together, "Share of trials", "Both move at once")
    figures.plot_bars(axes[1], {"No inhibition": same}, "", "Both touch the same target")
    claim = "Share of trials in which one effector holds the other still until it has touched"
    checks = [
        verdicts.exceeds(
            "Gain in the share of trials in which both move at once, without that inhibition",
            together["No inhibition"],
            together["Rivals"],
        ),
        verdicts.half("Without it, share of trials in which they touch the same target", same),
    ]
    claims = [verdicts.always(claim, ~together["Rivals"]), *of_kind("check", checks)]
    caption = "Both cues and two equal targets. Only inhibition joins the eye's plan to the hand's."
    return Finding("Eye and hand together", caption, figure, claims)


def _move_together(trials: pd.DataFrame) -> pd.Series:
    contact = (trials["rt_ms"] + trials["movement_ms"]).astype(float).fillna(np.inf)
    return trials["second_rt_ms"].astype(float) < contact


def target_first(lab: Lab) -> Finding:
    """The Discussion: unequal values or costs may settle the target before the effector."""
    run = lab.run(designs.target_first(), 120, record=measures.PLANS)
    waiting = lab.run(designs.long_wait(), 24 if lab.quick else 100).trials
    effector_step, side_step = measures.settling_steps(run)
    reversed_order = pd.Series(side_step < effector_step)
    titles = {"equal": "Equal", "unequal": "Reward 3:1", "effort": "35 and 43 cm"}
    first = {
        title: reversed_order[condition(run.trials, name).index] for name, title in titles.items()
    }
    figure, axes = style.panels(1, 3)
    figures.plot_bars(axes[0], first, "Share with the target settled first")
    shown = measures.example(run.trials, run.trials["condition"] == "unequal")
    figures.plot_motor_fields(axes[1:], run, shown, "3:1, ")
    claims = [
        verdicts.exceeds(
            f"{title}: gain in the share of trials that settle the target before the effector",
            first[title],
            first["Equal"],
        )
        for title in list(first)[1:]
    ]
    obeyed = (waiting["rt_ms"].astype(float) > 0) & measures.obeyed(waiting)
    wait = verdicts.always("Share of trials that wait 1 s for the cue, and obey it", obeyed)
    caption = "Two targets come before a free cue. The left one is equal, pays more, or is nearer."
    claims = of_kind("prediction", claims) + of_kind("check", [wait])
    return Finding("The target before the effector", caption, figure, claims)
