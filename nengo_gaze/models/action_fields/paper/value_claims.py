"""Fig 10: how reward and effort bias a choice. And the main claims again, at other places."""

import numpy as np
import pandas as pd
from scipy.stats import ks_2samp

from nengo_gaze import style
from nengo_gaze.models.action_fields.paper import designs, figures, measures
from nengo_gaze.models.action_fields.paper.measures import RECORDED, condition, mean
from nengo_gaze.models.parts import verdicts
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, of_kind

OTHER_PAIRS = ((-70.0, -11.0), (-17.0, 52.0), (28.5, 85.0))

_SKEW_MISS = (
    "Equal targets balance each other until noise tips them, and the wait for that has a long "
    "tail. An onset threshold of 0.65 cuts the tail off, but then the better target is no sooner."
)

_SKEW_ERROR = (6 / 100) ** 0.5
"""Of the skew of the paper's 100 trials, were they normal."""


def _latencies(trials: pd.DataFrame) -> list[pd.Series]:
    return [trials["rt_ms"][trials["target"].isin([number])].astype(float) for number in (1, 2)]


def values(lab: Lab) -> Finding:
    """Fig 10, and the effort-based choice of its text."""
    trials = lab.run(designs.values(), 300 if lab.quick else 1200).trials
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

    left = {name: group["target"].isin([1]) for name, group in groups.items()}
    by_side = {name: _latencies(group) for name, group in groups.items()}
    answered = all(len(each) for each in times.values())
    differ = ks_2samp(times["equal"], times["unequal"]).pvalue if answered else np.nan
    late = peaks[condition(run.trials, "unequal").index][:, shown][:, -1]
    skew_error = (6 / len(groups["equal"])) ** 0.5
    claims = [
        verdicts.half("Share of reaches to the left of two equal targets", left["equal"]),
        verdicts.share_of("Share of reaches to the better target, at 3:1", 0.9, left["unequal"]),
        verdicts.exceeds(
            "Reaction time (ms) with equal rewards, less at 3:1", times["equal"], times["unequal"]
        ),
        verdicts.alike("Reaction time (ms) to one equal target less the other", *by_side["equal"]),
        Claim.at_most("p that the two latency distributions are one", 0.0131, differ),
        Claim.effect(
            "Skew of the latencies at 3:1", "positive", times["unequal"].skew(), skew_error
        ),
        Claim.sampled(
            "Skew of the latencies with equal rewards",
            0,
            times["equal"].skew(),
            skew_error,
            _SKEW_ERROR,
        ).missed(_SKEW_MISS, 0.9, 3.5),
        verdicts.positive(
            "Activity for the better target less the worse, 300 ms on", late[:, 0] - late[:, 1]
        ),
        verdicts.share_of("Share of reaches to the nearer of two targets", 0.78, left["effort"]),
    ]
    if not lab.quick:  # which would have only a handful of reaches to the loser
        # Distance delays a reach by only 5 to 13 ms, and few reaches go to the farther target.
        by_side["effort"] = _latencies(lab.run(designs.values().iloc[2:], 4800).trials)
        for name, words in {
            "unequal": "worse target less the better",
            "effort": "farther target less the nearer",
        }.items():
            winner, loser = by_side[name]
            claims.append(verdicts.exceeds(f"Reaction time (ms) to the {words}", loser, winner))
    caption = "Reaches to two targets. The left one is equal, pays more, or is nearer."
    return Finding("Fig 10", caption, figure, claims)


def other_places(lab: Lab) -> Finding:
    """Pairs to one side, with the better or nearer target on the right, for eye and hand."""
    repeats = 40 if lab.quick else 120
    figure, axes = style.panels(1, len(OTHER_PAIRS), sharey=True)
    claims, everywhere = [], []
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
        claims += [
            verdicts.always(
                f"{where}: the cued effector moves first",
                measures.obeyed(condition(trials, *kinds)),
            ),
            verdicts.half(f"{where}: equal targets split", right["equal"]),
            verdicts.share_of(f"{where}: the better wins", 0.9, right["reward"]),
            verdicts.share_of(f"{where}: the nearer wins", 0.8, right["effort"]),
            verdicts.share_of(
                f"{where}: rapid reaches start between", 0.8, measures.starts_between(rapid)
            ),
            verdicts.share_of(
                f"{where}: and end on the remaining target", 0.96, measures.remaining_target(rapid)
            ),
        ]
        late_cue = lab.run(designs.free_or_cued(pair), 2 * repeats).trials
        everywhere += [condition(trials, "equal", "reward"), late_cue]
    pooled = pd.concat(everywhere, ignore_index=True)
    for words, names in {
        "equal less 3:1": ("equal", "reward"),
        "free less cued": ("free", "cued"),
    }.items():
        times = [condition(pooled, name)["rt_ms"] for name in names]
        claims.append(verdicts.exceeds(f"At all three: reaction time (ms), {words}", *times))
    caption = "Places that no figure uses. The right target is equal, pays 3:1, or is 10 cm nearer."
    return Finding("Other places", caption, figure, of_kind("check", claims))
