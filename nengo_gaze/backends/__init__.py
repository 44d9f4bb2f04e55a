"""Ways to run a network. Nothing here knows any model."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from nengo_gaze import released

if TYPE_CHECKING:
    from nengo_gaze.backends.base import Backend, Rig

MINIBATCH_SIZE = 64
"""Of the ``dl`` backend."""


@dataclass(frozen=True)
class About:
    """What a run needs to know of a backend.

    Attributes
    ----------
    block_sizes : (int, int)
        The fewest trials worth sending to a cluster's worker, and the most for each thread.
    packages : tuple of str
        Those whose versions can change its trials, beyond the ones that all backends use.
    """

    block_sizes: tuple[int, int]
    packages: tuple[str, ...] = ()


def _named(path: str) -> Any:
    """A class that is imported when it is needed, so that the command line starts at once."""
    return pkgutil.resolve_name(f"{__name__}.{path}")


SPIKING: "dict[str, Callable[[Rig, int | None], Backend]]" = {
    "fast": lambda rig, threads: _named("fast.backend:FastBackend")(rig, threads),
    "nengo": lambda rig, threads: _named("reference:ReferenceBackend")(rig),
    "dl": lambda rig, threads: _named("dl.backend:DLBackend")(rig, threads),
}
"""Builds each backend from a rig and a number of threads; None for all cores."""

BACKENDS = {
    "fast": About((128, 2048), ("llvmlite",)),
    "nengo": About((1, 8)),
    "dl": About((MINIBATCH_SIZE, MINIBATCH_SIZE), ("nengo-dl", "tensorflow")),
    "equations": About((64, 4096)),
}
DEFAULT_BACKEND = "fast"

DEVICE_LOG = "nengo_gaze.devices"
"""The logger that is told what ran each batch, if the backend has a choice of devices."""


def __getattr__(name: str) -> Any:
    return released.submodule(__name__, name)
