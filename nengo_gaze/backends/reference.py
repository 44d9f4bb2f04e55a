"""The ``nengo`` backend: Nengo's own simulator, one trial after another."""

import nengo
import numpy as np
from nengo.builder.neurons import SimNeurons
from nengo.cache import get_default_decoder_cache

from nengo_gaze.backends.base import Batch, Progress, Rig, Trials
from nengo_gaze.backends.seeding import may_draw_noise, trial_seed
from nengo_gaze.process import DT, Array


class ReferenceBackend:
    """Builds the rig once, and resets the simulator for each trial."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        model = nengo.builder.Model(dt=DT, decoder_cache=get_default_decoder_cache())
        model.build(rig.network)
        self._generators = []
        for operator in filter(may_draw_noise, model.operators):
            operator.process = _WithOwnGenerator(operator.process)
            self._generators.append(operator.process.generator)
        in_neurons = [
            state
            for operator in model.operators
            if isinstance(operator, SimNeurons)
            for state in operator.state_extra.values()
            if isinstance(state, np.random.RandomState)
        ]
        self._generators += in_neurons
        # The optimizer would merge those neurons' generators, as far as its clock allows.
        self._simulator = nengo.Simulator(
            None, model=model, seed=0, progress_bar=False, optimize=not in_neurons
        )

    def run(self, trials: Trials, progress: Progress) -> Batch:
        rig, simulator = self._rig, self._simulator
        batch = rig.blank_batch(trials)
        for trial, limit in enumerate(trials.limits):
            for source, generator in enumerate(self._generators):
                generator.seed(trial_seed(trials.keys[trial], source))
            simulator.reset()
            self._signal(rig.settings, "out")[...] = trials.settings[trial]
            for ensemble, voltages in rig.start_voltages(trials.keys[[trial]]).items():
                self._signal(ensemble.neurons, "voltage")[...] = voltages[0]
            report = self._signal(rig.report, "out")
            while simulator.n_steps < limit and report[0] <= trials.over_above:
                simulator.step()
            batch.reports[trial], batch.steps[trial] = report, simulator.n_steps
            for name, tap in rig.taps.items():
                batch.traces[name].put(trial, tap.gather(simulator.data))
            progress(1)
        return batch

    def close(self) -> None:
        self._simulator.close()

    def _signal(self, owner: object, name: str) -> Array:
        return self._simulator.signals[self._simulator.model.sig[owner][name]]


class _WithOwnGenerator:
    """Stands in for a process in its operator.

    The simulator's seed would reach it through 31 bits, and by its place in an order
    of steps that recording changes.
    """

    def __init__(self, process: nengo.Process) -> None:
        self.make_step = process.make_step
        self.generator = np.random.RandomState()

    def get_rng(self, simulators: np.random.RandomState) -> np.random.RandomState:
        return self.generator
