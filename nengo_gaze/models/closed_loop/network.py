"""The closed loop in spiking neurons."""

from typing import Any

import nengo
import numpy as np
from scipy.optimize import brentq

from nengo_gaze.errors import InputError
from nengo_gaze.models.closed_loop.channels import NOISE, RESPONSE, SIGNALS, STIMULUS
from nengo_gaze.models.closed_loop.equations import PAPER_STEP, gaze_noise_step, rectified_moments
from nengo_gaze.models.closed_loop.parameters import USUAL_VALUE, ClosedLoopParameters
from nengo_gaze.process import DT, Array
from nengo_gaze.units import Barrier, BistablePair, PairProduct, Share
from nengo_gaze.units.parts import FAST_SYNAPSE, inlets, label_connections, link

SPIKE_GAZE_NOISE = 0.03
"""The ``gaze_noise`` that the spikes supply by themselves. Only the missing variance is added."""

WHITE_NOISE_GAIN = 1.08
"""LIF neurons pass on this much more of a white noise than their tuning curves predict.

The decision pair's own spikes add a thousandth to its variance, which needs no correction.
"""

_NEURONS = {"sampling": 450, "decision": 250, "shunt": 700, "gaze": 500, "bias": 300}
"""On each side. Most go to the gaze pair and its shunt, whose noise the loop amplifies."""

_SILENT_BELOW = -4.0
"""In standard deviations of the decision noise. Below it the mean rate is all but zero."""

_LEAST_RANGE = 0.1
"""Stands in for the range of a factor that the parameters hold at zero."""

_LEAD = np.array([[1, -1], [-1, 1]])


