"""The whole spiking model, wired as in the paper's Figs 1 and 2."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.action_fields import layout, links
from nengo_gaze.models.action_fields.body.effector import ORDERS
from nengo_gaze.models.action_fields.layout import EFFECTORS, N_SITES, N_TARGETS, POSE, unit_name
from nengo_gaze.models.action_fields.populations.fields import FieldNetwork
from nengo_gaze.models.action_fields.training.synapses import SYNAPSES_IN, SYNAPSES_OUT, CueSynapses
from nengo_gaze.models.action_fields.training.weights import ActionWeights
from nengo_gaze.process import Channels
from nengo_gaze.units import NeuralField
from nengo_gaze.units.parts import label_connections, link

_CUE_RATE_HZ, _VALUE_RATE_HZ = 190.0, 210.0
"""The cells' r.m.s. rate for each unit of their output. PES learns as the square of that."""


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
        Learn from ``reward``. In ``input``, the starting cue weights then come after the cue. In
        ``output``, the activity of the cue and motor fields comes after the poses.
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
    reward : Node
        Input, if ``plastic``: 0 to 1 for the target that was touched, for 40 ms.
    learning : dict of Connection
        If ``plastic``: the connections that learn by `nengo.PES`, keyed by their labels.
    learned : Node
        If ``plastic``: the cue neurons' activity, what each cue has learned to add to each
        site of the eye's field and take from the hand's, and what each value has gained.
    output : Node
        For the eye and then the hand: x, y, the farthest distance so far, the time of onset,
        the initial heading, and the number of the target touched.
    units : dict
        Each field by its label, such as ``units["HAND_MOTOR"].output``. The nodes
        ``EYE`` and ``HAND`` give positions, and ``EYE_PLAN`` and ``HAND_PLAN`` the smoothed
        activity that the controllers read.

    Examples
    --------
    The hand is cued, and sets off for a target 20 cm to the right and 30 cm ahead.

    >>> import nengo
    >>> from nengo_gaze import ActionFields, Simulator
    >>> with nengo.Network(seed=0) as model:
    ...     fields = ActionFields()
    ...     _ = nengo.Connection(nengo.Node([1, 20, 30, 1, 0]), fields.targets[0], synapse=None)
    ...     _ = nengo.Connection(nengo.Node([0, 1]), fields.cue, synapse=None)
    ...     probe = nengo.Probe(fields.units["HAND"])
    >>> with Simulator(model, progress_bar=False) as sim:
    ...     sim.run(1)
    >>> x_cm, y_cm = sim.data[probe][-1]
    >>> print(x_cm > 5, y_cm > 5)
    True True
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
                self._add_learning()
            else:
                self._add_fixed_synapses(fixed)
        label_connections(self)

    def _add_senses(self) -> None:
        self._add_targets(self.input)
        self.cue = nengo.Node(size_in=len(EFFECTORS), label="cue")
        link(self.input[layout.SCENE["cue"]], self.cue)
        context = self._field("cue", "CUE", np.zeros((len(EFFECTORS),) * 2), links.CUE_TIME)
        link(self.cue, context.input, links.cue_input(self.params))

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

    def _add_learning(self) -> None:
        self.reward = nengo.Node(size_in=N_TARGETS, label="reward")
        self.learned = nengo.Node(size_in=layout.LEARNED.size, label="learned")
        self.learning: dict[str, nengo.Connection] = {}
        self._add_cue_learning()
        self._add_value_learning()
        response = layout.PLASTIC_RESPONSE
        cue = self.units["CUE"].output
        nengo.Connection(cue, self.output[response["cue"]], synapse=links.READOUT_TIME)
        for index, name in enumerate(EFFECTORS):
            link(self.units[unit_name(name, "plan")], self.output[_row(response, "motor", index)])

    def _add_cue_learning(self) -> None:
        cue, p = self.units["CUE"], self.params
        synapses = nengo.Node(CueSynapses(p.cue_learning_rate), label="cue synapses")
        link(self.input[layout.PLASTIC_SCENE["weights"]], synapses[SYNAPSES_IN["stored"]])
        link(cue.output, synapses[SYNAPSES_IN["cue"]])
        link(self.reward, synapses[SYNAPSES_IN["reward"]], np.ones((1, N_TARGETS)))
        self._read(cue.output, layout.LEARNED["cue_activity"])
        for index, name in enumerate(EFFECTORS):
            link(self.units[unit_name(name, "plan")], synapses[_row(SYNAPSES_IN, "motor", index)])
            drive = synapses[_row(SYNAPSES_OUT, "drive", index)]
            link(drive, self._motor(name).input, links.motor_gains(p, name)["cue"])
            plastic = self._plastic(cue.ensembles[index], N_SITES, _CUE_RATE_HZ, f"{name} cue")
            link(synapses[_row(SYNAPSES_OUT, "error", index)], plastic.learning_rule)
            link(plastic.post, synapses[_row(SYNAPSES_IN, "learned", index)])
            self._read(plastic.post, _row(layout.LEARNED, "cue_learned", index))

    def _add_value_learning(self) -> None:
        """Eq 2, for the places that have a target."""
        values, rate = self.units["VALUE"], self.params.reward_learning_rate / links.REWARD_TIME
        for index, cells in enumerate(values.ensembles):
            plastic = self._plastic(cells, 1, _VALUE_RATE_HZ, f"value {index + 1}")
            link(self.reward[index], plastic.learning_rule, -rate)
            link(plastic.post, values.output[index])
            self._read(plastic.post, layout.LEARNED.at("value_learned", index))

    def _plastic(
        self, cells: nengo.Ensemble, size: int, rate_hz: float, label: str
    ) -> nengo.Connection:
        """Weights that start at zero, beside the stored ones."""
        self.learning[label] = nengo.Connection(
            cells,
            nengo.Node(size_in=size, label=f"learned by {label}"),
            transform=np.zeros((size, 1)),
            learning_rule_type=nengo.PES(rate_hz**-2),
            synapse=None,
            label=label,
        )
        return self.learning[label]

    def _read(self, source: nengo.Node, place: int | slice) -> None:
        nengo.Connection(source, self.learned[place], synapse=links.LEARNED_TIME)

    def _motor(self, name: str) -> NeuralField:
        return self.units[unit_name(name, "motor")]


def _row(channels: Channels, name: str, index: int) -> slice:
    """The sites of one effector or cue, in a part that has both."""
    start = channels.at(name, index * N_SITES)
    return slice(start, start + N_SITES)
