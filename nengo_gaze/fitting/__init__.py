"""Fits a model's parameters to recorded trials, and plans the studies that record them."""

from nengo_gaze.fitting.comparison import Comparison, compare
from nengo_gaze.fitting.planning.procedure import plan
from nengo_gaze.fitting.planning.result import StudyPlan
from nengo_gaze.fitting.procedure import fit
from nengo_gaze.fitting.result import Fit

__all__ = ["Comparison", "Fit", "StudyPlan", "compare", "fit", "plan"]
