"""The calibrations: behaviour that the presets were tuned to, measured at other places."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.behaviour.paradigms.base import EXPRESS_MS, plot_cumulative, real
from nengo_gaze.behaviour.paradigms.stopping import ssrt
from nengo_gaze.models.colliculus.paper import designs, monkeys, predictions
from nengo_gaze.models.colliculus.paper.designs import (
    MONKEY,
    UNCONNECTED,
    around,
    between,
    median_error,
    median_near,
    on_target,
    place,
    polar,
    trials,
)
from nengo_gaze.models.parts import verdicts
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, Source, of_kind

_ECCENTRICITIES = (2, 4.5, 7, 11, 14, 24, 40)
_SHORT_GAIN, _ON_TARGET_DEG = 0.7, 1.5
_PRIORS = {0.05: 280, 0.25: 230, 0.5: 200, 0.95: 180}


def _times(by_name: Mapping[str, pd.Series]) -> Any:
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    for name, each in by_name.items():
        plot_cumulative(ax, each, name, {})
    style.legend(ax)
    return figure


def _step(lab: Lab, count: int = 192, **columns: Any) -> pd.DataFrame:
    return trials(lab, target=around(lab, count), **columns)


def accuracy(lab: Lab) -> Finding:
    """Targets all over the map. Each eccentricity has the same noise."""
    made = {size: trials(lab, target=around(lab, 48, size)) for size in _ECCENTRICITIES}
    errors = pd.DataFrame({size: (each["gain"] - 1).abs().fillna(1) for size, each in made.items()})
    times = pd.DataFrame({size: each["rt_ms"] for size, each in made.items()})
    scatter = np.median([each["gain"].dropna().to_numpy().std() for each in made.values()])
    shifts = times.sub(times[11], axis=0).median()
    claims = [
        Claim.at_most("Median error at the worst eccentricity", 0.1, errors.median().max()),
        between("Scatter of landings, as a share of the eccentricity", 0.04, 0.1, scatter),
        Claim.at_most("Range of latency from 4.5° to 14° (ms)", 15, np.ptp(shifts.loc[4.5:14])),
        Claim.at_most("Latency at 2°, less that at 11° (ms)", 50, shifts[2]),
    ]
    figure, axes = style.panels(1, 2)
    for ax, values, label in zip(
        axes, (100 * errors, times), ("Error (%)", "Reaction time (ms)"), strict=True
    ):
        long = values.melt()
        style.plot_means(ax, long["variable"], long["value"])
        ax.set(xlabel="Eccentricity (deg)", ylabel=label, ylim=(0, None))
    return Finding("Accuracy", "The first saccade to a light.", figure, of_kind("check", claims))


def gap_effect(lab: Lab) -> Finding:
    """The fixation light stays, goes as the target comes, or goes 200 ms before."""
    target = around(lab, 96)
    times = {
        "overlap": _step(lab, 96, overlap_ms=0)["rt_ms"],
        "step": _step(lab)["rt_ms"],
        "gap": _step(lab, 96, release_ms=-200)["rt_ms"],
        "monkey's step": trials(lab, MONKEY, target=target)["rt_ms"],
        "monkey's gap": trials(lab, MONKEY, target=target, release_ms=-200)["rt_ms"],
    }
    medians = [
        median_near(f"Median latency, {name} (ms)", known, times[name], 10)
        for name, known in zip(times, (250, 200, 150, 200, 140), strict=True)
    ]
    low, middle, high = times["step"].quantile([0.1, 0.5, 0.9])
    express = (times["overlap"] < EXPRESS_MS).mean()
    claims = [
        *medians[:3],
        Claim.at_least("Slow tail over fast tail, step", 1.2, (high - middle) / (middle - low)),
        Claim.at_most("Share of express saccades, overlap", 0.04, express),
        *of_kind("calibration", medians[3:], Source("cells", "Fischer and Boch (1983); not seen")),
    ]
    source = Source("people", "Saslow (1967); the figures are second-hand")
    return Finding("The gap effect", "Targets at 11°.", _times(times), claims, source)


def antisaccades(lab: Lab) -> Finding:
    """The young people of Plomecka and colleagues (2020), who are 66 ms slower in all."""
    # Errors are few, so a quick run needs as many trials as a full one.
    pro, anti = _step(lab)["rt_ms"], _step(lab, 288 * (3 if lab.quick else 1), role="away")
    correct, errors = on_target(anti, -1), on_target(anti)
    wrong = (real(anti["gain"]) > 0)[anti["rt_ms"].notna()]
    cost, lead = correct.median() - pro.median(), pro.median() - errors.median()
    claims = [
        verdicts.near("Share of errors", 0.091, wrong, 0.005),
        Claim.sampled(
            "Their time, less prosaccades' (ms)", 44, cost, median_error(correct, pro), 5
        ),
        Claim.effect(
            "Errors' lead on prosaccades (ms)", "positive", lead, median_error(errors), 10
        ),
        Claim.at_most(
            "Share of errors that are express", 0.5, (errors.dropna() < EXPRESS_MS).mean()
        ),
    ]
    figure = _times({"prosaccades": pro, "antisaccades": correct, "errors": errors})
    source = Source("people", "Plomecka and colleagues (2020); their trials were seen")
    return Finding(
        "Antisaccades", "The fixation light goes as the light comes.", figure, claims, source
    )


def stopping(lab: Lab) -> Finding:
    """People's stop-signal reaction time, and all of monkey Eu's behaviour."""
    human = pd.concat([_step(lab, ssd_ms=each) for each in (np.nan, 50, 85)], ignore_index=True)
    eu, delays = monkeys.EU, [np.nan, *monkeys.EU.failed]
    # Every delay gets the same random noise, so their sampling errors do not average out.
    # With only 96 trials at each, chance alone gives an RMS error of about 0.045.
    per_delay = 96 if lab.quick else 480
    made = [monkeys.stopping(lab, eu, 480 if np.isnan(ms) else per_delay, ms) for ms in delays]
    both, usual = pd.concat(made, ignore_index=True), made[0]["rt_ms"].fillna(monkeys.END_MS)
    failed = both["rt_ms"].notna().groupby(both["ssd_ms"].astype(float)).mean()
    rms = np.sqrt(np.mean((failed - pd.Series(eu.failed)) ** 2))
    gaps = np.sqrt(np.mean((usual.quantile(list(monkeys.QUANTILES)) - eu.times_ms) ** 2))
    widened = 1.7 if lab.quick else 1
    of_eu = [
        Claim.at_most("Eu's failed stops, RMS error", widened * monkeys.MOST_RMS, rms).of_number(),
        Claim.at_most("Eu's quantiles of time, RMS error (ms)", widened * 20, gaps).of_number(),
    ]
    stop_ms = ssrt(human["rt_ms"], human["ssd_ms"].astype(float))
    claims = [
        between("People's SSRT (ms)", 125, 145, stop_ms, median_error(_step(lab)["rt_ms"]) / 2),
        *of_kind("calibration", of_eu, monkeys.SOURCE),
    ]
    figure, axes = style.panels(1, 2)
    axes[0].plot(failed, "o-", label="model")
    axes[0].plot(pd.Series(eu.failed), "s--", color=style.PEOPLE, label="Eu")
    axes[0].set(xlabel="Stop-signal delay (ms)", ylabel="Share of failed stops", ylim=(0, 1))
    plot_cumulative(axes[1], usual, "model", {})
    axes[1].plot(eu.times_ms, 100 * np.array(monkeys.QUANTILES), "s", color=style.PEOPLE)
    style.legend(axes[0])
    source = Source("people", "Hanes and Carpenter (1999); the range is second-hand")
    return Finding("Stopping", "The circuit as fitted to monkey Eu.", figure, claims, source)


def distractors(lab: Lab) -> Finding:
    """Walker and colleagues (1997). The fixation light goes as both others come."""
    target, alone = around(lab, 96), _step(lab, 96)["rt_ms"]
    near, remote = (trials(lab, target=target, distractor=target * polar(1, a)) for a in (20, 180))
    turns = pd.Series(np.angle(near["gain"], deg=True))
    delay, haste = on_target(remote) - alone, near["rt_ms"] - alone
    pair = trials(lab, target=target, distractor=-target, distractor_role="look")
    chose = on_target(pair).notna() | on_target(pair, -1).notna()
    published = [
        between("Delay by one opposite (ms)", 20, 40, delay.median(), median_error(delay)),
        verdicts.share_of("Share that land toward one 20° round", 0.9, turns.between(1, 19)),
        between("Delay by that one (ms)", -10, 10, haste.median(), median_error(haste)),
    ]
    own = verdicts.share_of("Share that go to one of two opposite targets", 0.9, chose)
    claims = [
        *of_kind("calibration", published, null=UNCONNECTED),
        *of_kind("check", [own], null=UNCONNECTED),
    ]
    figure = _times({"alone": alone, "near": near["rt_ms"], "opposite": on_target(remote)})
    caption = "The distractor is as bright and as far out as the target."
    source = Source("people", "Walker and colleagues (1997); the figures are second-hand")
    return Finding("Walker and colleagues 1997", caption, figure, claims, source)


def prior_probability(lab: Lab) -> Finding:
    """Carpenter and Williams (1995): the target's side is more or less likely."""
    times = {
        prior: trials(lab, **designs.expecting(around(lab, 96), prior), end_ms=800)["rt_ms"]
        for prior in _PRIORS
    }
    claims = [
        median_near(f"Median latency at a probability of {prior:g} (ms)", known, times[prior], 5)
        for prior, known in _PRIORS.items()
    ]
    figure = _times({f"probability {prior:g}": each for prior, each in times.items()})
    source = Source("people", "Carpenter and Williams (1995); their digitised trials were seen")
    return Finding("Prior probability", "The rest is on the other side.", figure, claims, source)


