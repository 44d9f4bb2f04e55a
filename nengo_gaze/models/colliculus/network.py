"""The map between the senses and the body."""

from collections.abc import Sequence
from typing import Any

import nengo

from nengo_gaze.errors import unknown_name
from nengo_gaze.models.colliculus.collicular_map import CollicularMap
from nengo_gaze.models.colliculus.layout import SCENE, senses
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.retina import Retina, situation
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.units.parts import inlets, label_connections, link


class Colliculus(nengo.Network):
    """Looks at lights and sounds, with as many saccades as that takes.

    Parameters
    ----------
    params : mapping or ColliculusParameters, optional
        Changes to the defaults that ``nengo-gaze models colliculus`` lists.
    more_stimuli : sequence of str
        ``"light"`` or ``"sound"``, for each further stimulus that follows the four in ``input``.
    instructed : bool
        End ``input`` with a number that is 1 while the subject is told to hold still.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    fixation, target, distractor, sound : Node
        Inputs, of which the first three are lights: intensity (0 for off, usually 1), azimuth
        and elevation in space, and the will to look there (usually 0 or 1). A stimulus that
        changes its place is a new one. Connect with ``synapse=None``.
    input : Node
        Those four as one vector, and then any more.
    output : Node
        The body's pose, as `EyeHead` gives it.
    map : CollicularMap
    body : EyeHead
    units : dict
        Those of the map, and the node ``BODY``.

    Examples
    --------
    >>> import nengo, nengo_gaze
    >>> with nengo.Network(seed=0) as network:
    ...     subject = nengo_gaze.Colliculus()
    ...     _ = nengo.Connection(nengo.Node([1, 10, 0, 1]), subject.target, synapse=None)
    ...     gaze = nengo.Probe(subject.output[0])
    >>> with nengo_gaze.Simulator(network, progress_bar=False) as simulator:
    ...     simulator.run(0.3)
    >>> bool(8 < simulator.data[gaze][-1, 0] < 12)
    True
    """

    def __init__(
        self,
        params: Any = None,
        *,
        more_stimuli: Sequence[str] = (),
        instructed: bool = False,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "Colliculus")
        super().__init__(**kwargs)
        self.params = p = ColliculusParameters.of(params)
        for kind in set(more_stimuli) - {"light", "sound"}:
            raise unknown_name("kind of stimulus", kind, ["light", "sound"])
        size = senses(more_stimuli, instructed).size
        with self:
            self.input = nengo.Node(size_in=size, label="input")
            self.output = nengo.Node(size_in=POSE.size, label="output")
            self.fixation, self.target, self.distractor, self.sound = inlets(SCENE, self.input)
            self.retina = nengo.Node(Retina(p, more_stimuli), label="retina")
            self.map = CollicularMap(p, label="map")
            self.body = EyeHead(p, trigger_time=self.map.trigger_time, label="body")
            for name in SCENE.sizes:
                link(getattr(self, name), self.retina[SCENE[name]])
            link(self.body.output, self.retina[situation(more_stimuli)["pose"]])
            link(self.retina, self.map.input)
            link(self.map.goal, self.body.goal)
            link(self.map.go, self.body.go)
            link(self.body.output, self.output)
            if size > SCENE.size:
                with nengo.Network(label="more input"):  # the same neurons, whatever is shown
                    link(self.input[SCENE.size :], self.retina[SCENE.size : size])
        self.units = self.map.units | self.body.units
        label_connections(self)