class ClosedLoop(nengo.Network):
    """A choice and a gaze that drive each other (Ferro, Yang and Moreno-Bote).

    Two decision populations compete, each fed by a value. They push a pair of gaze
    populations, and the side that holds more of the gaze has its value weighted more.
    The contest starts with the simulation, and is made for steps of 1 ms.

    Parameters
    ----------
    params : mapping or ClosedLoopParameters, optional
        Changes to the defaults that ``nengo-gaze models closed-loop`` lists.
    drive_range : (float, float)
        The lowest and highest value, times ``value_gain``. Neurons saturate beyond them.
    own_noise : bool
        Draw the noise from the simulator's seed. If false, feed it to ``noise``.
    slow_noise : bool
        Set this if the last two numbers that you feed to ``noise`` are already filtered with the
        time constant ``gaze_noise_time``.
    **kwargs
        Passed to `nengo.Network`.

    Attributes
    ----------
    values : Node
        Input: the left and the right value.
    noise : Node
        Input: four standard normal numbers at each step, two for each pair.
    input : Node
        The two inputs above as one vector.
    salience : Node
        Input: further drive to the left and right gaze populations, as from a distractor.
    output : Node
        The left and right decision rates, then the left and right shares of gaze.
    decision, gaze : BistablePair
    bias : Share
        Each side's share of gaze.
    sampling, shunt : PairProduct
        Each value times its weight, and each gaze rate times the summed decision rates.
    commit : Barrier
        The side whose decision rate first leads by ``commit_level``. It feeds nothing back.
    units : dict
        The six above, by name.

    Examples
    --------
    The decision population of the better item wins.

    >>> import nengo
    >>> from nengo_gaze import ClosedLoop, Simulator
    >>> with nengo.Network(seed=0) as model:
    ...     loop = ClosedLoop()
    ...     _ = nengo.Connection(nengo.Node([2, 12]), loop.values, synapse=None)
    ...     probe = nengo.Probe(loop.decision.output)
    >>> with Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.5)
    >>> left, right = sim.data[probe][-1]
    >>> print(right > left)
    True
    """

    def __init__(
        self,
        params: Any = None,
        drive_range: tuple[float, float] = (-USUAL_VALUE, USUAL_VALUE),
        own_noise: bool = True,
        slow_noise: bool = False,
        **kwargs: Any,
    ) -> None:
        kwargs.setdefault("label", "ClosedLoop")
        super().__init__(**kwargs)
        self.params = ClosedLoopParameters.of(params)
        if not -np.inf < drive_range[0] < drive_range[1] < np.inf:
            raise InputError(f"drive_range must be two rising finite numbers, not {drive_range}.")
        if own_noise and slow_noise:
            raise InputError("slow_noise describes noise that you feed, so set own_noise=False.")
        with self:
            self.input = nengo.Node(size_in=STIMULUS.size, label="input")
            self.output = nengo.Node(size_in=RESPONSE.size, label="output")
            self.values, self.noise = inlets(STIMULUS, self.input)
            if own_noise:
                draws = nengo.processes.WhiteNoise(scale=False, default_size_out=NOISE.size)
                nengo.Connection(nengo.Node(draws, label="draws"), self.noise, synapse=None)

            weight = max(self.params.bias_offset + self.params.bias_gain, _LEAST_RANGE)
            top_drive = weight * max(drive_range[1], 1)
            self._decide(top_drive)
            self._look(top_drive)
            self._jitter(slow_noise)
            self._sample(np.abs(drive_range).max(), weight)
            self.commit = Barrier(self.params.commit_level, label="commit")
            link(self.decision.output, self.commit.input, _LEAD[:1])
            for name in RESPONSE.sizes:
                source = getattr(self, name).output
                nengo.Connection(source, self.output[RESPONSE[name]], synapse=None)
        self.units = {name: getattr(self, name) for name in SIGNALS}
        label_connections(self)

    def _mean_rate(self, drive: Array) -> Array:
        return np.vectorize(rectified_moments)(drive, self.params.decision_noise)[0]

    def _steady_rate(self, drive: float, feedback: float) -> float:
        def excess(rate: float) -> float:
            return float(self._mean_rate(np.array(drive + feedback * rate))) - rate

        return brentq(excess, 0, 2 * excess(0) + 1)

    def _decide(self, top_drive: float) -> None:
        """Equation 1 for the decision pair.

        The neurons decode the mean of the paper's noisy rectifier. Its slope at zero is a
        half, so noise of twice the rectifier's spread there gives the same fluctuation.
        """
        p = self.params
        _, spread = rectified_moments(0.0, p.decision_noise)
        noise = 2 * spread * np.sqrt(PAPER_STEP / DT) / WHITE_NOISE_GAIN
        top_rate = self._steady_rate(top_drive, p.decision_self)
        self.decision = BistablePair(
            p.decision_self,
            p.decision_cross,
            p.decision_time,
            self._mean_rate,
            radius=top_drive + p.decision_self * top_rate + noise,
            floor=_SILENT_BELOW * p.decision_noise,
            n_neurons=_NEURONS["decision"],
            label="decision",
        )
        draws = self.noise[NOISE["decision"]]
        nengo.Connection(draws, self.decision.input, transform=noise, synapse=None)

    def _look(self, top_drive: float) -> None:
        """Equation 1 for the gaze pair, with equation 3."""
        p, rates = self.params, self.decision.output
        alone = self._steady_rate(top_drive, p.decision_self)
        tied = 2 * self._steady_rate(top_drive, p.decision_self + p.decision_cross)
        top_gain = max(p.gaze_gain * max(alone, tied), _LEAST_RANGE)
        self.shunt = PairProduct(1.0, top_gain, _NEURONS["shunt"], label="shunt")
        self.gaze = BistablePair(
            p.gaze_self, p.gaze_cross, p.gaze_time, n_neurons=_NEURONS["gaze"], label="gaze"
        )
        nengo.Connection(rates, self.gaze.input, transform=p.gaze_gain, synapse=None)
        summed = np.full((2, 2), p.gaze_gain)
        nengo.Connection(rates, self.shunt.gain, transform=summed, synapse=None)
        nengo.Connection(self.gaze.output, self.shunt.input, synapse=None)
        nengo.Connection(self.shunt.output, self.gaze.input, transform=-1, synapse=FAST_SYNAPSE)
        self.salience = self.gaze.input

    def _jitter(self, slow_noise: bool) -> None:
        """Equation 4. White noise through a synapse is an Ornstein-Uhlenbeck process."""
        p, synapse = self.params, None
        size = np.sqrt(max(p.gaze_noise**2 - SPIKE_GAZE_NOISE**2, 0))
        if not slow_noise:
            kept, added = gaze_noise_step(p.gaze_noise_time, DT)
            size, synapse = size * added / (1 - kept), p.gaze_noise_time
        draws = self.noise[NOISE["gaze"]]
        nengo.Connection(draws, self.gaze.input, transform=size, synapse=synapse)

    def _sample(self, largest_drive: float, top_weight: float) -> None:
        """Equations 5 and 2, which close the loop."""
        p = self.params
        self.bias = Share(p.bias_floor, n_neurons=_NEURONS["bias"], label="bias")
        self.sampling = PairProduct(
            largest_drive, top_weight, _NEURONS["sampling"], label="sampling"
        )
        nengo.Connection(self.gaze.output, self.bias.input, synapse=None)
        nengo.Connection(self.values, self.sampling.input, transform=p.value_gain, synapse=None)
        nengo.Connection(self.sampling.output, self.decision.input, synapse=FAST_SYNAPSE)

        # Only the lead in gaze crosses a synapse, so both weights are right from the first step.
        offset, slope = p.weighting
        even = nengo.Node([offset + slope / 2] * 2, label="even weights")
        nengo.Connection(even, self.sampling.gain, synapse=None)
        nengo.Connection(self.bias.output, self.sampling.gain, transform=slope / 2 * _LEAD)
