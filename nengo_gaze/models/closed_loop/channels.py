"""What goes into the network and its equations, and what comes out. Pairs are left, then right."""

from nengo_gaze.models.choices.columns import SIDES
from nengo_gaze.process import Channels

NOISE = Channels(decision=2, gaze=2)
STIMULUS = Channels(values=2, noise=NOISE)
"""The noise is standard normal, and drawn afresh at every step."""

RESPONSE = Channels(decision=2, bias=2)

INPUT, OUTPUT = STIMULUS + Channels(salience=2), RESPONSE + Channels(commit=2)
"""The same, with what the task adds. Its world has already made the gaze noise slow."""

SIGNALS = {
    "sampling": ("left (value)", "right (value)"),
    "decision": ("left (rate)", "right (rate)"),
    "shunt": SIDES,
    "gaze": SIDES,
    "bias": SIDES,
    "commit": SIDES,
}
