"""`Simulator`: Nengo's interface to the fast engines."""

import threading
import warnings
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from numbers import Integral
from typing import Any

import nengo
import numpy as np
from nengo.builder import Model
from nengo.exceptions import SimulationError, SimulatorClosed, ValidationError
from nengo.utils.progress import Progress, ProgressTracker
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.backends.fast.builder.lowering import empty_model, lower
from nengo_gaze.backends.fast.builder.program import Program
from nengo_gaze.backends.fast.feeds import Feeds
from nengo_gaze.backends.fast.probes import ProbeData
from nengo_gaze.backends.fast.runtime.engine import Engine, LaneOverflow, runs_alone, usable_threads
from nengo_gaze.machine import caches
from nengo_gaze.process import Array

caches.do_without_unwritable()

Data = Mapping[nengo.Node, ArrayLike] | None

_TAPE_NUMBERS = 2**21
"""Inputs and records are passed in stretches of at most this many numbers."""

_STRETCH_UPDATES = 10**8
"""A stretch is kept to a fraction of a second, for the progress bar and for Ctrl-C."""

_STEPS_AHEAD = 500
"""The longest stretch with a user's function of time, so that a slow one cannot stall the bar."""


class SimulationOverflow(SimulationError, FloatingPointError):
    """`nengo.Simulator` raises one or the other, according to what overflows."""


