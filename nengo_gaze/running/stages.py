"""A model's stages as a run joins them, with their channels matched by name."""

import contextlib
from collections.abc import Mapping

import nengo
import numpy as np
from numpy.typing import ArrayLike

from nengo_gaze.behaviour.tracker import GazeObserver, Tracked
from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.models.base import Model
from nengo_gaze.process import Array, BatchProcess, Channels
from nengo_gaze.running.options import Options
from nengo_gaze.steps.process import TrialProcess, runs_compiled

TRACE = "trace of gaze"
"""Its key among the traces of a batch."""


def observer_of(model: Model, tracks_gaze: bool) -> BatchProcess:
    """The model's observer, with an eye tracker if one is wanted and it can see an eye."""
    observer = model.observer()
    if tracks_gaze and isinstance(observer, GazeObserver) and runs_compiled(observer):
        return Tracked(observer, model.lead_in)
    return observer


def trace_of(observer: BatchProcess, options: Options) -> dict[str, slice]:
    """Where gaze is in the observer's report, if its trace is to be kept."""
    if not options.trace:
        return {}
    assert isinstance(observer, Tracked)
    start = observer.default_size_out - observer.record.size
    return {TRACE: slice(start, start + observer.record.sizes["gaze"])}


def joined_settings(model: Model, settings: Mapping[str, ArrayLike], n_trials: int) -> Array:
    """Settings that were given by name, in the order in which the world takes them."""
    world = model.world()
    wanted = _channels(world)[0]
    if not isinstance(wanted, Channels):
        raise InputError(
            f"{model.name}: its world has no Channels, so settings() must be an array."
        )
    for name in settings.keys() - wanted.sizes.keys():
        raise InputError(f"{model.name}'s settings: {unknown_name('channel', name, wanted.sizes)}")
    for name in wanted.sizes.keys() - {*settings, *world.watches}:
        raise InputError(
            f"{model.name}: nothing gives a value for the channel {name}. Add a column of that "
            "name, or return it from settings()."
        )
    shaped = {
        name: np.reshape(each, (n_trials, -1)).squeeze() if np.ndim(each) > 1 else each
        for name, each in settings.items()
    }
    return wanted.join(n_trials, **shaped)


def check_stages(
    model: Model, world: BatchProcess, equations: BatchProcess, observer: BatchProcess
) -> None:
    """Refuse stages that do not fit together, or that disagree on where a channel is."""
    (_, shown), (taken, response), (seen, report) = map(_channels, (world, equations, observer))
    sizes = equations.default_size_in, equations.default_size_out
    _check_sizes(model, "equations", *sizes, world, observer)
    _check_order(model, "the equations take", taken, "the world gives", shown)
    both = Channels(**{"the world": shown, "the subject": response})
    _check_order(model, "the observer takes", seen, "the world and then the equations give", both)
    if isinstance(report, Channels) and report.sizes.get("done") and report["done"] != 0:
        raise InputError(f"{model.name}: done must be the first channel of the observer's report.")


def check_network(
    model: Model, world: BatchProcess, network: nengo.Network, observer: BatchProcess
) -> BatchProcess | None:
    """Check a network as `check_stages` does, and return the equations that name its channels."""
    _check_sizes(model, "network", network.input.size_in, network.output.size_out, world, observer)
    equations = None
    with contextlib.suppress(Exception):  # a model may have spikes alone, and say so in any way
        equations = model.equations()
    if (
        isinstance(equations, BatchProcess)
        and equations.default_size_out == network.output.size_out
    ):
        check_stages(model, world, equations, observer)
        taken = _channels(equations)[0]
        # Only the equations take the key, since a network draws its own noise.
        needed = taken.size - taken.sizes.get("key", 0) if isinstance(taken, Channels) else taken
        if model.user_task and network.input.size_in < needed:
            raise InputError(
                f"the network of {type(model).__name__} takes {network.input.size_in} numbers, and "
                f"this task needs {needed}. Build it from super().network(seed)."
            )
    return equations


def _channels(stage: BatchProcess) -> tuple[Channels | int, Channels | int]:
    if isinstance(stage, TrialProcess):
        return stage.input_channels, stage.output_channels
    return stage.default_size_in, stage.default_size_out


def _check_sizes(
    model: Model,
    subject: str,
    size_in: int,
    size_out: int,
    world: BatchProcess,
    observer: BatchProcess,
) -> None:
    n_shown, n_seen = world.default_size_out, observer.default_size_in
    if size_in > n_shown:
        raise InputError(
            f"{model.name}: the {subject} must take the world's leading channels, but that is "
            f"{size_in} numbers, and the world gives {n_shown}."
        )
    if n_seen != n_shown + size_out:
        raise InputError(
            f"{model.name}: the observer must take the world's {n_shown} numbers followed by the "
            f"{size_out} of the {subject}, but it takes {n_seen}."
        )


def _check_order(
    model: Model, taker: str, taken: Channels | int, giver: str, given: Channels | int
) -> None:
    """Refuse a name that the two sides have in different places. Other names may differ."""
    if not (isinstance(taken, Channels) and isinstance(given, Channels)):
        return
    offered = list(given.leaves())
    for path, place in taken.leaves():
        places = [at for other, at in offered if _is_same(path, other)]
        if places and place not in places:
            raise InputError(
                f"{model.name}: {taker} the channel {'.'.join(path)} at position {place}, but "
                f"{giver} it at {places[0]}. List the channels in the same order."
            )


def _is_same(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """Either side may have put the channel in a group with a name of its own."""
    depth = min(len(one), len(other))
    return one[-depth:] == other[-depth:]
