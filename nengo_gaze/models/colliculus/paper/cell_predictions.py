"""Predictions about cells. Their limits and null models were committed before they were run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze import style
from nengo_gaze.behaviour.paradigms.base import plot_cumulative
from nengo_gaze.behaviour.paradigms.stopping import ssrt
from nengo_gaze.models.colliculus.paper import designs, monkeys
from nengo_gaze.models.colliculus.paper.designs import (
    MONKEY,
    around,
    on_target,
    place,
    polar,
    site,
    trials,
)
from nengo_gaze.models.colliculus.paper.predictions import NO_EXPECTATION, NO_TRANSIENT
from nengo_gaze.models.parts import verdicts
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, Null, Run, Source, of_kind

_FIELD = complex(polar(10, 205))
_BIN_MS, _SSD_MS = 5, 130

_NO_NOISE = Null("no slow noise", {"ramp_spread": 0})
_AT_ONCE = Null("roles known at once", {"feature_delay": 0})
_DEAF = Null("sounds come too late", {"auditory_delay": 0.5})
_ADDING = Null("no normalisation", {"normalisation": 0})

_SEEN_FIRST = "They answer the stop light itself, long before the saccade is cancelled."
_NO_PRELUDE = "Without a target NIGRA never lets go enough for the buildup cells to fire."
_ONE_DELAY = "The signal of a role comes after one delay, however alike the lights are."
_NEEDS_FRONTAL = "A light's onset alone is enough only in the trials in which NIGRA is low."


def _second_hand(paper: str) -> Source:
    return Source("cells", f"{paper}; the figures are second-hand")


def _recorded(
    lab: Lab, units: list[str], params: Mapping[str, Any], count: int, **columns: Any
) -> Run:
    """So many trials of the same columns. Only spikes are needed, so few values are kept."""
    repeat = np.arange(count // 2 if lab.quick else count)
    options = {"record": units, "record_step": 100}
    return designs.run(lab, params, options, number=repeat, **columns)


def _rates(run: Run, cells: str) -> pd.DataFrame:
    return run.trial_rates(cells, bin_ms=_BIN_MS)


def _window(rates: pd.DataFrame, start_ms: float, end_ms: float) -> pd.Series:
    return rates.loc[:, start_ms:end_ms].mean(axis=1)


def _parting_ms(difference: pd.Series, level: float) -> float:
    """When a difference first passes a level, and stays there for 20 ms."""
    stays = (difference > level)[::-1].rolling(20 // _BIN_MS).min()[::-1] == 1
    return float(stays.idxmax()) if stays.any() else np.nan


def _plot_rates(ax: Any, curves: Mapping[str, pd.Series], cells: str, event: str) -> None:
    for name, each in curves.items():
        ax.plot(each, label=name)
    ax.set(xlabel=f"Time from the {event} (ms)", ylabel=f"{cells.partition(':')[0]} (Hz)")
    style.legend(ax)


def cancelled_saccades(lab: Lab) -> Finding:
    """Cancelled trials, beside the very same trials with no stop signal."""
    units, params = ["FIXATION", "BUILDUP"], MONKEY | monkeys.EU.fitted
    usual, stopped = (
        _recorded(lab, units, params, 144, target=_FIELD, ssd_ms=each, end_ms=600)
        for each in (np.nan, _SSD_MS)
    )
    both = pd.concat([usual.trials, stopped.trials], ignore_index=True)
    stop_ms = ssrt(both["rt_ms"].astype(float), both["ssd_ms"].astype(float))
    cancelled = stopped.trials["rt_ms"].isna() & usual.trials["rt_ms"].notna()
    figure, axes = style.panels(1, 2)
    claims = []
    for ax, cells, sign in zip(axes, (site("BUILDUP", _FIELD), "FIXATION"), (-1, 1), strict=True):
        without, signalled = (_rates(each, cells)[cancelled] for each in (usual, stopped))
        change = sign * (signalled - without).mean().loc[_SSD_MS : _SSD_MS + 200]
        lead = _SSD_MS + stop_ms - _parting_ms(change, max(0.25 * change.max(), 1))
        words = "Buildup cells fall" if sign < 0 else "Fixation cells rise"
        claims.append(Claim.near(f"{words} before the SSRT by (ms)", 10, 20, lead))
        curves = {"no signal": without.mean(), "cancelled": signalled.where(without.notna()).mean()}
        _plot_rates(ax, {n: each.loc[0:350] for n, each in curves.items()}, cells, "target")
        ax.axvline(_SSD_MS + stop_ms, color=style.GREY, linestyle=":")
    claims[1] = claims[1].missed(_SEEN_FIRST, 32, 90)
    claims = of_kind("prediction", claims, _second_hand("Paré and Hanes (2003)"), NO_TRANSIENT)
    caption = f"The stop signal comes at {_SSD_MS} ms. The dotted line is one SSRT later."
    return Finding("Cancelled saccades", caption, figure, claims)


def preparation(lab: Lab) -> Finding:
    """Buildup cells at the end of a gap, before the target's signal has arrived."""
    cells, runs = site("BUILDUP", _FIELD), {}
    for chance in (0.9, 0.1):
        columns = designs.expecting(_FIELD, chance) | {"release_ms": -200}
        runs[chance] = _recorded(lab, ["FIXATION", "BUILDUP"], MONKEY, 96, **columns)
    rates = {chance: _rates(run, cells) for chance, run in runs.items()}
    likely, unlikely = (_window(each, -10, 40) for each in rates.values())
    times = runs[0.9].trials["rt_ms"].astype(float)
    tie = likely[times > 60].corr(times, "spearman") if likely.std() else 0.0
    grows = verdicts.exceeds(
        "Buildup at a likely place, less at an unlikely (Hz)", likely, unlikely, 2
    )
    hastens = Claim.effect("Its correlation with latency", "negative", tie, len(times) ** -0.5, 0.3)
    claims = [
        *of_kind("prediction", [grows.missed(_NO_PRELUDE, -0.5, 1)], null=NO_EXPECTATION),
        *of_kind("prediction", [hastens.missed(_NO_PRELUDE, -0.29, 0.3)], null=_NO_NOISE),
    ]
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    curves = {f"probability {n:g}": each.mean().loc[-200:90] for n, each in rates.items()}
    _plot_rates(ax, curves, cells, "target")
    source = _second_hand("Dorris and Munoz (1998)")
    return Finding("Preparation", "With a gap of 200 ms.", figure, claims, source)


