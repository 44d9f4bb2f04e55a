"""Steps that are written for one trial in plain Python, and compiled with Numba."""

from nengo_gaze.steps.process import TrialProcess

__all__ = ["TrialProcess"]
