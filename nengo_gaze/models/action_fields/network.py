"""The whole spiking model, wired as in the paper's Figs 1 and 2."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.action_fields import layout, links
from nengo_gaze.models.action_fields.effector import ORDERS
from nengo_gaze.models.action_fields.fields import FieldNetwork
from nengo_gaze.models.action_fields.layout import EFFECTORS, N_SITES, POSE, unit_name
from nengo_gaze.models.action_fields.weights import ActionWeights
from nengo_gaze.process import Channels
from nengo_gaze.steps import TrialProcess
from nengo_gaze.units import NeuralField
from nengo_gaze.units.parts import link


class ActionFields(FieldNetwork):
    """Plans for eye and hand that compete as they are carried out (Christopoulos et al., 2015).

    Connect the inputs with ``synapse=None``. Hiding all targets puts both effectors back at
    the start, and the fields are at rest 0.2 s after the cue has gone too.

    Parameters
    ----------
    params : mapping or ActionFieldsParameters, optional
        Changes to the defaults that ``nengo-gaze models action-fields`` lists.
    weights : ActionWeights, optional
        One learner's weights, in place of those that ``params`` names.
    plastic : bool
        For learning: the cue weights follow the cue in ``input``, and the activity of the
        cue and motor fields follows the poses in ``output``.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    targets : list of three Nodes
        Inputs: shown (0 or 1), centimetres to the right and ahead, value (0 to 1), and
        the distance moved at which the target vanishes (0 for never).
    cue : Node
        Input: 0 or 1 for the eye's cue, and for the hand's. Both give a free choice.
    input : Node
        The inputs above as one vector.
    output : Node
        For the eye and then the hand: x, y, the farthest distance so far, the time of onset,
        the initial heading, and the number of the target touched.
    units : dict
        Each field by its label, such as ``units["HAND_MOTOR"].output``. The nodes
        ``EYE`` and ``HAND`` give positions, and ``EYE_PLAN`` and ``HAND_PLAN`` the smoothed
        activity that the controllers read.
    """

    def __init__(
        self,
        params: Any = None,
        weights: ActionWeights | None = None,
        plastic: bool = False,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "ActionFields")
        super().__init__(params, **kwargs)
        fixed = None if plastic else (weights or ActionWeights.named_by(self.params)).only()

        scene = layout.PLASTIC_SCENE if plastic else layout.SCENE
        response = layout.PLASTIC_RESPONSE if plastic else layout.RESPONSE
        with self:
            self.input = nengo.Node(size_in=scene.size, label="input")
            self.output = nengo.Node(size_in=response.size, label="output")
            self._add_senses()
            self._bodies = {
                name: self._add_effector(name, self.output[response[name]]) for name in EFFECTORS
            }
            for name, other in zip(EFFECTORS, reversed(EFFECTORS), strict=True):
                self._add_rivalry(name, other)
            if fixed is None:
                self._add_plastic_synapses()
            else:
                self._add_fixed_synapses(fixed)

    def _add_senses(self) -> None:
        self._add_targets(self.input)
        self.cue = nengo.Node(size_in=len(EFFECTORS), label="cue")
        link(self.input[layout.SCENE["cue"]], self.cue)
        context = self._field(
            "cue",
            "CUE",
            np.zeros((len(EFFECTORS), len(EFFECTORS))),
            links.CUE_TIME,
            inhibition=links.CUE_INHIBITION,
        )
        link(self.cue, context.input, links.CUE_INPUT)

    def _add_rivalry(self, name: str, other: str) -> None:
        total = nengo.Node(size_in=1, label=f"{other} total")
        link(self._motor(other).output, total, np.ones((1, N_SITES)))
        weight = links.motor_gains(self.params, name)["rival"]
        link(total, self._motor(name).input, np.full((N_SITES, 1), weight))
        # Either effector's movement can make a target vanish.
        extent = self._bodies[other][POSE["extent"]]
        nengo.Connection(extent, self._bodies[name][ORDERS["other_extent"]], synapse=0)

    def _add_fixed_synapses(self, weights: ActionWeights) -> None:
        for index, name in enumerate(EFFECTORS):
            gain = links.motor_gains(self.params, name)["cue"]
            transform = gain * weights.cue[0, :, index].T
            link(self.units["CUE"].output, self._motor(name).input, transform)

    def _add_plastic_synapses(self) -> None:
        cue, n_cues = self.units["CUE"].output, len(EFFECTORS)
        synapses = nengo.Node(_PlasticSynapses(), label="cue synapses")
        link(self.input[layout.PLASTIC_SCENE["weights"]], synapses[n_cues:])
        nengo.Connection(cue, synapses[:n_cues], synapse=0)
        response = layout.PLASTIC_RESPONSE
        nengo.Connection(cue, self.output[response["cue"]], synapse=links.READOUT_TIME)
        for index, name in enumerate(EFFECTORS):
            start = index * N_SITES
            gain = links.motor_gains(self.params, name)["cue"]
            link(synapses[start : start + N_SITES], self._motor(name).input, gain)
            start += response.size - response.sizes["motor"]
            link(self.units[unit_name(name, "plan")], self.output[start : start + N_SITES])

    def _motor(self, name: str) -> NeuralField:
        return self.units[unit_name(name, "motor")]


class _PlasticSynapses(TrialProcess):
    """Weighs the cue neurons' output. A transform would be the same for all of a batch."""

    def __init__(self) -> None:
        n_cues, *rest = layout.WEIGHTS_SHAPE
        size = int(np.prod(rest))
        super().__init__(Channels(cue=n_cues, weights=(n_cues, size)), size)

    def step(self, t: float, x: Any, state: Any, out: Any, dt: float) -> None:
        for i in range(len(out)):
            out[i] = x.cue[0] * x.weights[0, i] + x.cue[1] * x.weights[1, i]
