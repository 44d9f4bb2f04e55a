"""The circuit between the senses and the body."""

from collections.abc import Sequence
from typing import Any

import nengo

from nengo_gaze.errors import unknown_name
from nengo_gaze.models.colliculus import links
from nengo_gaze.models.colliculus.channels import DRIFT, IMAGE, SCENE, STIMULUS, Slots
from nengo_gaze.models.colliculus.circuit.frontal import Frontal
from nengo_gaze.models.colliculus.circuit.ior import ReturnInhibition
from nengo_gaze.models.colliculus.circuit.motor_map import MotorMap
from nengo_gaze.models.colliculus.circuit.nigra import Nigra, reach
from nengo_gaze.models.colliculus.circuit.visual import Visual
from nengo_gaze.models.colliculus.layout import N_FIXATION
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.senses.picture import retina_for
from nengo_gaze.models.colliculus.senses.remapping import REMAPPED, TO_REMAP, Remapping
from nengo_gaze.models.colliculus.senses.retina import situation
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.units.parts import inlets, label_connections, link


class Colliculus(nengo.Network):
    """Looks at lights, sounds and pictures, with as many saccades as that takes.

    Parameters
    ----------
    params : mapping or ColliculusParameters, optional
        Changes to the defaults that ``nengo-gaze models colliculus`` lists.
    more_stimuli : sequence of str
        ``"light"`` or ``"sound"``, for each further stimulus that follows the four in ``input``.
    n_expected : int, optional
        The number of expected places. If you give it, ``input`` is extended with everything that a
        task needs: the other roles, the expected places, any pictures, and the slow noise that
        makes trials differ.
    n_pictures : int
        The number of those pictures.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    fixation, target, distractor, sound : Node
        Inputs, of which the first three are lights: intensity (0 for off, usually 1), azimuth
        and elevation in space, and how much it looks like a target, from 0 to 1.
        Connect with ``synapse=None``.
    input : Node
        Those four as one vector, and then any more.
    output : Node
        The body's pose, as `EyeHead` gives it.
    visual, frontal, nigra, ior : Network
    map : Network
        It has the inputs and outputs of a `CollicularMap`.
    body : EyeHead
    units : dict
        ``VISUAL``, ``FRONTAL``, ``NIGRA``, ``IOR``, those of the map, and the node ``BODY``.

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
        n_expected: int | None = None,
        n_pictures: int = 0,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "Colliculus")
        super().__init__(**kwargs)
        self.params = p = ColliculusParameters.of(params)
        for kind in set(more_stimuli) - {"light", "sound"}:
            raise unknown_name("kind of stimulus", kind, ["light", "sound"])
        slots, is_bare = Slots(more_stimuli, n_expected or 0, n_pictures), n_expected is None
        is_bare &= not n_pictures
        shown = len(slots.kinds) * STIMULUS.size if is_bare else slots.shown().size
        with self:
            self.input = nengo.Node(size_in=shown + DRIFT.size * (not is_bare), label="input")
            self.output = nengo.Node(size_in=POSE.size, label="output")
            self.fixation, self.target, self.distractor, self.sound = inlets(SCENE, self.input)
            self.retina = nengo.Node(retina_for(p, slots), label="retina")
            self.visual, self.frontal, self.nigra = Visual(p), Frontal(p), Nigra(p)
            self.ior, self.map = ReturnInhibition(p), MotorMap(p)
            self.body = EyeHead(p, trigger_time=self.map.trigger_time, label="body")
            for name in SCENE.sizes:
                link(getattr(self, name), self.retina[SCENE[name]])
            link(self.body.output, self.retina[situation(slots)["pose"]])
            self._join_areas()
            self._remap()
            link(self.map.goal, self.body.goal)
            link(self.map.go, self.body.go)
            link(self.body.output, self.output)
            with nengo.Network(label="more input"):  # the same neurons, whatever is shown
                if shown > SCENE.size:
                    link(self.input[SCENE.size : shown], self.retina[SCENE.size : shown])
                if not is_bare:
                    self._add_drift(self.input[shown:])
        areas = {part.label: part for part in (self.visual, self.frontal, self.nigra, self.ior)}
        self.units = areas | self.map.units | self.body.units
        label_connections(self)

    def _join_areas(self) -> None:
        p, retina, frontal, nigra = self.params, self.retina, self.frontal, self.nigra
        link(retina[IMAGE["senses"]], self.visual.input)
        link(retina[IMAGE["features"]], frontal.features)
        link(retina[IMAGE["hold"]], frontal.told)
        link(retina[IMAGE["expected"]], nigra.expected)
        link(self.visual.output, frontal.visual)
        link(self.map.buildup.output, frontal.buildup)
        link(frontal.wanted, nigra.wanted)
        link(frontal.latch, nigra.latch)
        link(self.map.fixation.output, nigra.fixation)
        for area in (frontal, nigra):
            link(self.map.reset.output, area.reset)
        link(self.visual.output, self.map.input, links.from_visual(p))
        link(frontal.output, self.map.input, links.from_frontal(p))
        link(nigra.output, self.map.input[N_FIXATION:], -links.FROM_NIGRA * reach())

    def _remap(self) -> None:
        remapping = nengo.Node(Remapping(), label="remapping")
        link(self.body.output, remapping[TO_REMAP["pose"]])
        link(self.frontal.wanted, remapping[TO_REMAP["wanted"]])
        link(self.ior.output, remapping[TO_REMAP["memory"]])
        link(remapping[REMAPPED["gazed"]], self.ior.gazed)
        link(remapping[REMAPPED["seen"]], self.frontal.seen)

    def _add_drift(self, source: Any) -> None:
        drift = nengo.Node(size_in=DRIFT.size, label="drift")
        link(source, drift)
        areas: dict[str, Any] = {"frontal": self.frontal, "nigra": self.nigra}
        for name, area in areas.items():
            link(drift[DRIFT[name]], area.shared_noise)
            link(drift[DRIFT[f"{name}_sites"]], area.local_noise)
