"""Predictions about behaviour. Their limits and null models were committed before they were run."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import find_peaks
from scipy.stats import gaussian_kde

from nengo_gaze import style
from nengo_gaze.behaviour.paradigms.base import EXPRESS_MS, plot_curve, plot_times, real
from nengo_gaze.behaviour.paradigms.stopping import transition_ms
from nengo_gaze.models.colliculus.paper import designs, monkeys
from nengo_gaze.models.colliculus.paper.designs import UNCONNECTED, around, on_target, trials
from nengo_gaze.models.parts import verdicts
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, Null, Source, of_kind
from nengo_gaze.tasks import Light, Task

NO_TRANSIENT = Null("no response to onsets", {"onset_drive": 0})
NO_EXPECTATION = Null("no effect of expectation", {"expectation_gain": 0})
_SLOW_STOP = Null("slow hold cells", {"hold_time": 0.15})
_NO_DELAYS = Null("no delays", {"visual_delay": 0, "feature_delay": 0})
_NARROW = Null("narrow bumps", {"visual_width": 0.25})
_NO_MEMORY = Null("no inhibition of return", {"ior_gain": 0})

_HELD_DOWN = "NIGRA keeps a remote flash from firing the map, so it inhibits the target but little."
_SLOW_REVERSAL = "The reversed plan must first overcome the plan to look at the light."
_FORGOTTEN = "What one light leaves in IOR has faded before the eye is called back."

_SINCE_MS, _SMOOTHING_MS = np.arange(0, 251), 7


def _second_hand(paper: str) -> Source:
    return Source("people", f"{paper}; the figures are second-hand")


def _density(times: pd.Series) -> np.ndarray:
    """Saccades for each trial and millisecond, at `_SINCE_MS`."""
    apart = (_SINCE_MS[:, None] - times.dropna().to_numpy()) / _SMOOTHING_MS
    return np.exp(-0.5 * apart**2).sum(axis=1) / (np.sqrt(2 * np.pi) * _SMOOTHING_MS * len(times))


def _dip(usual: pd.Series, disturbed: pd.Series) -> tuple[pd.Series, Any]:
    """The share of saccades that are missing at each time after an event, and its figure."""
    expected, found = _density(usual), _density(disturbed)
    missing = pd.Series(1 - found / np.maximum(expected, 1e-9), _SINCE_MS)
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    ax.plot(_SINCE_MS, 100 * np.column_stack([expected, found]), label=["without", "with"])
    ax.set(xlabel="Time from the light's onset (ms)", ylabel="Saccades (% of trials per ms)")
    style.legend(ax)
    return missing.where(expected > 0.1 * expected.max()), figure


def _first(times: pd.Series) -> float:
    """The first time at which something is so."""
    return float(times.idxmax()) if times.any() else np.nan


def flash(lab: Lab) -> Finding:
    """A light flashes for 30 ms opposite the target, at one of several times."""
    target = around(lab, 720)
    on_ms = np.resize([90, 120, 150, 180], len(target))
    shown = {"distractor": -target, "distractor_on_ms": on_ms, "distractor_off_ms": on_ms + 30}
    usual, flashed = (
        trials(lab, target=target, overlap_ms=0, end_ms=450, **each)["rt_ms"] - on_ms
        for each in ({}, shown)
    )
    missing, figure = _dip(usual, flashed)
    depth = Claim.at_least("Share of saccades missing at the dip", 0.3, missing.loc[40:160].max())
    claims = [depth.missed(_HELD_DOWN, 0, 0.27)]
    source = _second_hand("Reingold and Stampe (2002); Walker and Benson (2013)")
    claims = of_kind("prediction", claims, null=UNCONNECTED)
    return Finding("A flash", "The fixation light stays on.", figure, claims, source)


def stopping_x(lab: Lab) -> list[Finding]:
    """Monkey X, to whose trials with a stop signal nothing was fitted."""
    x, count = monkeys.X, 240
    usual = monkeys.stopping(lab, x, count)["rt_ms"]
    stops = {ssd: monkeys.stopping(lab, x, count, ssd)["rt_ms"] for ssd in x.failed}
    failed = pd.Series({ssd: each.notna().mean() for ssd, each in stops.items()})
    rms = np.sqrt(np.mean((failed - pd.Series(x.failed)) ** 2))
    function = Claim.at_most("RMS error of X's failed stops", monkeys.MOST_RMS, rms).of_number()
    curve, (ax,) = style.panels(size=(5.5, 3.4))
    ax.plot(failed, "o-", label="model")
    ax.plot(pd.Series(x.failed), "s--", color=style.PEOPLE, label="X")
    ax.set(xlabel="Stop-signal delay (ms)", ylabel="Share of failed stops", ylim=(0, 1))
    style.legend(ax)

    since = pd.concat([each - ssd for ssd, each in stops.items()])
    missing, figure = _dip(pd.concat([usual - ssd for ssd in stops]), since)
    timing = [
        verdicts.exceeds("Failed stops' lead on other saccades (ms)", usual, stops[143], 10),
        Claim.near("Saccades become a fifth rarer at (ms)", 85, 15, _first(missing.loc[40:] > 0.2)),
    ]
    timing = of_kind("prediction", timing, monkeys.SOURCE, _NO_DELAYS)
    shares = of_kind("prediction", [function], monkeys.SOURCE, _SLOW_STOP)
    caption = "The circuit as fitted to X's trials with no stop signal."
    return [
        Finding("Failed stops", caption, figure, timing),
        Finding("Another monkey", caption, curve, shares),
    ]


def double_step(lab: Lab) -> Finding:
    """The target steps from 12° to 24°, in one direction."""
    target = around(lab, 480, 12)
    step_ms = np.resize([30, 60, 90, 120, 150], len(target))
    second = {"distractor": 2 * target, "distractor_role": "look", "distractor_on_ms": step_ms}
    made = trials(lab, target=target, step_ms=step_ms, **second)
    since, way = made["rt_ms"] - step_ms, real(made["gain"]) - 1
    middle = transition_ms(since, way)
    timing = [
        verdicts.share_of("Share within 80 ms that go to the first", 0.9, (way < 0.25)[since < 80]),
        Claim.near("The landing passes halfway at (ms)", 140, 40, middle),
        verdicts.share_of(
            "Share after 200 ms that go to the second", 0.9, (way > 0.75)[since > 200]
        ),
    ]
    mixed = way[(since - middle).abs() < 25].between(0.25, 0.75).mean()
    claims = [
        *of_kind("prediction", timing, null=_NO_DELAYS),
        *of_kind(
            "prediction",
            [Claim.at_least("Share near then that land between", 0.3, mixed)],
            null=_NARROW,
        ),
    ]
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    ax.plot(since, way, ".", markersize=3)
    ax.set(xlabel="Time from the step (ms)", ylabel="Landing: 0 is the first place, 1 the second")
    source = _second_hand("Becker and Jürgens (1979)")
    return Finding("Double steps", "Each point is a saccade.", figure, claims, source)


def hurried_antisaccades(lab: Lab) -> Finding:
    """The fixation light goes well before the cue, so that saccades come early."""
    made = trials(lab, target=around(lab, 480), role="away", release_ms=-200).dropna(subset="rt_ms")
    times, correct = made["rt_ms"], 1.0 * (real(made["gain"]) < 0)
    early = correct[times.between(90, 130)]
    shares = pd.Series({t: correct[(times - t).abs() <= 10].mean() for t in range(110, 301)})
    claims = [
        Claim.at_most(
            "Share correct at 90 to 130 ms", 0.35, early.mean() if len(early) > 9 else np.nan
        ),
        Claim.near("Three in four are correct from (ms)", 150, 20, _first(shares >= 0.75)).missed(
            _SLOW_REVERSAL, 172, 205
        ),
    ]
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    plot_curve(ax, (times // 20 * 20 + 10).clip(70, 310), correct, "", {})
    ax.set(xlabel="Time from the cue (ms)", ylabel="Share correct")
    claims = of_kind(
        "prediction", claims, _second_hand("Salinas and colleagues (2019)"), NO_TRANSIENT
    )
    return Finding("Hurried antisaccades", "With a gap of 200 ms.", figure, claims)


def _trough(times: pd.Series) -> float:
    """How far the density dips after a mode at 80 to 125 ms, as a share of the lower mode."""
    times = times.dropna()
    density = gaussian_kde(times, _SMOOTHING_MS / times.std())(_SINCE_MS)
    modes = find_peaks(density, height=0.2 * density.max())[0]
    early, late = modes[(modes >= 80) & (modes <= 125)], modes[modes > 125]
    if not (len(early) and len(late)):
        return 0.0
    first, second = (each[density[each].argmax()] for each in (early, late))
    return float(1 - density[first:second].min() / density[[first, second]].min())


def express_saccades(lab: Lab) -> Finding:
    """A gap of 200 ms, and a target whose side is more or less likely."""
    even = trials(lab, target=around(lab, 480), release_ms=-200)["rt_ms"]
    likely, unlikely = (
        trials(lab, **designs.expecting(around(lab, 144), each), release_ms=-200)["rt_ms"]
        for each in (0.95, 0.05)
    )
    express = [each.between(70, EXPRESS_MS) for each in (likely, unlikely)]
    mode = Claim.at_least("Trough after a mode near 100 ms", 0.2, _trough(even))
    more = verdicts.exceeds("More express saccades at a likely place", express[0], express[1], 0.09)
    claims = [
        *of_kind("prediction", [mode], _second_hand("Fischer and Ramsperger (1986)"), NO_TRANSIENT),
        *of_kind("prediction", [more], null=NO_EXPECTATION),
    ]
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    for name, each in {"even": even, "likely": likely, "unlikely": unlikely}.items():
        plot_times(ax, each.where(each.between(0, 350)), len(each), name, {})
    style.legend(ax)
    source = Source("people", "Carpenter and Williams (1995); their digitised trials were seen")
    return Finding("Express saccades", "With a gap of 200 ms.", figure, claims, source)


def distractor_eccentricity(lab: Lab) -> Finding:
    """The target is at 8°, and the distractor on the other side. The fixation light has gone."""
    target = around(lab, 96, 8)
    alone = on_target(trials(lab, target=target, release_ms=-100))
    delays = pd.DataFrame(
        {
            size: on_target(
                trials(lab, target=target, distractor=-target * size / 8, release_ms=-100)
            )
            - alone
            for size in (0, 4, 8, 16)
        }
    )
    claims = [
        verdicts.positive("Delay at the fovea, less that at 16° (ms)", delays[0] - delays[16], 15),
        Claim.trend("Delay at 0°, 4°, 8° and 16° (ms)", "falls", delays.mean()),
    ]
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    style.plot_means(ax, delays.melt()["variable"], delays.melt()["value"])
    ax.set(xlabel="Distractor's eccentricity (deg)", ylabel="Delay (ms)")
    source = _second_hand("Walker and colleagues (1997); Casteau and Vitu (2012)")
    claims = [
        *of_kind("prediction", claims[:1], source, UNCONNECTED),
        *of_kind("weak", claims[1:], source, UNCONNECTED),  # one effect counts once
    ]
    return Finding("A distractor's eccentricity", "With a gap of 100 ms.", figure, claims)


THERE_AND_BACK = Task(
    Light("fixation", "hold", on_ms=-500, off_ms=0),
    Light("first", "look", "target_azimuth_deg", "target_elevation_deg", off_ms=500),
    Light("middle", "look", on_ms=500, off_ms=1000),
    Light("last", "look", "third_azimuth_deg", "third_elevation_deg", on_ms=1000),
    end_ms=1800,
)


def returning(lab: Lab) -> Finding:
    """The eye follows a light out to 8° and back, and then to the same place or to a new one."""
    first, times = around(lab, 96, 8), {}
    for name, last in {"same place": first, "new place": 1j * first}.items():
        made = lab.run(designs.table(target=first, third=last), task=THERE_AND_BACK).fixations
        landings = made[made["fixated"] == "last"].groupby("trial")["onset_ms"].min()
        times[name] = landings.astype(float) - 1000
    delays = times["same place"] - times["new place"]
    claim = Claim.near("Delay of a saccade back to the last place (ms)", 30, 15, delays.mean())
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    for name, each in times.items():
        plot_times(ax, each, len(first), name, {})
    ax.set_xlabel("Time from the light to the landing (ms)")
    style.legend(ax)
    source = _second_hand("Farrell, Ludwig, Ellis and Gilchrist (2010)")
    claims = of_kind("prediction", [claim.missed(_FORGOTTEN, -15, 10)], source, _NO_MEMORY)
    return Finding("Inhibition of return", "A light jumps every 500 ms.", figure, claims)


EXPERIMENTS = (
    flash,
    stopping_x,
    double_step,
    hurried_antisaccades,
    express_saccades,
    distractor_eccentricity,
    returning,
)
