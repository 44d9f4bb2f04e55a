"""Fits a model's parameters to recorded trials."""

from nengo_gaze.fitting.groups import fit
from nengo_gaze.fitting.result import Fit

__all__ = ["Fit", "fit"]
