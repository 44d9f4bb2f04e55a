"""What flows between the world, the retina and the circuit, and what each unit holds."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.layout import COARSE, N_SITES, PLACES, SCREEN_PLACES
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

GRID = 32
PICTURE = STIMULUS + ROLE + Channels(sides=2, priority=(GRID, GRID))
"""Its width and height in degrees, and its priority map, with rows from the top."""

DRIFT = Channels(frontal=1, frontal_sites=N_COARSE, nigra=1, nigra_sites=N_COARSE)
"""Slow standard normal noise, for the whole of a unit and for each part of it."""

IMAGE = Channels(senses=(N_SITES, 3), features=(N_SITES, 2), hold=1, expected=N_COARSE)
"""What the retina gives. A site senses light, sound, and the sum of both around it. Its features
are those of a target and of a stimulus to look away from. ``expected`` is the log of the
probability of a target there, over that of an even chance."""


class Slots(NamedTuple):
    """Room for what a task shows: the kinds of any stimuli after `SLOTS`, and its other parts."""

    more_stimuli: Sequence[str] = ()
    n_expected: int = 0
    n_pictures: int = 0

    @property
    def kinds(self) -> tuple[str, ...]:
        """Of all lights and sounds."""
        return (*SLOTS, *self.more_stimuli)

    def shown(self) -> Channels:
        """What reaches the retina."""
        count, expectations = len(self.kinds), (max(self.n_expected, 1), EXPECTATION)
        pictures = {"pictures": (self.n_pictures, PICTURE)} if self.n_pictures else {}
        return Channels(
            stimuli=(count, STIMULUS), roles=(count, ROLE), expectations=expectations, **pictures
        )

    def senses(self) -> Channels:
        """The network's input."""
        return self.shown() + Channels(drift=DRIFT)


_WHOLE_MAP = ("VISUAL", "FRONTAL")
SIGNALS = {
    **{unit: layout.labels(PLACES) for unit in _WHOLE_MAP},
    "NIGRA": layout.labels(COARSE),
    "IOR": layout.labels(SCREEN_PLACES),
    **layout.SIGNALS,
}
SITES = {
    **dict.fromkeys(_WHOLE_MAP, layout.sites(PLACES, spread=layout.LESION_MM)),
    "NIGRA": layout.sites(COARSE, 2 * layout.ELECTRODE_MM),
    "IOR": layout.SCREEN_SITES,
    "FIXATION": layout.SITES["FIXATION"],
    **dict.fromkeys(("BUILDUP", "BURST"), layout.sites(layout.VECTORS, spread=layout.LESION_MM)),
}
AREAS = {"VISUAL": "superficial SC", "FRONTAL": "FEF", "NIGRA": "SNr", "IOR": "LIP", **layout.AREAS}

LIFELIKE = dataclasses.replace(
    layout.LIFELIKE,
    peak_rates={**layout.LIFELIKE.peak_rates, "VISUAL": (150, 300), "NIGRA": (100, 200)},
    retune=lambda network: network.frontal.keep_features_regular(),
    recalibrate=lambda network: network.map.settle(),
)
