"""The ``dl`` backend. Importing this package does not import TensorFlow."""

from nengo_gaze.backends.dl.backend import DLBackend
from nengo_gaze.backends.dl.shim import import_nengo_dl

__all__ = ["DLBackend", "import_nengo_dl"]
