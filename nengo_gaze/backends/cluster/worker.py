"""What runs on a worker: it builds each backend once, and keeps it for later blocks."""

import contextlib
import dataclasses
import pickle
import sys
import sysconfig
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Self

import nengo

from nengo_gaze.backends.base import Backend, Batch, Trials
from nengo_gaze.errors import InputError, option
from nengo_gaze.version import __version__

_MAX_KEPT = 32
"""A client that dies never releases its backends, so the longest unused make way."""

# One block at a time has all of the worker's threads.
_lock = threading.Lock()
_backends: dict[str, Backend] = {}


@dataclasses.dataclass(frozen=True)
class Recipe:
    """A pickled function from a number of threads to a backend."""

    token: str
    pickled: bytes
    version: str

    @classmethod
    def of(cls, build: Callable[[int], Backend], modules: Iterable[str] = ()) -> Self:
        """Those of ``modules`` that are not installed travel as code, where they can."""
        import cloudpickle

        loose = set(filter(_is_loose, modules)) - cloudpickle.list_registry_pickle_by_value()
        with contextlib.ExitStack() as stack, contextlib.suppress(pickle.PickleError, TypeError):
            for name in loose:
                cloudpickle.register_pickle_by_value(sys.modules[name])
                stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
            return cls(uuid.uuid4().hex, cloudpickle.dumps(build), __version__)
        try:
            return cls(uuid.uuid4().hex, cloudpickle.dumps(build), __version__)
        except (pickle.PickleError, TypeError) as error:
            raise InputError(
                f"{option('scheduler')}: the model cannot be sent to the workers ({error}). "
                "Define it in a module that they can import."
            ) from None


def prepare(recipe: Recipe) -> None:
    """Build the backend, unless this worker has it."""
    with _lock:
        _backend(recipe)


def run_block(recipe: Recipe, trials: Trials) -> Batch:
    """Run some trials."""
    with _lock:
        return _backend(recipe).run(trials, int)


def release(token: str) -> None:
    """Free a backend."""
    with _lock:
        if token in _backends:
            _backends.pop(token).close()


def _backend(recipe: Recipe) -> Backend:
    backend = _backends.pop(recipe.token, None) or _build(recipe)
    _backends[recipe.token] = backend
    if len(_backends) > _MAX_KEPT:
        _backends.pop(next(iter(_backends))).close()
    return backend


def _build(recipe: Recipe) -> Backend:
    from distributed import get_worker

    if recipe.version != __version__:
        raise InputError(
            f"{option('scheduler')}: a worker has nengo_gaze {__version__}, and this is "
            f"{recipe.version}. Install the same version everywhere."
        )
    build = pickle.loads(recipe.pickled)
    with _no_decoder_cache():
        return build(get_worker().state.nthreads)


@contextlib.contextmanager
def _no_decoder_cache() -> Iterator[None]:
    # Workers often share a home folder, and would fight over the lock on the cache's index.
    settings = nengo.rc["decoder_cache"]
    before, settings["enabled"] = settings["enabled"], "False"
    try:
        yield
    finally:
        settings["enabled"] = before


def _is_loose(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None)
    installed = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]
    ours = Path(__file__).parents[2]
    return file is not None and {ours, *installed}.isdisjoint(Path(file).parents)
