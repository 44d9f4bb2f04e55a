"""The whole spiking model, wired as in the thesis's diagrams."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.audiovisual.channels import RESPONSE, SENSES, SIGNALS, STIMULUS
from nengo_gaze.models.audiovisual.collicular import mapping
from nengo_gaze.models.audiovisual.parameters import (
    COLLICULUS,
    MAX_DISPARITY,
    AudioVisualParameters,
)
from nengo_gaze.models.audiovisual.populations.decision import Confidence, DecisionResult
from nengo_gaze.models.audiovisual.populations.perception import (
    PLACE_RADIUS,
    PLAN_NEURONS,
    SMOOTH_SYNAPSE,
    Distance,
    FusedPlan,
    Similarity,
    StimulusMemory,
    UnisensoryPlan,
)
from nengo_gaze.models.colliculus.simple_map.network import CollicularMap
from nengo_gaze.models.eye_head.network import EyeHead
from nengo_gaze.units import Accumulator, Gate, Relay, Selection, Threshold
from nengo_gaze.units.parts import FAST_SYNAPSE, inlets, label_connections, link

GO_HOLD = 0.045
"""Seconds for which GO must last to move the eye. GOAL is averaged meanwhile, and a GO
that a change of winner cuts short, with a goal between two plans, is ignored."""

_GOAL_OPENS = 0.3
"""Below the body's 0.5, or a dip in GO too brief to stop the eye would shorten its shift."""

_PLACE = STIMULUS["place"]
_PLAN = slice(1, None)  # a memory's reliability and place
_TARGET = slice(1, None)  # a plan's place


