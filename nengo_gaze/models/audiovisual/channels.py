"""What goes into the network and its equations, and what comes out."""

from nengo_gaze.models.eye_head.equations import POSE, POSE_LABELS
from nengo_gaze.process import Channels

PLANS = ("visual", "auditory", "audiovisual")
VISUAL, AUDITORY, FUSED = range(3)

STIMULUS = Channels(present=1, reliability=1, place=2)
SENSES = Channels(visual=STIMULUS, auditory=STIMULUS, clear=1)
INPUT = SENSES + Channels(lapse=1)
"""``lapse`` is noise in the decision: 1 says one source, -1 says two, and 0 nothing."""

RESPONSE = Channels(selected=len(PLANS), go=1, pose=POSE)

_PLACE = ("azimuth (deg)", "elevation (deg)")
_TIMED_PLANS = tuple(f"{plan} (s)" for plan in PLANS)
SIGNALS = {
    **dict.fromkeys(("M_V", "M_A"), ("seen", "reliability", *_PLACE)),
    "DIST": ("distance (deg)",),
    "DISP": ("disparity",),
    "SIM": ("similarity",),
    **dict.fromkeys(("PL_V", "PL_A", "PL_AV"), ("saliency", *_PLACE)),
    **dict.fromkeys(("DV", "DR", "BG", "CI"), PLANS),
    "CA": _TIMED_PLANS,
    **dict.fromkeys(("EX_V", "EX_A", "EX_AV", "WIN"), ("confidence (s)", *_PLACE)),
    "GO": ("go",),
    "GOAL": _PLACE,
    "BODY": POSE_LABELS,
}

AREAS = {
    **dict.fromkeys(("M_V", "M_A"), "PPC and dlPFC"),
    **dict.fromkeys(("DIST", "DISP", "SIM"), "PFC"),
    **dict.fromkeys(("PL_V", "PL_A", "PL_AV", "EX_V", "EX_A", "EX_AV"), "FEF"),
    **dict.fromkeys(("DV", "DR", "CI", "CA", "GO"), "telencephalon"),
    "BG": "basal ganglia",
    "WIN": "SC buildup",
    "GOAL": "SC burst",
    "BODY": "brainstem",
}
"""From sections 2.3, 3.3, 5.4.1 and 5.5 of the thesis."""
