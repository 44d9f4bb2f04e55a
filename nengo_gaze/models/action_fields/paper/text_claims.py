"""Experiments that the paper describes and does not show. No parameter was set on them."""

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.models.action_fields.layout import EFFECTORS
from nengo_gaze.models.action_fields.paper import designs, figures, measures, verdicts
from nengo_gaze.models.action_fields.paper.measures import RECORDED, condition
from nengo_gaze.models.claims import Finding, Lab, of_kind

_PATHS = 12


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
    trials = lab.run(designs.late_target(), 48 if lab.quick else 160).trials
    figure, axes = style.panels(1, len(designs.DELAYS_MS), sharey=True)
    claims = []
    for ax, delay in zip(axes, designs.DELAYS_MS, strict=True):
        group = trials[trials["target_2_delay_ms"] == delay]
        won = {name: condition(group, name)["target"].isin([2]) for name in ("equal", "better")}
        figures.plot_bars(ax, won, "Share of reaches to the late target", f"{delay} ms late")
        ax.set_ylim(0, 1)
        claim = f"A target {delay} ms late: share of reaches that it gains by paying 3:1"
        claims.append(verdicts.exceeds(claim, won["better"], won["equal"]))
    caption = "A second target appears before the hand starts, or while it moves."
    return Finding("Late targets", caption, figure, of_kind("prediction", claims))


def distractors(lab: Lab) -> Finding:
    """The extension that ends the text on Fig 3: rapid movements beside a worthless stimulus."""
    rapid = {"onset_threshold": designs.RAPID["onset_threshold"]}
    run = lab.run(designs.distractor(), 40 if lab.quick else 100, rapid, measures.POSITIONS)
    figure, axes = style.panels(1, len(EFFECTORS))
    claims = []
    for ax, name in zip(axes, EFFECTORS, strict=True):
        trials, title = condition(run.trials, name), name.capitalize()
        figures.plot_paths(ax, run, trials.index[:_PATHS], title)
        pull = trials["target_1_azimuth_deg"] - trials["initial_heading_deg"]
        claims += [
            verdicts.positive(f"{title}: initial heading towards the distractor (deg)", pull),
            verdicts.always(f"{title}: share that end on the target", trials["target"].isin([1])),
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
        verdicts.always("Without that inhibition, both move at once", together["No inhibition"]),
        verdicts.half("Share of those trials in which they touch the same target", same),
    ]
    claims = [verdicts.always(claim, ~together["Rivals"]), *of_kind("check", checks)]
    caption = "Both cues and two equal targets. Only inhibition joins the eye's plan to the hand's."
    return Finding("Eye and hand together", caption, figure, claims)


def _move_together(trials: pd.DataFrame) -> pd.Series:
    contact = (trials["rt_ms"] + trials["movement_ms"]).astype(float).fillna(np.inf)
    return trials["second_rt_ms"].astype(float) < contact


def target_first(lab: Lab) -> Finding:
    """The Discussion: unequal values or costs may settle the target before the effector."""
    run = lab.run(designs.target_first(), 60 if lab.quick else 100, record=RECORDED)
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
