"""The experiments' task and tables. A place is a complex number of degrees."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nengo_gaze.models.colliculus.columns import place_columns
from nengo_gaze.models.colliculus.parameters import PRESETS
from nengo_gaze.models.parts.claims import Claim, Lab, Null, Run
from nengo_gaze.tasks import Expectation, Light, Sound, Task

MONKEY = PRESETS["monkey"]

UNCONNECTED = Null("no lateral weights", {"excitation": 0, "inhibition": 0, "normalisation": 0})

_PLACED = ("target", "distractor", "third", "fourth", "sound", "likely", "unlikely")
_MEDIAN_ERROR = 0.93


def _at(name: str) -> dict[str, Any]:
    return dict(zip(("azimuth_deg", "elevation_deg"), place_columns(name), strict=True))


TASK = Task(
    Light("fixation", "hold", on_ms=-500, off_ms="release_ms"),
    Light("overlap", "ignore", on_ms="overlap_ms"),
    Light("stop", "hold", on_ms="ssd_ms"),
    Light("target", "role", off_ms="step_ms", intensity="intensity", **_at("target")),
    Light(
        "distractor",
        "distractor_role",
        on_ms="distractor_on_ms",
        off_ms="distractor_off_ms",
        similarity="similarity",
        **_at("distractor"),
    ),
    *(Light(name, "ignore", similarity="similarity", **_at(name)) for name in ("third", "fourth")),
    Sound("sound", "look", intensity="intensity", **_at("sound")),
    Expectation("likely", probability="likely_share", **_at("likely")),
    Expectation("unlikely", probability="unlikely_share", **_at("unlikely")),
    end_ms="end_ms",
)
"""Every experiment is this one task, with what it does not need left out. One network then serves
for all."""

_USUAL = dict.fromkeys((column.name for column in TASK.columns), np.nan) | {
    "release_ms": 0,
    "role": "look",
    "intensity": 1,
    "distractor_role": "ignore",
    "distractor_on_ms": 0,
    "similarity": 0,
    "end_ms": 600,
}


def polar(eccentricity: ArrayLike, direction_deg: ArrayLike) -> Any:
    """Directions run anticlockwise from the right."""
    return (np.asarray(eccentricity) * np.exp(1j * np.radians(direction_deg))).round(3)


def around(lab: Lab, count: int, eccentricity: float = 11) -> Any:
    """So many places in evenly spread directions, or a third as many in a quick run."""
    count = count // 3 if lab.quick else count
    return polar(eccentricity, 17 + 137.508 * np.arange(count))


def table(**columns: Any) -> pd.DataFrame:
    """A stimulus's name gives its place, and the rest are columns."""
    for name in (name for name in _PLACED if name in columns):
        places = np.ravel(columns.pop(name))
        columns |= dict(zip(place_columns(name), (places.real, places.imag), strict=True))
    entries = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    return pd.DataFrame(dict(zip(columns, entries, strict=True)))


def run(
    lab: Lab, params: Mapping[str, Any] = {}, options: Mapping[str, Any] = {}, **columns: Any
) -> Run:
    """Trials of `TASK`, to their first saccade. The same row of any two runs has the same noise."""
    rows = table(**_USUAL | columns)
    return lab.run(rows, 1, {"await_rest": False, **params}, task=TASK, **options)


def trials(
    lab: Lab, params: Mapping[str, Any] = {}, options: Mapping[str, Any] = {}, **columns: Any
) -> pd.DataFrame:
    """Those of `run`, with ``rt_ms`` as floats, and ``gain``: the landing over the target."""
    made = run(lab, params, options, **columns).trials
    gain = place(made, "saccade") / place(made, "target")
    return made.assign(rt_ms=made["rt_ms"].astype(float), gain=gain)


def expecting(target: Any, probability: float) -> dict[str, Any]:
    """The columns for a target that has this probability, with the rest on the opposite side."""
    shares = {"likely_share": probability, "unlikely_share": round(1 - probability, 6)}
    return {"target": target, "likely": target, "unlikely": -target, **shares}


def searching(target: Any, similarity: float) -> dict[str, Any]:
    """The columns for a target among three distractors."""
    others = dict(
        zip(("distractor", "third", "fourth"), np.outer([1j, -1, -1j], target), strict=True)
    )
    return {"target": target, "similarity": similarity, **others}


def place(made: pd.DataFrame, name: str) -> pd.Series:
    """Each trial's ``saccade``, ``gaze``, or the place of a stimulus."""
    azimuth, elevation = (made[each].astype(float) for each in place_columns(name))
    return azimuth + 1j * elevation


def error(made: pd.DataFrame, goals: Any, name: str = "saccade") -> pd.Series:
    """As a share of the goal's eccentricity. With no saccade it is 1."""
    return ((place(made, name) - goals).abs() / np.abs(goals)).fillna(1)


def on_target(made: pd.DataFrame, goal: complex = 1) -> pd.Series:
    """The times of the saccades that went near the target, or with -1 near its mirror image."""
    return made["rt_ms"].where((made["gain"] - goal).abs() < 0.5)


def median_error(*samples: pd.Series) -> float:
    """Of a median, or of the difference between two. It comes from the quartiles."""
    errors = [np.ptp(each.quantile([0.25, 0.75])) / np.sqrt(each.count()) for each in samples]
    return _MEDIAN_ERROR * float(np.linalg.norm(errors))


def median_near(claim: str, known: float, times: pd.Series, precision: float) -> Claim:
    """The median is the published one, but for sampling and that figure's precision."""
    return Claim.sampled(claim, known, times.median(), median_error(times), precision)


def between(claim: str, low: float, high: float, measured: float, error: float = 0) -> Claim:
    """A measure lies in a published range, but for sampling."""
    return Claim.sampled(claim, (low + high) / 2, measured, error, (high - low) / 2)


def site(unit: str, at: complex) -> str:
    """For an electrode or a lesion."""
    return f"{unit}:{at.real:g},{at.imag:g}"
