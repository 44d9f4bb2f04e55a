"""Ways to run a network. Nothing here knows any model."""

from collections.abc import Callable

from nengo_gaze.backends.base import Backend, Rig
from nengo_gaze.backends.reference import ReferenceBackend

SPIKING: dict[str, Callable[[Rig], Backend]] = {"nengo": ReferenceBackend}
BACKENDS = (*SPIKING, "equations")
DEFAULT_BACKEND = "nengo"
