"""The stages joined into a loop that runs through the body."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.addm.network import AttentionalDDM
from nengo_gaze.models.agent import links
from nengo_gaze.models.agent.channels import RESPONSE, SIGNALS, STIMULUS, VIEW
from nengo_gaze.models.agent.links import COLLICULUS, OPPOSED, SYNAPSE
from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.agent.retina import SITUATION, Retina
from nengo_gaze.models.agent.stages import Goal, Onset, Orienting, Reach, Wish
from nengo_gaze.models.antisaccade.colliculus import CollicularLine
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.units import BistablePair, Veto
from nengo_gaze.units.parts import inhibit, inlets, label_connections, link

_BOTH = np.ones((2, 1))
_PAIR_RADIUS, _PAIR_NEURONS = 4.0, 400


class Agent(nengo.Network):
    """Orients to a sound, looks between two items, chooses one and reaches for it.

    Connect inputs with ``synapse=None``. It is made for steps of 1 ms.

    Parameters
    ----------
    params : mapping or AgentParameters, optional
        Changes to the defaults that ``nengo-gaze models agent`` lists.
    max_drift : float, optional
        As for `AttentionalDDM`.
    own_noise : bool
        Draw the noise from the simulator's seed. If false, feed it to ``noise``.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    shown : Node
        Input: 1 while the items are there. 0 for 0.2 s clears the choice, and puts eye, head
        and hand back. Keep it 0 for the first 20 ms.
    fixation_point : Node
        Input: 1 holds the eye where it is. Set it to 1 for the first 0.1 s after the items appear.
    places, values : Node
        Inputs: azimuth and elevation in space of the left item and then the right, and both values.
    sounding, sound_place : Node
        Inputs: 1 during a sound, and its place in space.
    noise : Node
        Input: two standard normal numbers at each step.
    input : Node
        The inputs above as one vector.
    output : Node
        The item in the fovea, whether gaze is in flight, the choice, and the poses of body
        and hand, laid out as `RESPONSE`.
    choice : AttentionalDDM
    colliculus : CollicularLine
        The map of `Antisaccade`, with its inputs, gates and output.
    body : EyeHead
    units : dict
        Each unit by its label, such as ``units["WHERE"].output``.

    Examples
    --------
    Two items appear, 15 degrees to each side.

    >>> import nengo
    >>> from nengo_gaze import Agent, Simulator
    >>> with nengo.Network(seed=0) as model:
    ...     agent = Agent()
    ...     _ = nengo.Connection(nengo.Node(lambda t: t > 0.02), agent.shown, synapse=None)
    ...     _ = nengo.Connection(nengo.Node(lambda t: t < 0.12), agent.fixation_point, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([-15, 0, 15, 0]), agent.places, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([9, 1]), agent.values, synapse=None)
    ...     probe = nengo.Probe(agent.body.output[0])
    >>> with Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.8)
    >>> print(abs(sim.data[probe]).max() > 10)  # gaze has gone to an item
    True
    """

    def __init__(
        self,
        params: Any = None,
        max_drift: float | None = None,
        own_noise: bool = True,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "Agent")
        super().__init__(**kwargs)
        self.params = p = AgentParameters.of(params)
        with self:
            self.input = nengo.Node(size_in=STIMULUS.size, label="input")
            self.output = nengo.Node(size_in=RESPONSE.size, label="output")
            self.retina = nengo.Node(Retina(p.fovea_radius), label="retina")
            self.orienting = Orienting(label="orienting")
            self.where = BistablePair(
                links.PAIR_WEIGHT,
                -links.PAIR_WEIGHT,
                links.PAIR_TIME,
                links.saturation,
                _PAIR_RADIUS,
                adaptation=p.adaptation,
                adaptation_time=p.adaptation_time,
                n_neurons=_PAIR_NEURONS,
                label="where next",
            )
            self.wish = Wish(label="wish")
            self.colliculus = CollicularLine(COLLICULUS, label="colliculus")
            self.goal = Goal(label="goal")
            self.body = EyeHead(p, trigger_time=links.GO_HOLD, label="body")
            self.choice = AttentionalDDM(p.choice, max_drift, label="choice")
            self.hold = Veto(label="hold")
            self.reach = Reach(2, label="reach")
            self.onset = Onset(label="onset")
            self._sense(own_noise)
            self._orient()
            self._startle()
            self._shift_gaze()
            self._choose()
            self._act()
        units = self.colliculus.units | self.body.units | self.choice.units | self.reach.units
        units |= {"SIM": self.orienting, "WHERE": self.where, "WISH": self.wish}
        units |= {"ONSET": self.onset, "GOAL": self.goal, "HOLD": self.hold}
        self.units = {label: units[label] for label in SIGNALS}
        label_connections(self)

    def allow_for_lifelike_noise(self) -> None:
        """Raise each stage's threshold to allow for the noise of lifelike firing."""
        self.choice.allow_for_lifelike_noise()
        self.colliculus.allow_for_lifelike_noise()

    def _seen(self, name: str) -> Any:
        return self.retina[VIEW[name]]

    def _sense(self, own_noise: bool) -> None:
        inputs = inlets(STIMULUS, self.input)
        self.shown, self.fixation_point, self.places, self.values = inputs[:4]
        self.sounding, self.sound_place, self.noise = inputs[4:]
        for node in inputs:
            link(node, self.retina[SITUATION[node.label]])
        if own_noise:
            draws = nengo.processes.WhiteNoise(scale=False, default_size_out=2)
            link(nengo.Node(draws, label="draws"), self.noise)
        link(self.body.output, self.retina[SITUATION["pose"]])
        link(self.body.output, self.output[RESPONSE["body"]])
        for name in ("fovea", "in_flight"):
            link(self._seen(name), self.output[RESPONSE[name]])

        self._one = nengo.Node(1.0, label="bias")
        self._hidden = nengo.Node(size_in=1, label="hidden")
        link(self._one, self._hidden)
        link(self.shown, self._hidden, -1)
        for stage in (self.orienting, self.choice):
            link(self._hidden, stage.clear)
        link(self._hidden, self.body.reset)
        inhibit(self._hidden, self.where.ensembles, strength=10)

    def _orient(self) -> None:
        """All that pulls on the gaze pair, but for the choice."""
        p, pulls = self.params, self.where.input
        link(self._seen("places"), self.orienting.places)
        link(self._seen("sound_place"), self.orienting.sound_place)
        link(self.sounding, self.orienting.sounding)
        rivalry = p.sound_pull * OPPOSED @ OPPOSED.T
        nengo.Connection(self.orienting.output, pulls, transform=rivalry, synapse=SYNAPSE)
        link(self.fixation_point, pulls, links.habit(p) * OPPOSED)
        noise, gain = self.retina[VIEW.at("noise", 1)], links.noise_gain(p) * OPPOSED
        nengo.Connection(noise, pulls, transform=gain, synapse=links.NOISE_TIME)

    def _startle(self) -> None:
        """The items' appearance, and a sound that belongs to one, reach the map directly."""
        link(self.shown, self.onset.input, _BOTH)
        nengo.Connection(self.orienting.output, self.onset.input, synapse=SYNAPSE)
        link(self.onset.output, self.colliculus.reactive, COLLICULUS.reactive_ceiling)

    def _shift_gaze(self) -> None:
        wish, colliculus = self.wish, self.colliculus
        link(self.where.output, wish.input)
        link(self._seen("fovea"), wish.blocked)
        link(self.fixation_point, wish.blocked, _BOTH)
        planned, holding = COLLICULUS.planned_ceiling, COLLICULUS.fixation_input
        nengo.Connection(wish.output, colliculus.planned, transform=planned, synapse=SYNAPSE)
        link(self._one, colliculus.fixation, holding)
        release = -holding * _BOTH.T
        nengo.Connection(wish.output, colliculus.fixation, transform=release, synapse=SYNAPSE)
        # Flight makes a gate ready again too, so that a saccade which misses is corrected.
        for side, gate in enumerate(colliculus.gates):
            link(wish.idle[side], gate.clear)
            link(self._seen("in_flight"), gate.clear)

        link(self._seen("places"), self.goal.places)
        buildup = colliculus.units["BUILDUP"].output
        nengo.Connection(buildup, self.goal.control, transform=links.TO_GOAL, synapse=SYNAPSE)
        nengo.Connection(self.goal.output, self.body.goal, synapse=SYNAPSE)
        link(colliculus.output, self.body.go, links.TO_GO)

    def _choose(self) -> None:
        link(self.values, self.choice.values)
        link(self._seen("fovea"), self.choice.gaze)
        link(self.retina[VIEW.at("noise", 0)], self.choice.noise)
        self._evidence = nengo.Node(size_in=1, label="evidence")
        nengo.Connection(self.choice.decision_value.output, self._evidence, synapse=SYNAPSE)
        link(self._evidence, self.where.input, self.params.feedback * OPPOSED)

    def _act(self) -> None:
        reach, chosen = self.reach, nengo.Node(size_in=2, label="chosen")
        nengo.Connection(self.choice.choice.output, chosen, synapse=SYNAPSE)
        link(chosen, self.output[RESPONSE["chosen"]])
        link(self.shown, reach.shown, _BOTH)
        link(self._seen("targets"), reach.places)
        link(self._one, reach.desire, links.NEUTRAL_DESIRE * _BOTH)
        link(self._evidence, reach.desire, links.EVIDENCE_DESIRE * OPPOSED)
        link(chosen, reach.desire, links.CHOICE_DESIRE * OPPOSED @ OPPOSED.T)
        link(chosen, self.hold.input, _BOTH.T)
        link(self.hold.output, reach.hold)
        link(reach.output, self.output[RESPONSE["hand"]])