class AudioVisual(nengo.Network):
    """From a light and a sound to a gaze shift, in spiking neurons (Daemi, 2016).

    The network decides whether the two share a source, picks a goal and a moment,
    and turns eye and head. It makes one gaze shift, and then waits for ``clear``.
    Connect stimuli with ``synapse=None``, and allow 50 ms before the first.

    Parameters
    ----------
    params : mapping or AudioVisualParameters, optional
        Changes to the defaults that ``nengo-gaze models audiovisual`` lists.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    visual, auditory : Node
        Inputs: present (0 or 1), reliability (0 to 1), and eye-centred azimuth and
        elevation in degrees (within 45).
    clear : Node
        Input: 1 for 0.1 s empties every memory and centres eye and head.
    input : Node
        The three inputs above as one vector.
    lapse : Node
        Input: 1 makes the network judge that the light and the sound have one source, and -1 that
        they have two, whatever their similarity.
    output : Node
        The three released plans (visual, auditory, audiovisual), GO, and the body's pose.
    units : dict
        Each unit by its label in the thesis, such as ``units["DISP"].output``. They are
        also attributes, such as ``disparity``, ``selection``, ``go`` and ``goal``.
    body : EyeHead
    map : CollicularMap
        With ``motor="colliculus"``, in place of ``winner``, ``go`` and ``goal``.

    Examples
    --------
    A light comes on 20 degrees to the right.

    >>> import nengo
    >>> from nengo_gaze import AudioVisual, Simulator
    >>> with nengo.Network(seed=0) as model:
    ...     subject = AudioVisual()
    ...     visual = nengo.Node(lambda t: [t > 0.05, 0.8, 20, 0])
    ...     _ = nengo.Connection(visual, subject.visual, synapse=None)
    ...     probe = nengo.Probe(subject.body.output)
    >>> with Simulator(model, progress_bar=False) as sim:
    ...     sim.run(1)
    >>> print(abs(sim.data[probe][-1, 0] - 20) < 3)  # gaze's azimuth
    True
    """

    def __init__(self, params: Any = None, **kwargs: Any) -> None:
        kwargs.setdefault("label", "AudioVisual")
        super().__init__(**kwargs)
        self.params = AudioVisualParameters.of(params)
        self._has_map = self.params.motor == COLLICULUS
        with self:
            self.input = nengo.Node(size_in=SENSES.size, label="input")
            self.output = nengo.Node(size_in=RESPONSE.size, label="output")
            self.visual, self.auditory, self.clear = inlets(SENSES, self.input)
            self._compare()
            self._decide()
            self._execute()
            if self._has_map:
                self._move_by_map()
            else:
                self._move()
        parts = {network.label: network for network in self.networks} | self.body.units
        if self._has_map:
            parts |= {name: self.map.units[unit] for unit, name in mapping.NAMES.items()}
        self.units = {
            label: parts[label] for label in (mapping.SIGNALS if self._has_map else SIGNALS)
        }
        label_connections(self)

    def _compare(self) -> None:
        p = self.params
        self.visual_memory = StimulusMemory(p, label="M_V")
        self.auditory_memory = StimulusMemory(p, label="M_A")
        self.distance = Distance(p, label="DIST")
        self.disparity = Accumulator(
            MAX_DISPARITY, 600, p.disparity_gain, p.memory_time, nonnegative=True, label="DISP"
        )
        self.similarity = Similarity(p, label="SIM")

        senses = [(self.visual, self.visual_memory), (self.auditory, self.auditory_memory)]
        for index, (sense, memory) in enumerate(senses):
            nengo.Connection(sense, memory.input, synapse=None)
            nengo.Connection(self.clear, memory.clear, synapse=None)
            nengo.Connection(sense[STIMULUS["present"]], self.distance.present[index], synapse=None)
            nengo.Connection(memory.output[_PLACE], self.distance.places[2 * index : 2 * index + 2])
            nengo.Connection(memory.ready, self.distance.n_ready)
            nengo.Connection(memory.ready, self.similarity.n_ready)
        nengo.Connection(self.distance.output, self.disparity.input, synapse=None)
        nengo.Connection(self.clear, self.disparity.clear, synapse=None)
        nengo.Connection(self.disparity.output, self.similarity.input)

    def _decide(self) -> None:
        self.visual_plan = UnisensoryPlan(label="PL_V")
        self.auditory_plan = UnisensoryPlan(label="PL_A")
        self.fused_plan = FusedPlan(label="PL_AV")
        self.plans: list[nengo.Network] = [self.visual_plan, self.auditory_plan, self.fused_plan]
        self.decision_variable = Relay([1.1] * 3, 150, label="DV")
        self.decision_result = DecisionResult(self.params, label="DR")
        self.selection = Selection(3, label="BG")
        self.lapse = self.decision_result.lapse

        senses = [
            (self.visual_memory, self.visual_plan, self.fused_plan.light),
            (self.auditory_memory, self.auditory_plan, self.fused_plan.sound),
        ]
        for index, (memory, plan, fused) in enumerate(senses):
            nengo.Connection(memory.output[_PLAN], plan.input)
            nengo.Connection(memory.output[_PLAN], fused, synapse=SMOOTH_SYNAPSE)
            nengo.Connection(memory.ready, plan.control)
            nengo.Connection(memory.ready, self.decision_result.ready[index])
        nengo.Connection(self.similarity.output, self.fused_plan.similarity)
        for index, bidder in enumerate(self.plans):
            nengo.Connection(bidder.output[0], self.decision_variable.input[index])
        bids = self.decision_variable.output
        nengo.Connection(bids, self.decision_result.input, synapse=SMOOTH_SYNAPSE)
        nengo.Connection(self.decision_result.output, self.selection.input)

    def _execute(self) -> None:
        p = self.params
        radii = (p.max_confidence, PLACE_RADIUS, PLACE_RADIUS)
        self.confidence = Confidence(p, label="CI")
        self.accumulated_confidence = Accumulator(
            [p.max_confidence] * 3, 250, clear_time=p.memory_time, nonnegative=True, label="CA"
        )
        self.executed_plans = [Gate(radii, PLAN_NEURONS, label=f"EX_{j}") for j in ("V", "A", "AV")]
        if not self._has_map:
            self.winner = Relay(radii, PLAN_NEURONS, label="WIN")
            self.go = Threshold(p.go_threshold, p.go_slope, label="GO")
            self.goal = Gate(radii[_TARGET], PLAN_NEURONS[_TARGET], _GOAL_OPENS, label="GOAL")

        released, total = self.selection.output, self.accumulated_confidence
        nengo.Connection(self.decision_variable.output, self.confidence.input)
        nengo.Connection(released, self.confidence.released)
        nengo.Connection(self.confidence.output, total.input, synapse=None)
        nengo.Connection(self.clear, total.clear, synapse=None)
        for index, (plan, executed) in enumerate(zip(self.plans, self.executed_plans, strict=True)):
            nengo.Connection(released[index], executed.control)
            nengo.Connection(total.output[index], executed.input[0])
            nengo.Connection(plan.output[_TARGET], executed.input[_TARGET], synapse=SMOOTH_SYNAPSE)
            if not self._has_map:
                nengo.Connection(executed.output, self.winner.input)

    def _move_by_map(self) -> None:
        """The plan's confidence excites every site, and its place inhibits all but a few."""
        self.map, place = CollicularMap(label="map"), mapping.Place(label="PLACE")
        self.body = EyeHead(self.params, trigger_time=self.map.trigger_time, once=True)
        everywhere = np.full((len(self.map.places), 1), mapping.drive_gain(self.params))
        for executed in self.executed_plans:
            link(executed.output[0], self.map.input, everywhere)
            nengo.Connection(executed.output[_TARGET], place.input, synapse=mapping.PLACE_SYNAPSE)
        link(place.output, self.map.input, -mapping.FALL)
        link(self.map.goal, self.body.goal)
        link(self.map.go, self.body.go)
        link(self.map.go, self.output[RESPONSE["go"]])
        link(self.clear, self.body.reset)
        nengo.Connection(self.selection.output, self.output[RESPONSE["selected"]])
        link(self.body.output, self.output[RESPONSE["pose"]])

    def _move(self) -> None:
        nengo.Connection(self.winner.output[0], self.go.input)
        nengo.Connection(self.go.output, self.goal.control, synapse=FAST_SYNAPSE)
        nengo.Connection(self.winner.output[_TARGET], self.goal.input)
        self.body = EyeHead(self.params, trigger_time=GO_HOLD, once=True)
        nengo.Connection(self.goal.output, self.body.goal, synapse=FAST_SYNAPSE)
        nengo.Connection(self.go.output, self.body.go)
        nengo.Connection(self.clear, self.body.reset, synapse=None)
        nengo.Connection(self.selection.output, self.output[RESPONSE["selected"]])
        nengo.Connection(self.go.output, self.output[RESPONSE["go"]])
        nengo.Connection(self.body.output, self.output[RESPONSE["pose"]], synapse=None)
