"""The stages joined into a loop that looks around a scene."""

from typing import Any

import nengo

from nengo_gaze.models.addm.equations import MAX_DRIFT
from nengo_gaze.models.addm.many.network import ManyChoice
from nengo_gaze.models.agent.channels import response
from nengo_gaze.models.agent.links import NOISE_TIME
from nengo_gaze.models.agent.many import channels, links
from nengo_gaze.models.agent.many.links import SHARPNESS, SMOOTHING, SYNAPSE
from nengo_gaze.models.agent.many.retina import Projection, Retina, Workspace
from nengo_gaze.models.agent.parameters import AgentParameters
from nengo_gaze.models.agent.stages import Reach
from nengo_gaze.models.colliculus.simple_map.network import CollicularMap
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.process import DT
from nengo_gaze.units import Bank, Budget, Veto
from nengo_gaze.units.bank import summed
from nengo_gaze.units.dynamics.accumulator import RECURRENT_SYNAPSE
from nengo_gaze.units.parts import inlets, label_connections, link


class SceneAgent(nengo.Network):
    """Looks around a scene with saccades from a collicular map, chooses an item and reaches for it.

    Connect inputs with ``synapse=None``. It is made for steps of 1 ms.

    Parameters
    ----------
    count : int
        The largest number of items that a trial can have.
    params : mapping or AgentParameters, optional
        Changes to the defaults that ``nengo-gaze models agent`` lists.
    max_drift : float
        As for `ManyChoice`.
    own_noise : bool
        Draw the noise from the simulator's seed. If false, feed ``noise`` and ``gaze_noise``.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    shown, places, values : Node
        Inputs for each item: 1 while it is there, its azimuth and elevation in space, and its
        value, or 0 while it is not there. Show nothing for the first 20 ms.
    noise, gaze_noise : Node
        Inputs: a standard normal number for each item, at each step.
    fixation_point : Node
        Input: 1 holds the eye where it is. Set it to 1 for the first 0.1 s after the items appear.
    sounding, sound_place : Node
        Inputs: 1 during a sound, and its place in space.
    input : Node
        The inputs above as one vector.
    output : Node
        The item in the fovea, whether gaze is in flight, the choice, and body and hand.
    choice : ManyChoice
    map : CollicularMap
    body : EyeHead
    units : dict
        Each unit by its label, such as ``units["PRIORITY"].output``.

    Examples
    --------
    Three items appear: to the left, above and to the right.

    >>> import nengo
    >>> from nengo_gaze import SceneAgent, Simulator
    >>> with nengo.Network(seed=0) as model:
    ...     agent = SceneAgent(3)
    ...     _ = nengo.Connection(nengo.Node(lambda t: [t > 0.02] * 3), agent.shown, synapse=None)
    ...     _ = nengo.Connection(nengo.Node(lambda t: t < 0.12), agent.fixation_point, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([-12, 0, 0, 12, 12, 0]), agent.places, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([2, 8, 3]), agent.values, synapse=None)
    ...     probe = nengo.Probe(agent.body.output[:2])
    >>> with Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.6)
    >>> print(abs(sim.data[probe]).max() > 8)  # gaze has gone to an item
    True
    """

    def __init__(
        self,
        count: int,
        params: Any = None,
        max_drift: float = MAX_DRIFT,
        own_noise: bool = True,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "SceneAgent")
        super().__init__(**kwargs)
        self.params = p = AgentParameters.of(params)
        self._count, self._response = count, response(count)
        with self:
            self.input = nengo.Node(size_in=channels.stimulus(count).size, label="input")
            self.output = nengo.Node(size_in=self._response.size, label="output")
            self.retina = nengo.Node(Retina(count, p.fovea_radius), label="retina")
            self.choice = ManyChoice(count, p.choice, max_drift, label="choice")
            self.onset = Bank.rectifying(count, 50, 1.0, "onset")
            self.inhibition = Bank.rectifying(count, 250, 1.0, "inhibition of return")
            self.priority = Budget(count, SHARPNESS * links.bid_range(p), label="priority")
            self.map = CollicularMap(links.MAP, label="map")
            self.body = EyeHead(p, trigger_time=self.map.trigger_time, label="body")
            self.hand = Reach(count, label="reach")
            self.hold = Veto(label="hold")
            self._sense(own_noise)
            self._bid()
            self._shift_gaze()
            self._act()
        units = self.map.units | self.body.units | self.choice.units | self.hand.units
        units |= {"ONSET": self.onset, "IOR": self.inhibition, "PRIORITY": self.priority}
        units["HOLD"] = self.hold
        self.units = {label: units[label] for label in channels.signals(count)}
        label_connections(self)

    def allow_for_lifelike_noise(self) -> None:
        """Raise the barrier to allow for the noise of lifelike firing, as `addm` does."""
        self.choice.allow_for_lifelike_noise()

    def _seen(self, name: str) -> Any:
        return self.retina[channels.view(self._count)[name]]

    def _sense(self, own_noise: bool) -> None:
        inputs, situation = (
            inlets(channels.stimulus(self._count), self.input),
            self.retina.output.situation,
        )
        self.shown, self.places, self.values, self.noise, self.gaze_noise = inputs[:5]
        self.fixation_point, self.sounding, self.sound_place = inputs[5:]
        for node in inputs:
            link(node, self.retina[situation[node.label]])
        for node in (self.noise, self.gaze_noise) if own_noise else ():
            draws = nengo.processes.WhiteNoise(scale=False, default_size_out=self._count)
            link(nengo.Node(draws, label="draws"), node)
        link(self.body.output, self.retina[situation["pose"]])
        link(self.body.output, self.output[self._response["body"]])
        for name in ("fovea", "in_flight"):
            link(self._seen(name), self.output[self._response[name]])
        link(self.shown, self.choice.present)
        link(self.values, self.choice.values)
        link(self._seen("fovea"), self.choice.gaze)
        link(self._seen("noise"), self.choice.noise)

    def _bid(self) -> None:
        p, tired, bids = self.params, self.inhibition, self.priority.input
        link(self.shown, self.priority.present)
        link(self.choice.idle.output, self.priority.clear)
        link(self.shown, self.onset.input)
        nengo.Connection(self.shown, self.onset.input, transform=-1, synapse=links.ONSET_TIME)

        # A leaky integrator of each item's priority. It belongs to the item, wherever the eye is.
        synapse = min(p.adaptation_time, RECURRENT_SYNAPSE)
        share = synapse / p.adaptation_time
        nengo.Connection(self.priority.output, tired.input, transform=share, synapse=synapse)
        nengo.Connection(tired.output, tired.input, transform=1 - share, synapse=synapse)
        tired.silenced_by(self.choice.idle.output)

        for source, weight, through in [
            (self._seen("fovea"), links.LOYALTY, None),
            (tired.output, -links.TIRING * p.adaptation, SMOOTHING),
            (self.choice.evidence.output, p.feedback, SMOOTHING),
            (self.onset.output, links.ONSET_PULL, SYNAPSE),
            (self._seen("eccentricity"), -p.distance_cost / links.COST_DEG, None),
            (self._seen("leftness"), links.habit(p), NOISE_TIME),
            (self.gaze_noise, links.noise_gain(p.gaze_noise, DT), NOISE_TIME),
        ]:
            nengo.Connection(source, bids, transform=SHARPNESS * weight, synapse=through)

    def _shift_gaze(self) -> None:
        projection = nengo.Node(Projection(self._count, self.params), label="projection")
        sources = projection.output.sources
        link(self.retina, projection[sources["view"]])
        link(self.priority.output, projection[sources["priority"]])
        link(self.fixation_point, projection[sources["point"]])
        link(self.sounding, projection[sources["sounding"]])
        link(projection, self.map.input)
        link(self.map.goal, self.body.goal)
        link(self.map.go, self.body.go)

    def _act(self) -> None:
        hand, chosen = self.hand, self.choice.output
        workspace = nengo.Node(Workspace(self._count), label="aim")
        link(self.places, workspace)
        link(workspace, hand.places)
        link(self.shown, hand.shown)
        nengo.Connection(
            self.choice.evidence.output,
            hand.desire,
            transform=links.EVIDENCE_DESIRE,
            synapse=SYNAPSE,
        )
        link(chosen, hand.desire, links.CHOICE_DESIRE)
        link(summed(chosen), self.hold.input)
        link(self.hold.output, hand.hold)
        link(chosen, self.output[self._response["chosen"]])
        link(hand.output, self.output[self._response["hand"]])
