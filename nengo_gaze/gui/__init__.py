"""The models in Nengo GUI. Only `server`, `page` and `layout` need that package."""

from nengo_gaze.gui import scenes
from nengo_gaze.gui.stage import Plot, Slider, Stage
from nengo_gaze.models.parts.scene import Scene

__all__ = ["Plot", "Scene", "Slider", "Stage", "scenes"]
