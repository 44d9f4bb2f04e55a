"""The columns of a table of trials, and the rules between them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from nengo_gaze.models.action_fields import layout
from nengo_gaze.models.action_fields.layout import CUES, DEPTH_CM, EFFECTORS, HALF_WIDTH_CM
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.process import Array
from nengo_gaze.tables import Column, Fault
from nengo_gaze.tables.entries.spellings import default_of
from nengo_gaze.tasks.stimuli import LOOK
from nengo_gaze.tasks.timeline import Timeline, event

NUMBERS = range(1, layout.N_TARGETS + 1)
DISTANCE_CM = 40.0
_LONGEST_MS = 60_000
WIDEST_DEG = 90
_ROUNDING_CM = 0.01
_SPELLINGS = (("saccade", "eye"), ("reach", "hand"), ("arm", "hand"))


def _target_columns(number: int) -> list[Column]:
    stem = f"target_{number}"
    return [
        Column(
            f"{stem}_azimuth_deg",
            "the target's direction, to the right of straight ahead"
            + "; empty if the trial lacks this target" * (number > 1),
            may_be_empty=number > 1,
            low=-WIDEST_DEG,
            high=WIDEST_DEG,
        ),
        Column(
            f"{stem}_reward",
            "the target's reward, in any unit; only the ratios between a trial's rewards matter",
            default=1.0,
            low=0,
        ),
        Column(
            f"{stem}_distance_cm",
            "the target's distance from the starting point",
            default=DISTANCE_CM,
            low=10,
        ),
        Column(
            f"{stem}_vanish_cm",
            "the target vanishes once the eye or the hand is this far from the starting point; "
            "empty if it never vanishes",
            may_be_empty=True,
            low=0.1,
        ),
        Column(
            f"{stem}_delay_ms",
            "how long after target_onset_ms this target appears",
            default=0.0,
            low=0,
            high=_LONGEST_MS,
        ),
        Column(
            f"{stem}_shift_deg",
            "how far the target moves to the right during the trial",
            default=0.0,
            low=-180,
            high=180,
        ),
    ]


CUE = Column(
    "cue",
    "the instruction to move the eye or the hand, or to choose freely",
    "category",
    default="free",
    choices=CUES,
    spellings=_SPELLINGS,
)
AWAIT_BOTH = Column(
    "await_both",
    "whether the trial continues until both the eye and the hand have touched a target",
    "truth",
    default="false",
)
INPUTS = (
    *(column for number in NUMBERS for column in _target_columns(number)),
    CUE,
    Column("cue_onset_ms", "when the cue comes on", default=0.0, low=0, high=_LONGEST_MS),
    Column("target_onset_ms", "when the targets come on", default=50.0, low=0, high=_LONGEST_MS),
    Column(
        "shift_delay_ms",
        "the time from target_onset_ms until the targets start to move",
        default=0.0,
        low=0,
        high=_LONGEST_MS,
    ),
    Column(
        "shift_duration_ms",
        "how long the targets take to move; 0 makes them jump",
        default=0.0,
        low=0,
        high=_LONGEST_MS,
    ),
    AWAIT_BOTH,
)
OUTPUTS = (
    Column(
        "effector",
        "the effector (eye or hand) that moved first; the next five columns describe its movement",
        "category",
        choices=EFFECTORS,
        spellings=_SPELLINGS,
    ),
    Column(
        "target",
        "the number of the target that was touched; empty if none was touched in time",
        "count",
        low=1,
        high=3,
    ),
    Column(
        "rt_ms",
        "the time from the cue or the targets, whichever came later, to the start of the movement",
    ),
    Column(
        "initial_heading_deg", "the effector's direction when it was 5 cm from the starting point"
    ),
    Column(
        "endpoint_error_deg",
        "the angle between the directions of the effector and the target, at contact",
    ),
    Column("movement_ms", "the time from the start of the movement to contact with the target"),
    Column(
        "second_rt_ms",
        "the reaction time of the other effector; empty if it had not started to move",
    ),
    Column(
        "second_target",
        "the number of the target that the other effector touched",
        "count",
        low=1,
        high=3,
    ),
)


def of_targets(rows: pd.DataFrame, quantity: str) -> Array:
    """A (rows, targets) array of one quantity, such as ``"reward"``."""
    return rows[[f"target_{number}_{quantity}" for number in NUMBERS]].to_numpy(dtype=float)


def present(rows: pd.DataFrame) -> Array:
    """Which targets each row has."""
    return ~np.isnan(of_targets(rows, "azimuth_deg"))


def places(rows: pd.DataFrame) -> tuple[Array, Array]:
    """The x and y of each row's targets. An absent one is at the start."""
    x, y = layout.place(of_targets(rows, "azimuth_deg"), of_targets(rows, "distance_cm"))
    return np.nan_to_num(x), np.nan_to_num(y)


