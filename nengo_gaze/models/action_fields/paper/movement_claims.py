"""Figs 3 to 7: competing targets, and competing effectors."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.models.action_fields.layout import EFFECTORS, SPACING_DEG
from nengo_gaze.models.action_fields.paper import designs, figures, measures
from nengo_gaze.models.action_fields.paper.measures import RECORDED, condition, example
from nengo_gaze.models.parts import verdicts
from nengo_gaze.models.parts.claims import Finding, Lab, Run

_PATHS = 12
_ACTIVE = 0.1
"""Activity above which a population counts as active: fifteen times that at rest."""

_PERSISTENCE_MISS = (
    "Noise and the hand's own drift often weaken one population first. Less noise and "
    "excitation keep both active, but let the sites' spacing bias a choice of equal targets."
)
_SPEED_MISS = (
    "Three targets share the field's activity, and settling among them takes longer than "
    "settling the effector and one of two targets."
)
_SIZE_MISS = (
    "Weaker inhibition between the motor fields slows a free choice more, but then the target "
    "is often settled before the effector, against Fig 6A."
)

_TIME_SIZE, _HEADING_SIZE = 2.07, 1.37
"""The least differences, in s.d., that give Fig 6's p < 1e-7 and 1e-4 with 20 trials each."""

_RAPID_RECORD = ("HAND_SPATIAL", "HAND_PLAN", "HAND")
_CHOICES = 900
"""Trials of Fig 6 for each cue. Fewer would not tell its differences from sampling."""


