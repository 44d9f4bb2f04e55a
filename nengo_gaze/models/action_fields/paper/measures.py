"""What the claims measure in a run."""

import numpy as np
import pandas as pd

from nengo_gaze.models.action_fields.layout import EFFECTORS, HALVES, unit_name
from nengo_gaze.models.parts.claims import Run
from nengo_gaze.process import Array

PLANS = tuple(unit_name(name, "plan") for name in EFFECTORS)
POSITIONS = tuple(map(unit_name, EFFECTORS))
RECORDED = (*PLANS, *POSITIONS)
SPATIAL = tuple(unit_name(name, "spatial") for name in EFFECTORS)

SETTLED_GAP = 0.5
"""A competition counts as settled once the winner's activity is this far ahead."""


def condition(trials: pd.DataFrame, *names: str) -> pd.DataFrame:
    """The trials of some conditions, with their positions as the index."""
    return trials[trials["condition"].isin(names)]


def share(values: pd.Series, wanted: object) -> float:
    """The share of all trials with this value. An empty one counts against it."""
    return float(values.isin([wanted]).mean())


def mean(values: pd.Series) -> float:
    """The mean of what is not empty, or NaN."""
    return float(values.astype(float).mean())


def example(trials: pd.DataFrame, preferred: pd.Series) -> int:
    """The position of the preferred trial of median length, or else of the first."""
    chosen = (trials["rt_ms"] + trials["movement_ms"])[preferred].dropna().sort_values()
    return int(chosen.index[len(chosen) // 2] if len(chosen) else trials.index[0])


def peaks(run: Run, effector: str) -> Array:
    """The (trials, steps, sides) highest activity in each half of a motor field."""
    plan = run.recording[unit_name(effector, "plan")]
    return np.stack(
        [plan[..., sites.start : sites.stop].max(axis=-1) for sites in HALVES.values()], -1
    )


def settling_steps(run: Run) -> tuple[Array, Array]:
    """When the effector, and when the side, was settled in each trial; infinite if never."""
    both = np.stack([peaks(run, name) for name in EFFECTORS], axis=1)
    by_hand = run.trials["effector"].isin(["hand"]).to_numpy().astype(int)
    own, rival = (both[np.arange(len(both)), index] for index in (by_hand, 1 - by_hand))
    gaps = own.max(axis=-1) - rival.max(axis=-1), np.ptp(own, axis=-1)
    effector, side = (
        np.where((gap > SETTLED_GAP).any(axis=1), (gap > SETTLED_GAP).argmax(axis=1), np.inf)
        for gap in gaps
    )
    return effector, side


def obeyed(trials: pd.DataFrame) -> pd.Series:
    """Whether the cued effector moved first."""
    return trials["effector"].astype(object).fillna("") == trials["cue"].astype(object)


def remaining_target(trials: pd.DataFrame) -> pd.Series:
    """In `designs.rapid`, whether each two-target trial ends on the one that stays."""
    pairs = condition(trials, "left_stays", "right_stays")
    stays = np.where(pairs["condition"] == "left_stays", 1, 2)
    return pairs["target"].astype(float) == stays


def starts_between(trials: pd.DataFrame) -> pd.Series:
    """Whether each of those trials sets off nearer the targets' middle than either target."""
    pairs = condition(trials, "left_stays", "right_stays")
    left, right = (pairs[f"target_{number}_azimuth_deg"].astype(float) for number in (1, 2))
    off_middle = (pairs["initial_heading_deg"].astype(float) - (left + right) / 2).abs()
    return off_middle < (right - left) / 4
