"""Builds the backend that the options name, in this process or on a cluster's workers."""

import functools
from typing import Any

from threadpoolctl import threadpool_limits

from nengo_gaze.backends import BACKENDS, SPIKING
from nengo_gaze.backends.base import Backend, Rig
from nengo_gaze.backends.cluster import ClusterBackend
from nengo_gaze.backends.equations import EquationsBackend
from nengo_gaze.models.base import Model
from nengo_gaze.process import BatchProcess
from nengo_gaze.running.options import Options
from nengo_gaze.running.stages import check_stages, observer_of, trace_of
from nengo_gaze.running.wiring import wire
from nengo_gaze.steps.process import runs_compiled


def build_equations(
    model: Model,
    options: Options,
    stride: int = 1,
    threads: int | None = None,
    equations: BatchProcess | None = None,
) -> Backend:
    """The model's equations or the given ones, whichever backend the options name."""
    observer = observer_of(model, options.tracks_gaze)
    stages: tuple[Any, Any, Any] = model.world(), equations or model.equations(), observer
    check_stages(model, *stages)
    trace = trace_of(observer, options)
    if all(map(runs_compiled, stages)):
        from nengo_gaze.backends.whole_trials import WholeTrials  # Numba is slow to import

        return WholeTrials(stages, options.record, stride, threads, options.record_step, trace)
    return EquationsBackend(*stages, options.record, stride, options.record_step, trace)


def build_backend(model: Model, options: Options, rig: Rig | None) -> Backend:
    """The backend for a model's rig, which is None for its equations."""
    if options.scheduler is None:
        return _build_here(model, options, rig)
    return ClusterBackend(
        options.scheduler,
        functools.partial(_build_on_worker, model, options),
        BACKENDS[options.backend].block_sizes,
        {kind.__module__ for part in (model, model.params) for kind in type(part).__mro__},
    )


def _build_on_worker(model: Model, options: Options, threads: int) -> Backend:
    rig = wire(model, options).rig if options.spiking else None
    return _build_here(model, options, rig, threads)


def _build_here(
    model: Model, options: Options, rig: Rig | None, threads: int | None = None
) -> Backend:
    if rig is None:
        return build_equations(model, options, threads=threads)
    # The last bits of a decoder depend on how many threads solved for it, and spikes on those.
    with threadpool_limits(1, user_api="blas"):
        return SPIKING[options.backend](rig, threads)
