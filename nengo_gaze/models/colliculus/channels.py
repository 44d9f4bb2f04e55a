"""What flows between the world, the retina and the circuit, and what each unit holds."""

import dataclasses
from collections.abc import Sequence

from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.layout import COARSE, N_SITES, PLACES
from nengo_gaze.process import Channels

N_COARSE = len(COARSE)

STIMULUS = Channels(intensity=1, place=2, wanted=1)
"""An intensity of 0 is off. ``wanted`` is how much it looks like a target, from 0 to 1."""

SCENE = Channels(fixation=STIMULUS, target=STIMULUS, distractor=STIMULUS, sound=STIMULUS)
SLOTS = ("light", "light", "light", "sound")
"""The kind of each stimulus of `SCENE`. Any more follow them."""

ROLE = Channels(away=1, hold=1)
"""How much a stimulus looks like one to look away from, and like one to hold still for."""

EXPECTATION = Channels(place=2, probability=1)

DRIFT = Channels(frontal=1, frontal_sites=N_COARSE, nigra=1, nigra_sites=N_COARSE)
"""Slow standard normal noise, for the whole of a unit and for each part of it."""

IMAGE = Channels(senses=(N_SITES, 3), features=(N_SITES, 2), hold=1, expected=N_COARSE)
"""What the retina gives. A site senses light, sound, and the sum of both around it. Its features
are those of a target and of a stimulus to look away from. ``expected`` is the log of the
probability of a target there, over that of an even chance."""


def senses(more_stimuli: Sequence[str] = (), n_expected: int | None = None) -> Channels:
    """The network's input. With no number of expected places, it has the stimuli alone."""
    count = len(SLOTS) + len(more_stimuli)
    stimuli = Channels(stimuli=(count, STIMULUS))
    if n_expected is None:
        return stimuli
    expectations = (max(n_expected, 1), EXPECTATION)
    return stimuli + Channels(roles=(count, ROLE), expectations=expectations, drift=DRIFT)


_WHOLE_MAP = ("VISUAL", "FRONTAL")
SIGNALS = {
    **{unit: layout.labels(PLACES) for unit in _WHOLE_MAP},
    "NIGRA": layout.labels(COARSE),
    **layout.SIGNALS,
}
SITES = {
    **dict.fromkeys(_WHOLE_MAP, layout.sites(PLACES, spread=layout.LESION_MM)),
    "NIGRA": layout.sites(COARSE, 2 * layout.ELECTRODE_MM),
    "FIXATION": layout.SITES["FIXATION"],
    **dict.fromkeys(("BUILDUP", "BURST"), layout.sites(layout.VECTORS, spread=layout.LESION_MM)),
}
AREAS = {"VISUAL": "superficial SC", "FRONTAL": "FEF", "NIGRA": "SNr", **layout.AREAS}

LIFELIKE = dataclasses.replace(
    layout.LIFELIKE,
    peak_rates={**layout.LIFELIKE.peak_rates, "VISUAL": (150, 300), "NIGRA": (100, 200)},
    retune=lambda network: network.frontal.keep_features_regular(),
    recalibrate=lambda network: network.map.settle(),
)