def relative_rewards(rows: pd.DataFrame) -> Array:
    """Each target's reward over the largest of its row."""
    rewards = of_targets(rows, "reward") * present(rows)
    largest = rewards.max(axis=1, keepdims=True)
    return rewards / np.where(largest > 0, largest, 1)


def payoffs(rows: pd.DataFrame) -> Array:
    """(rows, effectors, targets): each target's relative reward, if the cue allows the effector."""
    return cues(rows)[:, :, None] * relative_rewards(rows)[:, None]


def cues(rows: pd.DataFrame) -> Array:
    """Whether each row shows the eye's cue, and the hand's."""
    cue = rows["cue"].to_numpy()[:, None]
    return (cue == np.arange(len(EFFECTORS))) | (cue == CUES.index("free"))


def timeline(rows: pd.DataFrame) -> Timeline:
    """The paper's targets."""
    onsets = rows["target_onset_ms"].to_numpy()[:, None] + of_targets(rows, "delay_ms")
    fields = zip(NUMBERS, present(rows).T, onsets.T, of_targets(rows, "azimuth_deg").T, strict=True)
    return Timeline(
        {
            f"target_{number}": event(len(rows), shown, on_ms=onset, azimuth=azimuth)
            for number, shown, onset, azimuth in fields
        }
    )


def of_task(timeline: Timeline, rows: pd.DataFrame) -> pd.DataFrame:
    """The paper's columns for a user's task. Only a light to look at has a reward."""
    own = {column.name: np.full(len(rows), default_of(column)) for column in INPUTS}
    own |= {name: rows[name].to_numpy() for name in (CUE.name, AWAIT_BOTH.name, DEADLINE.name)}
    azimuths = np.where(timeline.shown, timeline.events.azimuth, np.nan)
    for number, azimuth, is_wanted in zip(
        NUMBERS, azimuths.T, timeline.with_role(LOOK).T, strict=False
    ):
        own |= {f"target_{number}_azimuth_deg": azimuth, f"target_{number}_reward": 1.0 * is_wanted}
    return pd.DataFrame(own | {"cue_onset_ms": -np.inf})


def changes(rows: pd.DataFrame) -> Array:
    """Which rows have a target that vanishes, comes late or moves."""
    vanishing = ~np.isnan(of_targets(rows, "vanish_cm"))
    late, moving = (of_targets(rows, each) != 0 for each in ("delay_ms", "shift_deg"))
    return (present(rows) & (vanishing | late | moving)).any(axis=1)


def faults(rows: pd.DataFrame) -> Iterable[Fault]:
    """Targets outside the workspace, targets without a place, and trials that cannot end."""
    (x, y), there = places(rows), present(rows)
    outside = (np.abs(x) > HALF_WIDTH_CM + _ROUNDING_CM) | (y > DEPTH_CM + _ROUNDING_CM)
    vanishing = ~np.isnan(of_targets(rows, "vanish_cm"))
    late, shifts = of_targets(rows, "delay_ms") > 0, of_targets(rows, "shift_deg")
    straying = (shifts != 0) & (
        (np.abs(of_targets(rows, "azimuth_deg") + shifts) > WIDEST_DEG)
        | (there & (of_targets(rows, "distance_cm") > HALF_WIDTH_CM))
    )
    for index, number in enumerate(NUMBERS):
        azimuth = f"target_{number}_azimuth_deg"
        yield Fault(
            outside[:, index],
            (azimuth, f"target_{number}_distance_cm"),
            f"the target is outside the workspace, which reaches {HALF_WIDTH_CM:g} cm to each "
            f"side and {DEPTH_CM:g} cm ahead. Bring it nearer.",
        )
        yield Fault(
            straying[:, index],
            (f"target_{number}_shift_deg",),
            f"a target that moves must stay within {WIDEST_DEG:g}° of straight ahead and "
            f"{HALF_WIDTH_CM:g} cm of the start. Shorten its shift, or bring it nearer.",
        )
        described = (
            vanishing[:, index]
            | late[:, index]
            | (shifts[:, index] != 0)
            | ~np.isin(of_targets(rows, "reward")[:, index], (0, 1))
            | (of_targets(rows, "distance_cm")[:, index] != DISTANCE_CM)
        )
        # A table may fill in every reward and distance, and leave only some azimuths empty.
        yield Fault(
            described & ~there[:, index].any(),
            (azimuth,),
            f"target {number} is described, but no row gives its azimuth. Give one.",
        )
    doomed = (there & ~vanishing).sum(axis=1) == 0
    yield Fault(
        doomed, ("target_1_vanish_cm",), "every target vanishes. At least one target must stay."
    )
    yield Fault(
        (there & ~late).sum(axis=1) == 0,
        ("target_1_delay_ms",),
        "every target is delayed. Give one target a delay of 0, and set its time with "
        "target_onset_ms.",
    )