class Simulator(nengo.Simulator):
    """A compiled stand-in for `nengo.Simulator` that can run many trials side by side.

    It uses Nengo's builder, so its neurons and decoders are the same. Neurons step in
    single precision, so now and then a spike falls on a neighbouring step.

    Parameters
    ----------
    network, dt, seed, model, progress_bar
        As for `nengo.Simulator`.
    optimize : bool
        Has no effect.
    minibatch_size : int, optional
        The number of trials. With it, ``data[probe]`` has a leading trial axis. Each
        trial has its own noise, processes and learned weights.
    threads : int, optional
        By default one for each core. Results do not depend on it.

    Attributes
    ----------
    data : mapping
        What each probe recorded and, as in Nengo, what each object was built with.
    minibatch_size : int or None
        As given.

    Raises
    ------
    nengo.exceptions.BuildError
        If the network needs an operator that is not one of Nengo's own.

    Examples
    --------
    Run five trials of a noisy network side by side.

    >>> import nengo
    >>> import nengo_gaze
    >>> with nengo.Network(seed=0) as model:
    ...     cells = nengo.Ensemble(50, 1)
    ...     _ = nengo.Connection(nengo.Node(nengo.processes.WhiteNoise()), cells)
    ...     probe = nengo.Probe(cells, synapse=0.01)
    >>> with nengo_gaze.Simulator(model, minibatch_size=5, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> sim.data[probe].shape  # trials, steps, dimensions
    (5, 100, 1)
    """

    def __init__(
        self,
        network: nengo.Network | None,
        dt: float = 0.001,
        seed: int | None = None,
        model: Model | None = None,
        progress_bar: Any = True,
        optimize: bool = True,
        *,
        minibatch_size: int | None = None,
        threads: int | None = None,
    ) -> None:
        self.closed = True
        for name, count in (("minibatch_size", minibatch_size), ("threads", threads)):
            if count is not None and not (isinstance(count, Integral) and int(count) > 0):
                raise ValidationError(f"Must be a whole number above 0 (got {count!r})", name)
        self.progress_bar, self.optimize = progress_bar, optimize
        self.minibatch_size, self.threads = minibatch_size, threads
        self.model = empty_model(network, dt) if model is None else model
        with ProgressTracker(progress_bar, Progress("Building", "Build")) as tracker:
            if network is not None:
                self.model.build(network, progress=tracker.next_stage("Building", "Build"))
            with tracker.next_stage("Compiling", "Compilation"):
                self._make_engines()
        if seed is None and network is not None and network.seed is not None:
            seed = network.seed + 1
        self.closed = False
        self.reset(np.random.RandomState().randint(2**31 - 1) if seed is None else seed)

    def _make_engines(self) -> None:
        self._n_trials = n_trials = self.minibatch_size or 1
        self._feeds = Feeds(self.model)
        self.data = ProbeData(self.model, self.minibatch_size)
        shared = set(self._feeds.shared_ops)
        ops = [op for op in self.model.operators if op not in shared]
        self._listing = listing = lower(ops, self.dt, self._feeds.signals, self.data.signals)
        n_threads = usable_threads(listing, self.threads)
        self._program = Program(listing, runs_alone(listing, n_trials, n_threads))
        n_blocks = -(-n_trials // self._program.width)
        width = self._program.width * -(-n_blocks // n_threads)
        self._engines = [
            (Engine(self._program, min(width, n_trials - first)), slice(first, first + width))
            for first in range(0, n_trials, width)
        ]

    @property
    def n_steps(self) -> int:
        """The number of steps taken."""
        self.data.catch_up()
        return self._n_steps

    @property
    def time(self) -> float:
        """The simulated time in seconds."""
        return float(self.n_steps * self.dt)

    def reset(self, seed: int | None = None) -> None:
        """Return to time zero and forget the probes' data, with a new seed if one is given."""
        if self.closed:
            raise SimulatorClosed("Cannot reset closed Simulator.")
        if seed is not None:
            self.seed = seed
        self.rng = np.random.RandomState(self.seed)
        keys = noise.trial_keys(self.seed, np.arange(self._n_trials), np.zeros(1, dtype=int))
        for engine, trials in self._engines:
            engine.start(0, keys[trials])
        self._feeds.reset(self.seed)
        self._n_steps = 0
        self.clear_probes()

    def restart(self) -> None:
        """Begin new trials from the first state, while the clock, inputs and probes go on."""
        if self.closed:
            raise SimulatorClosed("Cannot restart closed Simulator.")
        keys = noise.trial_keys(self.seed, np.arange(self._n_trials), np.array([self._n_steps]))
        for engine, trials in self._engines:
            engine.start(0, keys[trials], steps_taken=self._n_steps)

    def clear_probes(self) -> None:
        """Forget the probes' data."""
        self.data.reset()

    def close(self) -> None:
        """Free the simulator's memory. The probes' data stay."""
        super().close()
        self._engines = []

    def run(self, time_in_seconds: float, progress_bar: Any = None, *, data: Data = None) -> None:
        """Simulate for a time, rounded to whole steps.

        ``data`` maps nodes without input to (trials, steps, dimensions) arrays, which
        replace their outputs for this run.
        """
        if time_in_seconds < 0:
            raise ValidationError(f"Must be positive (got {time_in_seconds:g})", "time_in_seconds")
        steps = round(float(time_in_seconds) / self.dt)
        if steps == 0:
            warnings.warn(f"{time_in_seconds} results in running for 0 timesteps.", stacklevel=2)
        else:
            self.run_steps(steps, progress_bar, data=data)

    def run_steps(self, steps: int, progress_bar: Any = None, *, data: Data = None) -> None:
        """Like `run`, for a number of steps."""
        self._prepare(data, steps)
        bar = self.progress_bar if progress_bar is None else progress_bar
        longest = self._longest_stretch()
        with (
            ProgressTracker(bar, Progress("Simulating", "Simulation", steps)) as tracker,
            ThreadPoolExecutor(len(self._engines)) as pool,
            np.errstate(invalid="raise", divide="ignore"),
        ):
            done = 0
            while done < steps:
                stretch = self.data.next_stretch(self._n_steps, min(longest, steps - done))
                self._advance(done, stretch, pool)
                done += stretch
                tracker.total_progress.step(stretch)

    def step(self, *, data: Data = None) -> None:
        """Like `run`, for one step."""
        self._prepare(data, 1)
        with np.errstate(invalid="raise", divide="ignore"):
            self._advance(0, 1)

    def _prepare(self, data: Data, steps: int) -> None:
        if self.closed:
            raise SimulatorClosed("Simulator cannot run because it is closed.")
        self._feeds.choose(data, self._n_trials, steps)

    def _longest_stretch(self) -> int:
        """Shared nodes run ahead within a stretch, so it is one step if other nodes could tell."""
        program, listing = self._program, self._listing
        is_watched = listing.calls and self._feeds.shared_ops and self.minibatch_size is None
        if is_watched or not listing.is_batched:
            return 1
        by_tape = _TAPE_NUMBERS // (self._n_trials * (1 + listing.n_recorded + self._feeds.width))
        by_work = _STRETCH_UPDATES // (-(-self._n_trials // program.width) * program.work)
        return max(1, min(by_tape, by_work, _STEPS_AHEAD if self._feeds.shared_ops else by_work))

    def _advance(self, done: int, n_steps: int, pool: ThreadPoolExecutor | None = None) -> None:
        """Run the shared nodes ahead. If one reads the simulator, the network catches up first."""
        thread = threading.get_ident()

        def catch_up() -> None:
            if threading.get_ident() == thread:
                tape, error = self._feeds.take(self._n_trials)
                if tape.shape[1]:
                    self._take_steps(tape, pool)
                if error:
                    raise error

        self.data.catch_up = catch_up
        try:
            self._feeds.run_ahead(done, self._n_steps, n_steps)
        finally:
            self.data.catch_up = int
            catch_up()

    def _take_steps(self, tape: Array, pool: ThreadPoolExecutor | None) -> None:
        feeds, n_steps = self._feeds, tape.shape[1]
        records = np.empty((self._n_trials, n_steps, self._listing.n_recorded))

        def run(part: tuple[Engine, slice]) -> None:
            engine, trials = part
            own = records[trials]
            try:
                engine.run(len(own), tape[trials], feeds.slots, own, feeds.replaced_ops)
            except LaneOverflow as fault:
                raise SimulationOverflow(
                    f"In trial {trials.start + fault.lane}, {fault.culprit} overflowed or is not "
                    "a number. Look for a loop whose gain is too high."
                ) from None

        list((pool.map if pool and len(self._engines) > 1 else map)(run, self._engines))
        self.data.append(records, self._n_steps, self._engines)
        self._n_steps += n_steps

    def _arrays(self) -> list[np.ndarray]:
        arrays = [array for engine, _ in self._engines for array in engine.arrays()]
        return arrays + self._feeds.own.changing_arrays()

    def __getstate__(self) -> dict[str, Any]:
        names = ("model", "seed", "progress_bar", "optimize", "minibatch_size")
        return {
            "arguments": {name: getattr(self, name) for name in names},
            "threads": len(self._engines) or None,
            "arrays": None if self.closed else self._arrays(),
            "chunks": self.data.chunks,
            "n_steps": self._n_steps,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        Simulator.__init__(self, None, threads=state["threads"], **state["arguments"])
        self.data.chunks = {probe: list(chunks) for probe, chunks in state["chunks"].items()}
        self._n_steps = state["n_steps"]
        if state["arrays"] is None:
            self.close()
            return
        for array, stored in zip(self._arrays(), state["arrays"], strict=True):
            array[...] = stored
