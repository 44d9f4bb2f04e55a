"""The thesis's section 5.7.2: the released plan on a collicular map."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.audiovisual import channels
from nengo_gaze.models.audiovisual.parameters import AudioVisualParameters
from nengo_gaze.models.colliculus import layout
from nengo_gaze.models.colliculus.layout import N_SITES, PLACES
from nengo_gaze.models.parts.sites import Sites
from nengo_gaze.units.parts import link

PLACE_SYNAPSE = 0.02

GO_DRIVE = 8.0
"""The drive of a plan whose confidence is at ``go_threshold``. It takes a hill to the criterion."""

FALL, FARTHEST_MM = 10.0, 1.2
"""A site is inhibited by so much for each square millimetre from the plan, out to there."""

MM_PER_DEG = layout.SCALE_MM / (np.hypot(*PLACES.T) + layout.FOVEA_DEG)
"""At each site."""

NAMES = {
    "FIXATION": "FIXATION",
    "BUILDUP": "WIN",
    "BURST": "GOAL",
    "PAUSE": "PAUSE",
    "RESET": "RESET",
}
"""What each of the map's units is called here."""

SIGNALS = {
    **{u: each for u, each in channels.SIGNALS.items() if u not in ("WIN", "GO", "GOAL", "BODY")},
    "PLACE": layout.MAP_SIGNALS["FIXATION"] + layout.MAP_SIGNALS["BUILDUP"],
    **{name: layout.MAP_SIGNALS[unit] for unit, name in NAMES.items()},
    "BODY": channels.SIGNALS["BODY"],
}
SITES = {NAMES[unit]: sites for unit, sites in layout.SITES.items()} | {"PLACE": Sites()}
AREAS = {u: area for u, area in (layout.AREAS | channels.AREAS).items() if u in SIGNALS}

_BEARINGS, _INTERCEPTS = 8, (0.05, 0.3, 0.55)


def drive_gain(p: AudioVisualParameters) -> float:
    """From a plan's confidence to the drive of every site."""
    return GO_DRIVE / p.go_threshold


class Place(nengo.Network):
    """PLACE: cells at each site that fire more, the farther ``input`` is from that site.

    ``output`` is each site's squared distance in millimetres. As inhibition it leaves one hill.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        angles = 2 * np.pi * np.arange(_BEARINGS) / _BEARINGS
        across = np.linspace(-1, 1, 21)
        grid = np.stack(np.meshgrid(across, across), axis=-1).reshape(-1, 2)
        points = grid[np.hypot(*grid.T) <= 1]
        tuning = {
            "radius": FARTHEST_MM,
            "encoders": np.repeat(
                np.column_stack([np.cos(angles), np.sin(angles)]), len(_INTERCEPTS), axis=0
            ),
            "intercepts": np.tile(_INTERCEPTS, _BEARINGS),
            "max_rates": nengo.dists.Choice([200]),
            "eval_points": points,
            "seed": 0,
        }
        # With no negative weight, a place far beyond the cells' range can only inhibit more.
        decoding = {
            "eval_points": points,
            "function": FARTHEST_MM**2 * (points**2).sum(axis=1, keepdims=True),
            "solver": nengo.solvers.NnlsL2(reg=0.02),
            "seed": 0,
        }
        with self:
            self.input = nengo.Node(size_in=2, label="input")
            self.output = nengo.Node(size_in=N_SITES, label="output")
            bias = nengo.Node(1.0, label="bias")
            for site, (place, scale) in enumerate(zip(PLACES, MM_PER_DEG, strict=True)):
                cells = nengo.Ensemble(len(tuning["intercepts"]), 2, label=f"site {site}", **tuning)
                link(self.input, cells, scale)
                link(bias, cells, -scale * place[:, None])
                nengo.Connection(cells, self.output[site], synapse=None, **decoding)
