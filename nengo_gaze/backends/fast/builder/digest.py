"""A digest of all that goes into building a network, under which the result can be kept."""

import functools
import hashlib
import pickle
import sys
from pathlib import Path
from types import FunctionType, SimpleNamespace
from typing import Any

import nengo
import numpy as np
import scipy
from nengo.base import ObjView
from nengo.builder import Builder
from nengo.ensemble import Neurons
from nengo.params import FrozenObject
from threadpoolctl import threadpool_info

from nengo_gaze.machine import caches
from nengo_gaze.steps.fingerprint import fingerprint, is_library
from nengo_gaze.steps.process import TrialProcess, runs_compiled
from nengo_gaze.steps.simd import LANES

_PACKAGE = Path(__file__).parents[3]


def network_digest(network: nengo.Network, *more: Any) -> str | None:
    """It changes with the network, with ``more``, and with the code that would build them.

    It is None if the next build might differ all the same: without a seed, or with a user's own
    function or class, which could read anything. A `TrialProcess` counts only by its sizes.
    """
    if network.seed is None or not (code := _own_code()):
        return None
    # The last bits of a decoder depend on the library that solved for it, and on its threads.
    solvers = {
        (str(each["version"]), each.get("architecture", ""), each["num_threads"])
        for each in threadpool_info()
        if each["user_api"] == "blas"
    }
    settings = sorted(solvers), dict(nengo.rc["precision"]), LANES
    parts = [each for each in network.all_objects if not isinstance(each, nengo.Network)]
    described = [(type(each), [getattr(each, n) for n in sorted(each.params)]) for each in parts]
    digest = hashlib.sha256(code)
    try:
        _Describer(digest, parts).dump((settings, _outline(network), described, more))
    except (pickle.PicklingError, TypeError, ValueError, AttributeError, RecursionError):
        return None
    return digest.hexdigest()[:32]


@functools.cache
def _own_code() -> bytes | None:
    versions = sys.version, nengo.__version__, np.__version__, scipy.__version__
    digest = hashlib.sha256(repr(versions).encode())
    for path in sorted(_PACKAGE.rglob("*.py")):
        if path.stat().st_mtime > caches.IMPORTED_AT:
            return None
        digest.update(path.read_bytes())
    return digest.digest()


def _outline(network: nengo.Network) -> tuple[Any, ...]:
    builders = [kind for kind in type(network).__mro__ if kind in Builder.builders]
    members = network.ensembles, network.nodes, network.connections, network.probes
    return builders, network.label, network.seed, members, [*map(_outline, network.networks)]


class _Describer(pickle.Pickler):
    """Pickles into a digest. The network's parts stand for themselves by number."""

    def __init__(self, digest: Any, parts: list[Any]) -> None:
        super().__init__(SimpleNamespace(write=digest.update), protocol=4)
        self.fast = True  # or the bytes would depend on which equal values are the same object
        self._numbers = {id(part): number for number, part in enumerate(parts)}
        self._functions: dict[FunctionType, str] = {}

    def reducer_override(self, value: Any) -> Any:
        if value is _described:
            return NotImplemented
        if id(value) in self._numbers:
            return _described, (self._numbers[id(value)],)
        if isinstance(value, TrialProcess) and runs_compiled(value):
            sizes = value.default_size_in, value.default_size_out, len(value.first_state())
            return _described, sizes
        kind = value if isinstance(value, type | FunctionType) else type(value)
        if not (is_library(kind) or kind.__module__.partition(".")[0] == _PACKAGE.name):
            raise pickle.PicklingError(f"{kind} is a user's own")
        match value:
            case ObjView():
                return _described, ("view", value.obj, value.slice)
            case Neurons():
                return _described, ("neurons", value.ensemble)
            case FrozenObject():
                return _described, (kind, [getattr(value, name) for name in value._paramdict])
            case nengo.Network():
                raise pickle.PicklingError("a function holds a network, and may read any of it")
            case FunctionType() if not is_library(value):
                if value not in self._functions:
                    self._functions[value] = fingerprint(value)
                cells = [cell.cell_contents for cell in value.__closure__ or ()]
                return _described, (self._functions[value], cells)
        return NotImplemented


def _described(*values: Any) -> None:
    """Stands for a constructor in a pickle that is never loaded."""
