"""Ways to run a network. Nothing here knows any model."""

from collections.abc import Callable
from dataclasses import dataclass

from nengo_gaze.backends.base import Backend, Rig
from nengo_gaze.backends.dl.backend import MINIBATCH_SIZE, DLBackend
from nengo_gaze.backends.reference import ReferenceBackend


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


def _fast(rig: Rig, threads: int | None) -> Backend:
    from nengo_gaze.backends.fast.backend import FastBackend  # Numba is slow to import

    return FastBackend(rig, threads)


SPIKING: dict[str, Callable[[Rig, int | None], Backend]] = {
    "fast": _fast,
    "nengo": lambda rig, threads: ReferenceBackend(rig),
    "dl": DLBackend,
}
"""Builds each backend from a rig and a number of threads; None for all cores."""

BACKENDS = {
    "fast": About((128, 2048), ("llvmlite",)),
    "nengo": About((1, 8)),
    "dl": About((MINIBATCH_SIZE, MINIBATCH_SIZE), ("nengo-dl", "tensorflow")),
    "equations": About((64, 4096)),
}
DEFAULT_BACKEND = "fast"
