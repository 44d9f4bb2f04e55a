"""The workspace, the fields' sites, and the names of all that flows between the parts."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array, Channels

EFFECTORS = ("eye", "hand")
CUES = (*EFFECTORS, "free")
FIELDS = ("spatial", "reward", "cost", "motor")
N_TARGETS = 3

HALF_WIDTH_CM, DEPTH_CM = 45.0, 50.0
"""Eye and hand start at (0, 0), in the middle of the workspace's near edge."""

SPACING_DEG = 3.0
N_SITES = 70
SITES_DEG = SPACING_DEG * (np.arange(N_SITES) - (N_SITES - 1) / 2)
"""Preferred azimuths. They pass 90 degrees, so that a target at the side has a whole bump."""

HALVES = {"LEFT": range(N_SITES // 2), "RIGHT": range(N_SITES // 2, N_SITES)}
WEIGHTS_SHAPE = (len(EFFECTORS), len(EFFECTORS), N_SITES)
"""Cue, motor field and site."""
BY_EFFECTOR = (len(EFFECTORS), N_SITES)

TARGET = Channels(shown=1, x=1, y=1, value=1, vanish=1)
SCENE = Channels(targets=(N_TARGETS, TARGET), cue=len(EFFECTORS))
PLASTIC_SCENE = SCENE + Channels(weights=WEIGHTS_SHAPE)
PAYOFFS = Channels(payoffs=(len(EFFECTORS), N_TARGETS))
LESSON_SCENE = PLASTIC_SCENE + PAYOFFS

POSE = Channels(x=1, y=1, extent=1, onset=1, heading=1, touched=1)
"""``extent`` is the farthest that the effector has been from the start. ``onset`` is the time
at which it started and ``touched`` the number of its target; both are 0 until then."""

RESPONSE = Channels(eye=POSE, hand=POSE)
PLASTIC_RESPONSE = RESPONSE + Channels(cue=len(EFFECTORS), motor=BY_EFFECTOR)
LEARNED = Channels(cue_activity=len(EFFECTORS), cue_learned=BY_EFFECTOR, value_learned=N_TARGETS)
"""The cue neurons' activity, and the output of the connections that learn."""


def unit_name(*words: str) -> str:
    """Such as ``HAND_MOTOR``."""
    return "_".join(words).upper()


def _signals() -> dict[str, list[str]]:
    sites = [f"{azimuth:g}°" for azimuth in SITES_DEG]
    signals = {"CUE": list(EFFECTORS), "VALUE": [f"target {i + 1}" for i in range(N_TARGETS)]}
    for effector in EFFECTORS:
        signals |= {unit_name(effector, field): sites for field in ("gain", *FIELDS)}
        for half, members in HALVES.items():
            signals[unit_name(effector, "motor", half)] = [sites[site] for site in members]
        signals[unit_name(effector, "plan")] = sites
        signals[unit_name(effector, "onset")] = ["sites over the threshold"]
        signals[unit_name(effector)] = ["x (cm)", "y (cm)"]
    return signals


SIGNALS = _signals()

AREAS = {
    "CUE": "LPFC",
    "VALUE": "vmPFC/OFC",
    **{
        unit_name(effector, field): area
        for effector in EFFECTORS
        for field, area in {"spatial": "PPC", "reward": "vmPFC/OFC", "cost": "ACC"}.items()
    },
    **{
        unit_name(effector, "motor", *half): area
        for effector, area in {"eye": "LIP", "hand": "PRR/area 5"}.items()
        for half in ((), *zip(HALVES))
    },
}
"""From the paper's section "Mapping to neurophysiology", which offers them as likenesses."""

LIFELIKE = Lifelike(
    neurons=8,
    peak_rates={unit: (150, 300) for unit in AREAS if unit != "VALUE"},
    unit_neurons={"CUE": 4, "VALUE": 4},
    regularisation=0.05,
)
"""A field's cells peak at a potential that it never reaches. Slower ones would not saturate."""


def place(azimuth_deg: Any, distance_cm: Any) -> tuple[Any, Any]:
    """Centimetres to the right and ahead."""
    angle = np.radians(azimuth_deg)
    return np.sin(angle) * distance_cm, np.cos(angle) * distance_cm


def azimuth(x_cm: ArrayLike, y_cm: ArrayLike) -> Array:
    """Degrees to the right of straight ahead."""
    return np.degrees(np.arctan2(x_cm, y_cm))