def search(lab: Lab) -> Finding:
    """The times of the monkey of Purcell and colleagues (2010), in easy and hard search."""
    times, claims = {}, []
    for name, (similarity, known) in monkeys.SEARCHES.items():
        shown = designs.searching(around(lab, 96), similarity)
        times[name] = on_target(trials(lab, monkeys.SEARCHER, **shown))
        claims.append(median_near(f"Median time in {name} search (ms)", known, times[name], 10))
    source = Source("cells", "Purcell and colleagues (2010); their trials were seen")
    figure = _times(times)
    return Finding("Search", "One target among three distractors.", figure, claims, source)


def correction(lab: Lab) -> Finding:
    """Weak muscles make the first saccade fall short."""
    target = np.concatenate([around(lab, 24, size) for size in (12, 25)])
    params = {"saccade_gain": _SHORT_GAIN, "await_rest": True}
    run = designs.run(lab, params, {"trace": True}, target=target, end_ms=1600)
    gaze = run.gaze
    left = np.abs(gaze["azimuth_deg"] + 1j * gaze["elevation_deg"] - target[gaze["trial"]])
    ends = (place(run.trials, "gaze") - target).abs()
    claims = [
        verdicts.always("Share of trials with a further saccade", run.trials["n_saccades"] > 1),
        verdicts.share_of(
            f"Share that end within {_ON_TARGET_DEG}° of the target", 0.9, ends < _ON_TARGET_DEG
        ),
    ]
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    for _, own in left.groupby(gaze["trial"]):
        ax.plot(gaze["time_ms"][own.index], own, color=style.BLUE, alpha=0.3)
    ax.set(xlabel="Time (ms)", ylabel="Gaze's distance from the target (deg)")
    caption = f"Each saccade goes {_SHORT_GAIN:.0%} of the way that the burst asks for."
    return Finding("Corrective saccades", caption, figure, of_kind("check", claims))


EXPERIMENTS = (
    accuracy,
    gap_effect,
    antisaccades,
    stopping,
    distractors,
    prior_probability,
    search,
    correction,
    *predictions.EXPERIMENTS,
)
