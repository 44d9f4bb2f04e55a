"""What goes into the network and its equations, and what comes out."""

from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.process import Channels

PLANS = ("visual", "auditory", "audiovisual")
VISUAL, AUDITORY, FUSED = range(3)

STIMULUS = Channels(present=1, reliability=1, place=2)
SENSES = Channels(visual=STIMULUS, auditory=STIMULUS, clear=1)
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
}
