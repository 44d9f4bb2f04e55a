"""Fits a model's parameters to recorded trials."""

from nengo_gaze.fitting.comparison import Comparison, compare
from nengo_gaze.fitting.procedure import fit
from nengo_gaze.fitting.result import Fit

__all__ = ["Comparison", "Fit", "compare", "fit"]
