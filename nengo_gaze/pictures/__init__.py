"""Pictures: reading them, their priority maps, and scores of scan paths. Nothing knows a model."""

from nengo_gaze.pictures.front_ends import FRONT_ENDS, priority_map

__all__ = ["FRONT_ENDS", "priority_map"]
