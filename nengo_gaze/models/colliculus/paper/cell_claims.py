"""Electrodes and lesions on the map. They shaped the circuit, so they are calibrations."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.behaviour.paradigms.base import EXPRESS_MS, plot_cumulative
from nengo_gaze.models.colliculus.paper import cell_predictions, designs
from nengo_gaze.models.colliculus.paper.designs import UNCONNECTED, around, place, polar, site
from nengo_gaze.models.parts import verdicts
from nengo_gaze.models.parts.claims import Claim, Finding, Lab, Run, Source, of_kind

_SITES = {"a": complex(14, -6), "b": complex(-4, 3.5), "c": complex(0, 22), "d": complex(-25, -17)}
_CURRENTS = (10, 20, 40, 80, 160, 320)
_EFFECTIVE, _MOST_ERROR = 40, 0.15

_PATCH = complex(polar(15, 235))
_SILENCED = {"lesion": {site("BUILDUP", _PATCH): 1.0}}
_PATCH_TRIAL_MS = 1500
_LEAST_MS, _LEAST_DEG, _LEAST_SHARE = 10, 0.5, 0.1


def _abstract(paper: str) -> Source:
    return Source("cells", f"{paper}; only the abstract and reviews were seen")


def stimulation(lab: Lab) -> Finding:
    """Robinson (1972): no target, and the fixation light on."""
    electrodes = {name: site("BUILDUP", at) for name, at in _SITES.items()}
    off = {f"{name}_current": 0 for name in _SITES}

    def run(rows: list[dict]) -> Run:
        table = pd.DataFrame([off | row for row in rows])
        return lab.run(table, 2 if lab.quick else 4, electrode=electrodes, trace=True)

    single = run(
        [
            {"site": n, "current": c, f"{n}_current": c, "duration_ms": 200}
            for n in _SITES
            for c in _CURRENTS
        ]
    ).trials
    errors = designs.error(single, np.array([_SITES[name] for name in single["site"]]))
    worst = (
        errors[single["current"] >= _EFFECTIVE]
        .groupby([single["site"], single["current"]])
        .median()
        .max()
    )

    train = run([{"b_current": 80, "duration_ms": 800}])
    stairs = train.trials
    step_error = designs.error(stairs, _SITES["b"] * stairs["n_saccades"].astype(float), "gaze")

    pairs = ("a", "c"), ("b", "c"), ("a", "b")
    double = run(
        [
            {"pair": a + b, f"{a}_current": 80, f"{b}_current": 80, "duration_ms": 200}
            for a, b in pairs
        ]
    ).trials
    ends = np.array([[_SITES[name] for name in pair] for pair in double["pair"]])
    off_middle = (place(double, "saccade") - ends.mean(axis=1)).abs() / np.abs(
        ends[:, 0] - ends[:, 1]
    )

    own = [
        Claim.at_most(
            f"Worst error of an evoked saccade, at {_EFFECTIVE} to {_CURRENTS[-1]} currents",
            _MOST_ERROR,
            worst,
        ),
        Claim.at_least("Saccades in a train of 800 ms", 3, stairs["n_saccades"].min()),
        Claim.at_most(
            "Error of their sum, against so many of the site's vector",
            _MOST_ERROR,
            step_error.median(),
        ),
    ]
    mean = Claim.at_most(
        "Two sites: worst distance from their mean, as a share of that between them",
        _MOST_ERROR,
        off_middle.fillna(1).groupby(double["pair"]).median().max(),
    )
    figure, axes = style.panels(1, 3)
    for name, trials in single.groupby("site"):
        size = place(trials, "saccade").abs().fillna(0) / abs(_SITES[name])
        style.plot_means(axes[0], trials["current"], size, label=electrodes[name].partition(":")[2])
    axes[0].set(xscale="log", xlabel="Current (thresholds)", ylabel="Size, over the site's")
    style.legend(axes[0])
    first = train.gaze[train.gaze["trial"] == 0]
    axes[1].plot(first["time_ms"], first[["azimuth_deg", "elevation_deg"]], label=["across", "up"])
    axes[1].set(xlabel="Time from the train's start (ms)", ylabel="Gaze (deg)")
    style.legend(axes[1])
    axes[2].plot(ends.real.T, ends.imag.T, "+:", color=style.GREY)
    axes[2].plot(
        double["saccade_azimuth_deg"].astype(float),
        double["saccade_elevation_deg"].astype(float),
        "o",
    )
    axes[2].set(xlabel="Azimuth (deg)", ylabel="Elevation (deg)", title="Two sites at once")
    claims = [*of_kind("construction", own), mean]
    caption = "Current in the buildup cells, with no target."
    return Finding("Robinson 1972", caption, figure, claims, _abstract("Robinson (1972)"))


def _both(lab: Lab, **columns: object) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The same trials, intact and with the patch silenced."""
    intact, silenced = (
        designs.trials(lab, {}, options, end_ms=_PATCH_TRIAL_MS, **columns)
        for options in ({}, _SILENCED)
    )
    return intact, silenced


