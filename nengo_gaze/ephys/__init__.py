"""A lab's own recordings of spikes: reading them, and setting a model's cells beside them."""

from nengo_gaze.ephys.cells import RecordedCells
from nengo_gaze.ephys.reading import read_recording

__all__ = ["RecordedCells", "read_recording"]