def rapid_reaches(lab: Lab) -> Finding:
    """Fig 3."""
    run = lab.run(designs.rapid(), 60, designs.RAPID, _RAPID_RECORD)
    one, two = condition(run.trials, "single"), condition(run.trials, "left_stays", "right_stays")
    figure, axes = style.panels(2, 3)
    for row, trials, name in ((axes[:3], one, "One target"), (axes[3:], two, "Two targets")):
        shown = example(trials, trials["condition"] != "left_stays")
        figures.plot_field(row[0], run, "HAND_SPATIAL", shown, f"{name}: spatial field")
        figures.plot_field(row[1], run, "HAND_PLAN", shown, f"{name}: motor field")
        figures.plot_paths(row[2], run, trials.index[:: len(trials) // _PATHS], name)
    arc = np.linspace(0, np.pi)
    axes[5].plot(designs.VANISH_CM * np.cos(arc), designs.VANISH_CM * np.sin(arc), "k--", lw=1)

    peaks = measures.peaks(run, "hand")
    moved = np.linalg.norm(run.recording["HAND"], axis=-1) >= designs.VANISH_CM
    at_cue = peaks[np.arange(len(peaks)), moved.argmax(axis=1)]
    claims = [
        verdicts.exceeds(
            "Peak activity 8 cm into the reach, with one target less with two",
            *(at_cue[trials.index].max(axis=1) for trials in (one, two)),
        ),
        verdicts.near(
            "Mean initial heading to one target (deg)",
            designs.PAIR[1],
            one["initial_heading_deg"],
            precision=1,  # the paper's sites are a degree apart
        ),
        verdicts.share_of(
            "Share of reaches that start nearer the middle than either target",
            0.95,
            measures.starts_between(run.trials),
        ),
        verdicts.always(
            "Share of reaches that end on the remaining target",
            measures.remaining_target(run.trials),
        ),
        verdicts.always(
            "Share of reaches in which both populations are active until one target vanishes",
            at_cue[two.index].min(axis=1) > _ACTIVE,
        ).missed(_PERSISTENCE_MISS, 0.45, 0.82),
    ]
    caption = "Rapid reaches. Of two targets, one vanishes as the hand crosses the dashed line."
    return Finding("Fig 3", caption, figure, claims)


def one_trial(run: Run, trial: int) -> Figure:
    """The spatial and motor fields of both effectors, with the movement."""
    figure, axes = style.panels(2, 3)
    for ax, name, unit in zip(axes[::3], EFFECTORS, measures.SPATIAL, strict=True):
        figures.plot_field(ax, run, unit, trial, f"{name.capitalize()} spatial field")
    figures.plot_motor_fields(axes[1::3], run, trial)
    figures.plot_paths(axes[2], run, [trial], "This trial")
    cued = run.trials.index[run.trials["cue"] == run.trials["cue"].iloc[trial]]
    figures.plot_paths(axes[5], run, cued[:_PATHS], "Trials with this cue")
    return figure


def late_cue(lab: Lab) -> Finding:
    """Fig 4."""
    table = designs.late_cue()
    run = lab.run(table, _PATHS, record=(*RECORDED, *measures.SPATIAL))
    trials = lab.run(table, 64 if lab.quick else 200).trials
    cue_step = int(table["cue_onset_ms"].iloc[0]) - 1
    alone = lab.run(table.iloc[:1], _PATHS, designs.RAPID, _RAPID_RECORD)
    eye, hand, unopposed = (
        measures.peaks(each, name)[:, cue_step].max(axis=1)
        for each, name in ((run, "eye"), (run, "hand"), (alone, "hand"))
    )
    claims = [
        verdicts.positive(
            f"Peak activity of the weaker effector at the cue, above {_ACTIVE:g}",
            min(eye, hand, key=np.mean) - _ACTIVE,
        ),
        verdicts.exceeds("Peak activity that the hand then loses to the eye", unopposed, hand),
    ]
    claims += [
        verdicts.always(
            f"Share of trials in which the cued {name} moves first",
            measures.obeyed(condition(trials, name)),
        )
        for name in EFFECTORS
    ]
    shown = example(run.trials, run.trials["cue"] == "hand")
    caption = "Both effectors plan for one target, until the cue asks for a reach."
    return Finding("Fig 4", caption, one_trial(run, shown), claims)


def free_and_cued(lab: Lab) -> Finding:
    """Figs 5 and 6, which share their trials."""
    table = designs.free_or_cued()
    run = lab.run(table, 80, record=RECORDED)
    trials = lab.run(table, _CHOICES).trials
    effector_step, side_step = measures.settling_steps(run)
    names = {"free": "Free choice", "cued": "Cued reach"}

    figure, axes = style.panels(3, 4, size=(3.7, 2.9))
    for row, (name, title) in zip(axes.reshape(3, 4), names.items(), strict=False):
        group = condition(run.trials, name)
        by_hand = group["effector"].isin(["hand"])
        figures.plot_motor_fields(row[:2], run, example(group, by_hand), f"{title}: ")
        figures.plot_paths(row[2], run, group.index[:_PATHS], title)
        _plot_populations(row[3], run, group[by_hand & group["target"].notna()], title)
    groups = {name: condition(trials, name) for name in names}
    reaches = {name: group[group["effector"].isin(["hand"])] for name, group in groups.items()}
    latencies = {name: group["rt_ms"] for name, group in reaches.items()}
    headings = {name: group["initial_heading_deg"].abs() for name, group in reaches.items()}
    figures.plot_bars(axes[8], latencies, "Reaction time (ms)", "Reaches")
    figures.plot_bars(axes[9], headings, "Initial heading off the middle (deg)", "Reaches")
    axes[9].axhline(designs.PAIR[1], color=style.GREY, linestyle="--", label="target")
    axes[9].set_ylim(0, 1.25 * designs.PAIR[1])
    style.legend(axes[9], loc="upper right")
    for ax, (name, title) in zip(axes[10:], names.items(), strict=True):
        at, cue_ms = condition(run.trials, name).index, table["cue_onset_ms"].iloc[0]
        ax.plot(effector_step[at] - cue_ms, side_step[at] - cue_ms, ".")
        ax.axline((100, 100), slope=1, color=style.GREY, linewidth=1)
        ax.set(xlabel="Effector settled (ms after cue)", ylabel="Target settled (ms)", title=title)

    free, cued = (condition(run.trials, name).index for name in names)
    settled = np.where(np.isfinite(effector_step), effector_step, np.nan)
    claims = [
        verdicts.share_of(
            f"{title}: share of trials that settle the effector before the target",
            0.9,
            (effector_step < side_step)[at],
        )
        for at, title in zip((free, cued), names.values(), strict=True)
    ]
    time, heading = "Reaction time", "Initial heading off the middle"
    claims += [
        verdicts.always(
            "Share of cued trials in which the hand moves first", measures.obeyed(groups["cued"])
        ),
        verdicts.exceeds(
            "Time to settle the effector (ms), free less cued", settled[free], settled[cued]
        ),
        verdicts.exceeds(f"{time} (ms), free less cued", *latencies.values()),
        verdicts.exceeds(f"{heading} (deg), free less cued", *headings.values()),
        verdicts.apart(f"{time}: that difference in s.d.", _TIME_SIZE, *latencies.values()).missed(
            _SIZE_MISS, 0.3, 1.0
        ),
        verdicts.apart(
            f"{heading}: that difference in s.d.", _HEADING_SIZE, *headings.values()
        ).missed(_SIZE_MISS, 0.05, 0.55),
    ]
    caption = "Two targets, and then a cue that leaves the effector free or asks for a reach."
    return Finding("Figs 5 and 6", caption, figure, claims)


def _plot_populations(ax: Any, run: Run, reaches: Any, title: str) -> None:
    """Figs 6A and 6B: mean activity for the chosen target and the other."""
    shown = (run.recording.time_ms >= 200) & (run.recording.time_ms <= 800)
    chosen = reaches["target"].to_numpy(dtype=int) - 1
    for name in EFFECTORS if len(reaches) else ():
        peaks = measures.peaks(run, name)[reaches.index][:, shown]
        for side, line, label in ((chosen, "-", "chosen"), (1 - chosen, "--", "other")):
            course = peaks[np.arange(len(peaks)), :, side].mean(axis=0)
            look = {"color": figures.COLOURS[name], "label": f"{name}, {label}"}
            ax.plot(run.recording.time_ms[shown], course, line, **look)
    ax.set(xlabel="Time (ms)", ylabel="Mean peak activity", title=title, ylim=(0, 1.05))
    style.legend(ax, loc="upper left")


def early_cue(lab: Lab) -> Finding:
    """Fig 7."""
    run = lab.run(designs.early_cue(), _PATHS, record=RECORDED)
    trials = lab.run(designs.early_cue(), 64 if lab.quick else 200).trials
    free = condition(lab.run(designs.free_or_cued(), _CHOICES).trials, "free")
    figure, axes = style.panels(1, 3)
    figures.plot_motor_fields(axes[:2], run, example(run.trials, run.trials["rt_ms"].notna()))
    figures.plot_paths(axes[2], run, run.trials.index, "Saccades")

    aim = trials["target"].astype(float).map(dict(enumerate(designs.TRIPLE, start=1)))
    claims = [
        verdicts.always("Share of trials in which the eye moves first", measures.obeyed(trials)),
        verdicts.always(
            "Share of saccades that start within a site's spacing of their target",
            (trials["initial_heading_deg"] - aim).abs().astype(float) < SPACING_DEG,
        ),
        verdicts.exceeds(
            "Reaction time (ms): a free choice of two targets less this choice of three",
            free["rt_ms"],
            trials["rt_ms"],
        ).missed(_SPEED_MISS, -50, 10),
    ]
    return Finding("Fig 7", "The cue for a saccade comes before three targets.", figure, claims)
