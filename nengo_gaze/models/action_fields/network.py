"""The whole spiking model, wired as in the paper's Figs 1 and 2."""

from typing import Any

import nengo
import numpy as np
from scipy.ndimage import correlate1d

from nengo_gaze.models.action_fields import layout, links
from nengo_gaze.models.action_fields.effector import FEEDBACK, ORDERS, Effector
from nengo_gaze.models.action_fields.layout import EFFECTORS, FIELDS, N_SITES, POSE, unit_name
from nengo_gaze.models.action_fields.parameters import ActionFieldsParameters
from nengo_gaze.models.action_fields.weights import ActionWeights
from nengo_gaze.process import Array, BatchProcess, State
from nengo_gaze.units import NeuralField

_NEURONS_PER_SITE = {"spatial": 14, "reward": 8, "cost": 8, "motor": 30, "cue": 50}
_SILENT_BELOW = {"spatial": 0.01, "reward": 0.02, "cost": 0.02, "motor": 0.005, "cue": 0.01}


class ActionFields(nengo.Network):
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
        super().__init__(**kwargs)
        self.params = ActionFieldsParameters.of(params)
        fixed = None if plastic else (weights or ActionWeights.named_by(self.params)).only()
        self.units: dict[str, Any] = {}
        # Eye and hand share their tuning too, so that a free choice is fair in every individual.
        seeds = [each.seed for each in (*nengo.Network.context, self) if each.seed is not None]
        drawn = np.random.default_rng(seeds[-1:] or None).integers(2**31, size=len(FIELDS) + 1)
        self._tuning_seeds = dict(zip((*FIELDS, "cue"), drawn.tolist(), strict=True))

        scene = layout.PLASTIC_SCENE if plastic else layout.SCENE
        response = layout.PLASTIC_RESPONSE if plastic else layout.RESPONSE
        with self:
            self.input = nengo.Node(size_in=scene.size, label="input")
            self.output = nengo.Node(size_in=response.size, label="output")
            self._add_senses()
            self._bodies = {name: self._add_effector(name) for name in EFFECTORS}
            for name, other in zip(EFFECTORS, reversed(EFFECTORS), strict=True):
                self._add_rivalry(name, other)
            if fixed is None:
                self._add_plastic_synapses()
            else:
                self._add_fixed_synapses(fixed)

    def _field(
        self, kind: str, label: str, kernel: Array, time_constant: float, **options: Any
    ) -> NeuralField:
        self.units[label] = NeuralField(
            kernel,
            time_constant,
            resting=self.params.resting_level,
            n_neurons=_NEURONS_PER_SITE[kind],
            silent_below=_SILENT_BELOW[kind],
            start_at_rest=True,
            tuning_seed=self._tuning_seeds[kind],
            label=label,
            **options,
        )
        return self.units[label]

    def _add_senses(self) -> None:
        size = layout.TARGET.size
        self.targets = [
            nengo.Node(size_in=size, label=f"target {index + 1}")
            for index in range(layout.N_TARGETS)
        ]
        for index, target in enumerate(self.targets):
            _link(self.input[index * size : (index + 1) * size], target)
        self.cue = nengo.Node(size_in=len(EFFECTORS), label="cue")
        _link(self.input[layout.SCENE["cue"]], self.cue)
        context = self._field(
            "cue",
            "CUE",
            np.zeros((len(EFFECTORS), len(EFFECTORS))),
            links.CUE_TIME,
            inhibition=links.CUE_INHIBITION,
        )
        _link(self.cue, context.input, links.CUE_INPUT)

    def _add_effector(self, name: str) -> nengo.Node:
        p, size = self.params, layout.TARGET.size
        body = nengo.Node(Effector(name, p), label=f"{name} controllers")
        for index, target in enumerate(self.targets):
            _link(target, body[index * size : (index + 1) * size])
        _link(_white_noise(2, f"{name} command noise", scale=False), body[ORDERS["noise"]])
        _link(body[FEEDBACK["pose"]], self.output[layout.RESPONSE[name]])
        self.units[unit_name(name)] = position = nengo.Node(size_in=2, label=unit_name(name))
        _link(body[:2], position)

        halves = {unit_name(name, "motor", half): sites for half, sites in layout.HALVES.items()}
        gains, no_links = links.motor_gains(p, name), np.zeros((N_SITES, N_SITES))
        fields = {
            kind: self._field(kind, unit_name(name, kind), no_links, p.time_constant)
            for kind in FIELDS[:-1]
        }
        motor = self._field(
            "motor",
            unit_name(name, "motor"),
            _banded(links.excitation_taps(p)),
            p.time_constant,
            inhibition=-gains["own"],
            regions=halves,
        )
        _link(_white_noise(N_SITES, f"{name} noise"), motor.input, _banded(links.noise_taps(p)))
        self.units |= motor.regions
        for kind, field in fields.items():
            _link(body[FEEDBACK[kind]], field.input)
            _link(field.output, motor.input, gains[kind])
        plan = nengo.Node(size_in=N_SITES, label=unit_name(name, "plan"))
        self.units[plan.label] = plan
        nengo.Connection(motor.output, plan, synapse=links.READOUT_TIME)
        _link(plan, body[ORDERS["activity"]])
        return body

    def _add_rivalry(self, name: str, other: str) -> None:
        total = nengo.Node(size_in=1, label=f"{other} total")
        _link(self._motor(other).output, total, np.ones((1, N_SITES)))
        weight = links.motor_gains(self.params, name)["rival"]
        _link(total, self._motor(name).input, np.full((N_SITES, 1), weight))
        # Either effector's movement can make a target vanish.
        extent = self._bodies[other][POSE["extent"]]
        nengo.Connection(extent, self._bodies[name][ORDERS["other_extent"]], synapse=0)

    def _add_fixed_synapses(self, weights: ActionWeights) -> None:
        for index, name in enumerate(EFFECTORS):
            gain = links.motor_gains(self.params, name)["cue"]
            transform = gain * weights.cue[0, :, index].T
            _link(self.units["CUE"].output, self._motor(name).input, transform)

    def _add_plastic_synapses(self) -> None:
        cue, n_cues = self.units["CUE"].output, len(EFFECTORS)
        synapses = nengo.Node(_PlasticSynapses(), label="cue synapses")
        _link(self.input[layout.PLASTIC_SCENE["weights"]], synapses[n_cues:])
        nengo.Connection(cue, synapses[:n_cues], synapse=0)
        response = layout.PLASTIC_RESPONSE
        nengo.Connection(cue, self.output[response["cue"]], synapse=links.READOUT_TIME)
        for index, name in enumerate(EFFECTORS):
            start = index * N_SITES
            gain = links.motor_gains(self.params, name)["cue"]
            _link(synapses[start : start + N_SITES], self._motor(name).input, gain)
            start += response.size - response.sizes["motor"]
            _link(self.units[unit_name(name, "plan")], self.output[start : start + N_SITES])

    def _motor(self, name: str) -> NeuralField:
        return self.units[unit_name(name, "motor")]


class _PlasticSynapses(BatchProcess):
    """Weighs the cue neurons' output. A transform would be the same for all of a batch."""

    def __init__(self) -> None:
        n_cues, *rest = layout.WEIGHTS_SHAPE
        size = int(np.prod(rest))
        super().__init__(n_cues * (1 + size), size)

    def advance(self, t: Array, x: Array, state: State, dt: float) -> Array:
        size = self.default_size_out
        return x[:, :1] * x[:, 2 : 2 + size] + x[:, 1:2] * x[:, 2 + size :]


def _link(source: Any, target: Any, transform: Any = None) -> None:
    nengo.Connection(source, target, transform=transform, synapse=None)


def _banded(taps: Array) -> Array:
    return correlate1d(np.eye(N_SITES), taps, mode="constant")


def _white_noise(size: int, label: str, scale: bool = True) -> nengo.Node:
    return nengo.Node(nengo.processes.WhiteNoise(scale=scale), size_out=size, label=label)