def selection_time(lab: Lab) -> Finding:
    """`FRONTAL` with the target in its field, and with a distractor there, in correct trials."""
    cells, claims = site("FRONTAL", _FIELD), []
    figure, axes = style.panels(1, 2, sharey=True)
    for ax, name, known_ms in zip(axes, monkeys.SEARCHES, (100, 140), strict=True):
        curves, (similarity, _) = {}, monkeys.SEARCHES[name]
        for what, target in {"target": _FIELD, "distractor": -_FIELD}.items():
            run = _recorded(
                lab, ["FRONTAL"], monkeys.SEARCHER, 48, **designs.searching(target, similarity)
            )
            is_correct = (place(run.trials, "saccade") / target - 1).abs() < 0.5
            curves[what] = _rates(run, cells)[is_correct].mean().loc[0:170]
        _plot_rates(ax, curves, cells, "display")
        ax.set_title(name)
        # The monkey's cells part by 5 Hz, a quarter of their response to any stimulus.
        level = 0.25 * max(curves["distractor"].loc[60:120].mean(), 1)
        parting = _parting_ms((curves["target"] - curves["distractor"]).loc[50:], level)
        claims.append(Claim.near(f"They part in {name} search at (ms)", known_ms, 15, parting))
    source = Source("cells", "Purcell and colleagues (2010); their spikes were seen")
    claims = [each.missed(_ONE_DELAY, 116, 124) for each in claims]
    claims = of_kind("prediction", claims, source, _AT_ONCE)
    return Finding("Selection in FRONTAL", "One target among three distractors.", figure, claims)


def light_and_sound(lab: Lab) -> Finding:
    """A light, a sound, and both from one place."""
    cells, gains, times = site("VISUAL", _FIELD), {}, {}
    shown = {"light": {"target": _FIELD}, "sound": {"sound": _FIELD}}
    shown["both"] = shown["light"] | shown["sound"]
    figure, axes = style.panels(1, 2)
    for ax, intensity in zip(axes, (0.1, 1), strict=True):
        curves = {}
        for name, columns in shown.items():
            run = _recorded(
                lab, ["VISUAL"], {"await_rest": True}, 8, intensity=intensity, end_ms=120, **columns
            )
            curves[name] = _rates(run, cells).mean().loc[0:120]
        _plot_rates(ax, curves, cells, "onset")
        ax.set_title(f"intensity {intensity:g}")
        light, sound, both = (each.sum() for each in curves.values())
        gains[intensity] = both / max(light, sound) - 1
    for name, columns in shown.items():
        times[name] = trials(lab, **dict.fromkeys(columns, around(lab, 96)))["rt_ms"]
    quicker = min(times["light"], times["sound"], key=lambda each: each.fillna(np.inf).median())
    faster = verdicts.positive("Time saved on the quicker alone (ms)", quicker - times["both"], 10)
    more = Claim.at_least("Gain in spikes on the better alone", 0.1, gains[1])
    weak = Claim.at_least("That gain when both are weak, less it", 0.1, gains[0.1] - gains[1])
    people = Source("people", "Mohl, Pearson and Groh (2020); their trials were seen")
    claims = [
        *of_kind("prediction", [faster], people, _DEAF),
        *of_kind("prediction", [more], null=_DEAF),
        *of_kind("prediction", [weak], null=_ADDING),
    ]
    source = Source("cells", "Meredith and Stein (1986), as Daemi (2016) tells it in section 5.7.2")
    return Finding("Light and sound", "Both are to be looked at.", figure, claims, source)


def frontal_lesion(lab: Lab) -> Finding:
    """All of `FRONTAL` is silenced."""
    target, anti, gap = around(lab, 96), [], {}
    for name, options in {"intact": {}, "silenced": {"lesion": {"FRONTAL": 1.0}}}.items():
        anti.append(on_target(trials(lab, {}, options, target=target, role="away"), -1).notna())
        gap[name] = on_target(trials(lab, MONKEY, options, target=target, release_ms=-200))
    spoiled = verdicts.exceeds("Loss in the share of correct antisaccades", anti[0], anti[1], 0.3)
    spared = Claim.at_least(
        "Share of saccades made after a gap", 0.7, gap["silenced"].notna().mean()
    )
    guitton, schiller = (f"{who} and colleagues" for who in ("Guitton", "Schiller"))
    claims = [
        *of_kind("construction", [spoiled], Source("people", f"{guitton} (1985); not seen")),
        *of_kind(
            "prediction",
            [spared.missed(_NEEDS_FRONTAL, 0.1, 0.6)],
            Source("cells", f"{schiller} (1987); not seen"),
            NO_TRANSIENT,
        ),
    ]
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    for name, each in gap.items():
        plot_cumulative(ax, each, f"{name}: {each.count()} of {len(each)} trials", {})
    style.legend(ax)
    return Finding("Silencing FRONTAL", "The monkey's saccades after a gap.", figure, claims)


EXPERIMENTS = (cancelled_saccades, preparation, selection_time, light_and_sound, frontal_lesion)
