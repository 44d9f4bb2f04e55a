"""The map between the senses and the body."""

from typing import Any

import nengo

from nengo_gaze.models.colliculus.collicular_map import CollicularMap
from nengo_gaze.models.colliculus.layout import SCENE
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.retina import SITUATION, Retina
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.units.parts import inlets, link


class Colliculus(nengo.Network):
    """Looks at lights and sounds, with as many saccades as that takes.

    Parameters
    ----------
    params : mapping or ColliculusParameters, optional
        Changes to the defaults that ``nengo-gaze models colliculus`` lists.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    fixation, target, distractor, sound : Node
        Inputs, of which the first three are lights: intensity (0 for off, usually 1), azimuth
        and elevation in space, and the will to look there (usually 0 or 1). A stimulus that
        changes its place is a new one. Connect with ``synapse=None``.
    input : Node
        Those four as one vector.
    output : Node
        The body's pose, as `EyeHead` gives it.
    map : CollicularMap
    body : EyeHead
    units : dict
        Those of the map, and the node ``BODY``.
    """

    def __init__(self, params: Any = None, **kwargs: Any) -> None:
        kwargs.setdefault("label", "Colliculus")
        super().__init__(**kwargs)
        self.params = p = ColliculusParameters.of(params)
        with self:
            self.input = nengo.Node(size_in=SCENE.size, label="input")
            self.output = nengo.Node(size_in=POSE.size, label="output")
            self.fixation, self.target, self.distractor, self.sound = inlets(SCENE, self.input)
            self.retina = nengo.Node(Retina(p), label="retina")
            self.map = CollicularMap(p, label="map")
            self.body = EyeHead(p, trigger_time=self.map.trigger_time, label="body")
            for name in SCENE.sizes:
                link(getattr(self, name), self.retina[SCENE[name]])
            link(self.body.output, self.retina[SITUATION["pose"]])
            link(self.retina, self.map.input)
            link(self.map.goal, self.body.goal)
            link(self.map.go, self.body.go)
            link(self.body.output, self.output)
        self.units = self.map.units | self.body.units