def _landings(intact: pd.DataFrame, silenced: pd.DataFrame, stimuli: np.ndarray) -> Figure:
    figure, (ax,) = style.panels(size=(5.0, 4.0))
    for name, trials in {"intact": intact, "silenced": silenced}.items():
        ends = place(trials, "saccade").to_numpy()
        ax.plot(ends.real, ends.imag, ".", markersize=3, label=name)
    ax.plot(stimuli.real, stimuli.imag, "+", color=style.RED, label="stimuli")
    ax.set(xlabel="Azimuth (deg)", ylabel="Elevation (deg)", aspect="equal")
    style.legend_above(ax)
    return figure


def silenced_patch(lab: Lab) -> Finding:
    """Lee, Rohrer and Sparks (1988), and Hikosaka and Wurtz (1985)."""
    places = _PATCH * np.array([1, 0.65, 1.45, polar(1, 22), polar(1, -22)])
    counts = np.array([96, 12, 12, 12, 12]) // (3 if lab.quick else 1)
    intact, silenced = _both(lab, target=np.repeat(places, counts))
    target = place(intact, "target")
    centre, outward = (target - _PATCH).abs() < 0.01, target - _PATCH
    moved = (place(silenced, "saccade") - place(intact, "saccade")).to_numpy()
    pushed = pd.Series((moved * np.conj(outward)).to_numpy().real) / outward.abs().where(~centre)
    errors = designs.error(silenced, target)[centre & silenced["rt_ms"].notna()]
    claims = [
        Claim.at_most("Median error of saccades to its centre", 0.1, errors.median()),
        verdicts.positive(
            "Push on those to its neighbours, away from it (deg)", pushed, _LEAST_DEG
        ),
    ]
    later_ms = (silenced["rt_ms"] - intact["rt_ms"])[centre]
    delay = verdicts.positive("Delay of those to its centre (ms)", later_ms, _LEAST_MS)
    claims += of_kind("calibration", [delay], _abstract("Hikosaka and Wurtz (1985)"))
    caption = "The middle target's cells are silenced. The delay is Hikosaka and Wurtz's (1985)."
    figure, source = _landings(intact, silenced, places), _abstract("Lee, Rohrer and Sparks (1988)")
    return Finding("Lee, Rohrer and Sparks 1988", caption, figure, claims, source)


def selection(lab: Lab) -> Finding:
    """McPeek and Keller (2004): the target in the silenced patch, and a distractor elsewhere."""
    others = _PATCH * polar(1, [90, 180, 270])
    runs, wrong = _both(lab, target=_PATCH, distractor=np.tile(others, 24 if lab.quick else 48)), []
    for trials in runs:
        to_target, to_distractor = (
            (place(trials, "saccade") - place(trials, each)).abs()
            for each in ("target", "distractor")
        )
        wrong.append((to_distractor < to_target).astype(float))
    claim = verdicts.exceeds(
        "Gain in the share that go to the distractor", wrong[1], wrong[0], _LEAST_SHARE
    )
    figure = _landings(*runs, np.append(others, _PATCH))
    caption = "The target is the stimulus at the lower left. One of the others is the distractor."
    claims = of_kind("calibration", [claim], null=UNCONNECTED)
    source = _abstract("McPeek and Keller (2004)")
    return Finding("McPeek and Keller 2004", caption, figure, claims, source)


def fixation_cells(lab: Lab) -> Finding:
    """Munoz and Wurtz (1993): all fixation cells are silenced, and their light stays on."""
    target = around(lab, 192)
    times = {
        name: designs.trials(lab, {}, options, target=target, overlap_ms=0)["rt_ms"]
        for name, options in {"intact": {}, "silenced": {"lesion": {"FIXATION": 1.0}}}.items()
    }
    express = {name: each.between(0, EXPRESS_MS, "neither") for name, each in times.items()}
    claims = [
        verdicts.positive("Time saved (ms)", times["intact"] - times["silenced"], _LEAST_MS),
        verdicts.exceeds(
            f"Gain in the share of saccades under {EXPRESS_MS} ms",
            express["silenced"],
            express["intact"],
            _LEAST_SHARE,
        ),
    ]
    figure, (ax,) = style.panels(size=(5.5, 3.4))
    for name, each in times.items():
        plot_cumulative(ax, each, name, {})
    style.legend(ax)
    caption, source = "The fixation cells are silenced.", _abstract("Munoz and Wurtz (1993)")
    return Finding("Munoz and Wurtz 1993", caption, figure, claims, source)


EXPERIMENTS = (
    stimulation,
    silenced_patch,
    selection,
    fixation_cells,
    *cell_predictions.EXPERIMENTS,
)
