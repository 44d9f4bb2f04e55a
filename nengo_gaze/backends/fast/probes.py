"""What a simulator has recorded."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from nengo.builder import Model
from nengo.simulator import SimulationData

from nengo_gaze.process import Array


class ProbeData(SimulationData):
    """``sim.data``: arrays by probe, and the builder's results by object.

    Attributes
    ----------
    signals : list
        What the engines record. Matrices are read from them as a stretch of steps ends.
    catch_up : callable
        It is called before samples are read, to take any steps that are waiting.
    """

    def __init__(self, model: Model, minibatch_size: int | None) -> None:
        super().__init__(model.params)
        self._model, self._minibatch_size = model, minibatch_size
        self._signals = {probe: model.sig[probe]["in"] for probe in model.probes}
        self.catch_up: Callable[[], object] = int
        self.signals, self._slots, width = [], {}, 0
        for probe, signal in self._signals.items():
            if signal.ndim == signal.base.ndim == 1:
                self.signals.append(signal)
                self._slots[probe] = slice(width, width + signal.size)
                width += signal.size
        self.reset()

    def reset(self) -> None:
        """Forget all samples."""
        super().reset()
        self.catch_up()
        self.chunks: dict[Any, list[Array]] = {probe: [] for probe in self._signals}

    def next_stretch(self, steps_before: int, most: int) -> int:
        """How many steps may pass, up to ``most``, until a probe samples a matrix."""
        for probe in self._signals.keys() - self._slots.keys():
            if (sampled := self._sampled(probe, steps_before, most)).any():
                most = int(sampled.argmax()) + 1
        return most

    def _sampled(self, probe: Any, steps_before: int, n_steps: int) -> Array:
        period = 1 if probe.sample_every is None else probe.sample_every / self._model.dt
        return (steps_before + 1 + np.arange(n_steps)) % period < 1

    def append(self, records: Array, steps_before: int, engines: Sequence[Any]) -> None:
        """Keep what each probe samples of (trials, steps, slots) records."""
        for probe, signal in self._signals.items():
            sampled: Any = slice(None)
            if probe.sample_every is not None:
                sampled = self._sampled(probe, steps_before, records.shape[1])
                if not sampled.any():
                    continue
            if probe in self._slots:
                chunk = records[:, sampled, self._slots[probe]].astype(signal.dtype)
            else:
                matrices = [engine.matrices(signal)[:, None] for engine, _ in engines]
                chunk = np.concatenate(matrices, dtype=signal.dtype)
            self.chunks[probe].append(chunk)

    def __getitem__(self, key: Any) -> Any:
        if key not in self.chunks:
            return super().__getitem__(key)
        self.catch_up()
        chunks = self.chunks[key]
        if len(chunks) > 1:
            chunks[:] = [np.concatenate(chunks, axis=1)]
        empty = (self._minibatch_size or 1, 0, *self._signals[key].shape)
        samples = chunks[0] if chunks else np.zeros(empty)
        samples.setflags(write=False)
        return samples if self._minibatch_size else samples[0]
