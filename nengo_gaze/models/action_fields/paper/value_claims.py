"""Fig 10: how reward and effort bias a choice. And the main claims again, at other places."""

import numpy as np
import pandas as pd
from scipy.stats import ks_2samp

from nengo_gaze import style
from nengo_gaze.models.action_fields.paper import designs, figures, measures
from nengo_gaze.models.action_fields.paper.measures import RECORDED, condition, mean, share
from nengo_gaze.models.claims import Claim, Finding, Lab

OTHER_PAIRS = ((-70.0, -11.0), (-17.0, 52.0), (28.5, 85.0))

_SKEW_MISS = (
    "Equal targets balance each other until noise tips them, and the wait for that has a long "
    "tail. An onset threshold of 0.65 cuts the tail off, but then the better target is no sooner."
)


def _latencies(trials: pd.DataFrame) -> list[pd.Series]:
    return [trials["rt_ms"][trials["target"].isin([number])].astype(float) for number in (1, 2)]


def values(lab: Lab) -> Finding:
    """Fig 10, and the effort-based choice of its text."""
    trials = lab.run(designs.values(), 300 if lab.quick else 800).trials
    run = lab.run(designs.values().iloc[:2], 60 if lab.quick else 100, record=RECORDED)
    titles = {"equal": "Equal", "unequal": "Reward 3:1", "effort": "35 and 43 cm"}
    groups = {name: condition(trials, name) for name in titles}
    times = {name: group["rt_ms"].dropna().astype(float) for name, group in groups.items()}

    figure, axes = style.panels(2, 3)
    lefts = {titles[name]: group["target"].isin([1]) for name, group in groups.items()}
    figures.plot_bars(axes[0], lefts, "Share of reaches to the left")
    for name in ("equal", "unequal"):
        axes[1].hist(times[name], np.arange(50, 451, 10), histtype="step", label=titles[name])
    axes[1].set(xlabel="Reaction time (ms)", ylabel="Trials")
    style.legend(axes[1])
    for side, label in enumerate(("left", "right")):
        sides = [_latencies(group)[side] for group in groups.values()]
        places, errors = np.arange(3) + 0.35 * (side - 0.5), np.nan_to_num([s.sem() for s in sides])
        axes[2].bar(places, [*map(mean, sides)], 0.35, yerr=errors, capsize=3, label=label)
    axes[2].set_xticks(range(3), list(titles.values()))
    axes[2].set_ylabel("Reaction time (ms)")
    style.legend_above(axes[2])
    shown, peaks = run.recording.time_ms <= 350, measures.peaks(run, "hand")
    for ax, name in zip(axes[3:], ("equal", "unequal"), strict=False):
        course = peaks[condition(run.trials, name).index][:, shown].mean(axis=0)
        ax.plot(run.recording.time_ms[shown], course, label=["left", "right"])
        ax.set(xlabel="Time (ms)", ylabel="Mean peak activity", title=titles[name], ylim=(0, 1.05))
        style.legend(ax, loc="upper left")
    figures.plot_paths(axes[5], run, condition(run.trials, "unequal").index[:16], titles["unequal"])

    left = {name: share(group["target"], 1) for name, group in groups.items()}
    by_side = {name: [*map(mean, _latencies(group))] for name, group in groups.items()}
    answered = all(len(each) for each in times.values())
    differ = ks_2samp(times["equal"], times["unequal"]).pvalue if answered else np.nan
    late = peaks[condition(run.trials, "unequal").index][:, shown][:, -1].mean(axis=0)
    claims = [
        Claim.near("Share of reaches to the left of two equal targets", 0.5, 0.15, left["equal"]),
        Claim.at_least("Share of reaches to the better target, at 3:1", 0.85, left["unequal"]),
        Claim.trend(
            "Reaction time (ms) with equal rewards and at 3:1",
            "falls",
            [mean(times["equal"]), mean(times["unequal"])],
        ),
        Claim.near(
            "Difference in reaction time between two equal targets (ms)",
            0,
            20 if lab.quick else 12,
            by_side["equal"][0] - by_side["equal"][1],
        ),
        Claim.at_most("p that the two latency distributions are one", 0.05, differ),
        Claim.at_least("Skew of the latencies at 3:1", 0.5, times["unequal"].skew()),
        Claim.near(
            "Skew of the latencies with equal rewards", 0, 0.5, times["equal"].skew(), _SKEW_MISS
        ),
        Claim.trend("Mean activity for the better target and the worse, 300 ms on", "falls", late),
        Claim.at_least("Share of reaches to the nearer of two targets", 0.7, left["effort"]),
        Claim.trend(
            "Reaction time (ms) to the nearer target and the farther", "rises", by_side["effort"]
        ),
    ]
    if not lab.quick:  # which would have only a handful of reaches to the worse target
        claim = "Reaction time (ms) to the better target and the worse"
        claims.append(Claim.trend(claim, "rises", by_side["unequal"]))
    caption = "Reaches to two targets. The left one is equal, pays more, or is nearer."
    return Finding("Fig 10", caption, figure, claims)


def other_places(lab: Lab) -> Finding:
    """Pairs to one side, with the better or nearer target on the right, for eye and hand."""
    repeats, slack = (40, 0.07) if lab.quick else (120, 0.0)
    figure, axes = style.panels(1, len(OTHER_PAIRS), sharey=True)
    claims = []
    for ax, pair in zip(axes, OTHER_PAIRS, strict=True):
        kinds = {"equal": {}, "reward": {"reward": (1, 3)}, "effort": {"distance_cm": (38, 28)}}
        cued = {
            name: pd.concat([designs.row(pair, cue, **more) for cue in ("eye", "hand")])
            for name, more in kinds.items()
        }
        trials = lab.run(designs.table(**cued, free=designs.row(pair)), repeats).trials
        rapid = lab.run(designs.rapid(pair).iloc[1:], repeats // 2, designs.RAPID).trials
        groups = {name: condition(trials, name) for name in (*kinds, "free")}
        right = {name: group["target"].isin([2]) for name, group in groups.items()}
        where = f"At {pair[0]:g}° and {pair[1]:g}°"
        figures.plot_bars(ax, right, "Share of contacts on the right", where)
        ordered = condition(trials, *kinds)
        obeyed = np.mean(
            ordered["effector"].astype(object).fillna("") == ordered["cue"].astype(object)
        )
        times = [mean(groups[name]["rt_ms"]) for name in ("free", "equal", "reward")]
        claims += [
            Claim.at_least(f"{where}: the cued effector moves first", 0.95, obeyed),
            Claim.near(f"{where}: equal targets split", 0.5, 0.15 + slack, right["equal"].mean()),
            Claim.at_least(f"{where}: the better wins", 0.85 - slack, right["reward"].mean()),
            Claim.at_least(f"{where}: the nearer wins", 0.7 - slack, right["effort"].mean()),
            Claim.trend(f"{where}: reaction time (ms) free, cued, and at 3:1", "falls", times),
            Claim.at_least(
                f"{where}: rapid reaches start between", 0.7 - slack, measures.starts_between(rapid)
            ),
            Claim.at_least(
                f"{where}: and end on the remaining target", 0.9, measures.remaining_target(rapid)
            ),
        ]
    caption = "Places that no figure uses. The right target is equal, pays 3:1, or is 10 cm nearer."
    return Finding("Other places", caption, figure, claims)
