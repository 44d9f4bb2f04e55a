"""What goes into the network and comes out of it. Every pair is left, then right."""

from nengo_gaze.process import Channels

LEFT, RIGHT = range(2)

STIMULUS = Channels(values=2, gaze=2, noise=1, clear=1)
RESPONSE = Channels(chosen=2, gaze=2)

CHANCES = Channels(shift_draw=1, time_is_up=1)
"""What the alternative models need from the world besides."""

TIMING = Channels(transition_ms=1, is_last_chance=1)
"""What the world tells the observer: the time on no item, and that a pair's deadline has come."""

IMPOSED = ["left_imposed_ms", "right_imposed_ms"]

AREAS = {"DRIFT": "medial OFC"}
"""The paper conjectures this one, and does not place the comparator."""

SIGNALS = {
    "GAZE": ("looking left", "looking right"),
    "DRIFT": ("toward left (1/s)",),
    "RDV": ("toward left (barriers)",),
    "CHOICE": ("left", "right"),
}

URGENCY = {"URGENCY": ("fall of the barriers",)}
"""A unit that a pair's network has only if its barriers close in."""
