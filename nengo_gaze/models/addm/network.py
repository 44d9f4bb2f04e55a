"""The spiking model: weigh the values by gaze, integrate, and detect the barrier."""

from typing import Any

import nengo

from nengo_gaze.errors import InputError, option
from nengo_gaze.models.addm.channels import RESPONSE, STIMULUS
from nengo_gaze.models.addm.parameters import ATTENTIONAL, AttentionalDDMParameters
from nengo_gaze.units import Accumulator, Barrier, GazeWeighting
from nengo_gaze.units.parts import inlets, label_connections

_MAX_RATING = 10.0
_LEAST_DRIFT_RANGE = 0.1
_RDV_RADIUS = 1.1
_RDV_NEURONS, _URGENCY_NEURONS = 400, 600

_READ_OUT_SYNAPSE, _URGENCY_SYNAPSE = 0.003, 0.02
_SPIKE_NOISE_PEAK, _LOWEST_LEVEL = 0.035, 0.8
_LIFELIKE_NOISE_PEAK = 0.11


def _barrier_level(p: AttentionalDDMParameters) -> float:
    """Where the read-out is when the value reaches 1.

    Spikes add to its peaks, and its synapse trims those of the evidence's own noise.
    """
    trimmed = p.noise_per_root_second * _READ_OUT_SYNAPSE**0.5
    return max(1 + _SPIKE_NOISE_PEAK - trimmed, _LOWEST_LEVEL)


class AttentionalDDM(nengo.Network):
    """Chooses between two items, favouring the one looked at (Krajbich, Armel and Rangel, 2010).

    It makes one choice, and holds it until ``clear``. Connect inputs with ``synapse=None``.

    Parameters
    ----------
    params : mapping or AttentionalDDMParameters, optional
        Changes to ``drift_gain``, ``unfixated_discount``, ``noise`` and ``urgency``.
    max_drift : float, optional
        The fastest drift that the neurons represent, in barriers per second. The default
        covers all values from -10 to 10.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    values : Node
        Input: the left and the right item's value.
    gaze : Node
        Input: 1 or 0 for looking left, and the same for looking right. While both are 0,
        as in a gaze shift, there is no drift and the decision value is held.
    noise : Node
        Input: white noise of unit strength, such as ``nengo.processes.WhiteNoise()``. The
        parameter ``noise`` scales it. The noise continues while gaze is on neither item, so set it
        to 0 to pause the decision completely.
    clear : Node
        Input: 1 for 0.1 s empties the decision value and releases the choice.
    input : Node
        The four inputs above as one vector.
    output : Node
        1 for the chosen side, left then right, and a copy of ``gaze``.
    drift : GazeWeighting
    decision_value : Accumulator
    choice : Barrier
    units : dict
        Those three as ``"DRIFT"``, ``"RDV"`` and ``"CHOICE"``, and the node ``"GAZE"``. With
        ``urgency``, also ``"URGENCY"``, which counts the looking time and lowers the barriers.

    Examples
    --------
    Of two equal items, it chooses the one that it looks at.

    >>> import nengo
    >>> from nengo_gaze import AttentionalDDM
    >>> with nengo.Network(seed=0) as model:
    ...     chooser = AttentionalDDM({"drift_gain": 0.001})
    ...     _ = nengo.Connection(nengo.Node([5, 5]), chooser.values, synapse=None)
    ...     _ = nengo.Connection(nengo.Node([0, 1]), chooser.gaze, synapse=None)
    ...     probe = nengo.Probe(chooser.choice.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.5)
    >>> sim.data[probe][-1] > 0.5  # left, right
    array([False,  True])
    """

    def __init__(self, params: Any = None, max_drift: float | None = None, **kwargs: Any) -> None:
        self.params = p = AttentionalDDMParameters.of(params)
        if p.variant != ATTENTIONAL:
            raise InputError(
                f"the variant {p.variant} has no spiking network. "
                f"Run it with {option('backend', 'equations')}."
            )
        if max_drift is None:
            widest = p.drift_per_second * (_MAX_RATING * (1 + p.discount) + abs(p.gaze_bonus))
            max_drift = max(widest, _LEAST_DRIFT_RANGE)
        kwargs.setdefault("label", "AttentionalDDM")
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=STIMULUS.size, label="input")
            self.output = nengo.Node(size_in=RESPONSE.size, label="output")
            self.values, self.gaze, self.noise, self.clear = inlets(STIMULUS, self.input)

            self.drift = GazeWeighting(
                p.discount, p.drift_per_second, max_drift, bonus=p.gaze_bonus, label="DRIFT"
            )
            self.decision_value = rdv = Accumulator(_RDV_RADIUS, _RDV_NEURONS, label="RDV")
            self.choice = Barrier(_barrier_level(p), label="CHOICE")

            nengo.Connection(self.values, self.drift.values, synapse=None)
            nengo.Connection(self.gaze, self.drift.gaze, synapse=None)
            nengo.Connection(self.drift.output, rdv.input, synapse=None)
            nengo.Connection(self.noise, rdv.input, transform=p.noise_per_root_second, synapse=None)
            nengo.Connection(rdv.output, self.choice.input, synapse=_READ_OUT_SYNAPSE)
            nengo.Connection(self.clear, rdv.clear, synapse=None)
            nengo.Connection(self.clear, self.choice.clear, synapse=None)
            nengo.Connection(self.choice.output, self.output[RESPONSE["chosen"]], synapse=None)
            nengo.Connection(self.gaze, self.output[RESPONSE["gaze"]], synapse=None)
        self.units = {"GAZE": self.gaze, "DRIFT": self.drift, "RDV": rdv, "CHOICE": self.choice}
        if p.urgency:
            self._add_urgency()
        label_connections(self)

    def _add_urgency(self) -> None:
        rate = self.params.urgency
        with self:
            urgency = Accumulator(_RDV_RADIUS, _URGENCY_NEURONS, label="URGENCY")
            nengo.Connection(self.gaze, urgency.input, transform=[[rate, rate]], synapse=None)
            nengo.Connection(self.clear, urgency.clear, synapse=None)
            nengo.Connection(
                urgency.output, self.choice.excess, transform=[[1], [1]], synapse=_URGENCY_SYNAPSE
            )
        self.units["URGENCY"] = urgency

    def allow_for_lifelike_noise(self) -> None:
        """Move the barriers out, because irregular cells make the decision value noisier."""
        self.choice.raise_level(_LIFELIKE_NOISE_PEAK - _SPIKE_NOISE_PEAK)
