"""The ``nengo`` backend: Nengo's own simulator, one trial after another."""

import nengo
import numpy as np

from nengo_gaze.backends.base import Batch, Progress, Rig, Trials
from nengo_gaze.process import DT, Array


class ReferenceBackend:
    """Builds the rig once, and resets the simulator for each trial."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._simulator = nengo.Simulator(rig.network, dt=DT, progress_bar=False)

    def run(self, trials: Trials, progress: Progress) -> Batch:
        rig, simulator = self._rig, self._simulator
        reports = np.zeros((len(trials), rig.report.size_out))
        steps = np.zeros(len(trials), dtype=int)
        traces = rig.blank_traces(len(trials), trials.limits.max())
        for trial, limit in enumerate(trials.limits):
            simulator.reset()
            self._signal(rig.settings, "out")[...] = trials.settings[trial]
            for ensemble, voltages in rig.start_voltages(trials.keys[[trial]]).items():
                self._signal(ensemble.neurons, "voltage")[...] = voltages[0]
            report = self._signal(rig.report, "out")
            while simulator.n_steps < limit and report[0] < 0.5:
                simulator.step()
            reports[trial], steps[trial] = report, simulator.n_steps
            for name, probe in rig.probes.items():
                traces[name][trial, : simulator.n_steps] = simulator.data[probe]
            progress(1)
        return Batch(reports, steps, traces)

    def close(self) -> None:
        self._simulator.close()

    def _signal(self, owner: object, name: str) -> Array:
        return self._simulator.signals[self._simulator.model.sig[owner][name]]
