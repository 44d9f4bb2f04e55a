"""How a page is divided. The scene and the diagram are at the top, then plots, then sliders."""

import itertools
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from nengo_gaze.gui.diagram import arrange

LEGEND_ROWS = 5

# Sizes in pixels are for the smallest window that we support, 1280 by 720.
_PANE = np.array([1280, 582])
_PART_PX, _LABEL_PX, _LETTER_PX = 18, 13, 7

Place = tuple[tuple[float, ...], ...]
"""A centre and a half size, in shares of the pane."""


class Box(NamedTuple):
    """In shares of the pane."""

    left: float
    top: float
    right: float
    bottom: float

    def split(self, shares: Sequence[float]) -> list["Box"]:
        """Side by side, with widths in proportion to ``shares``."""
        edges = self.left + (self.right - self.left) * np.cumsum([0, *shares]) / (sum(shares) or 1)
        return [self._replace(left=a, right=b) for a, b in itertools.pairwise(edges)]

    def place(self, margin_px: float = 0) -> Place:
        """With a margin on the right."""
        right = self.right - margin_px / _PANE[0]
        centre = (self.left + right) / 2, (self.top + self.bottom) / 2
        return _rounded(centre, ((right - self.left) / 2, (self.bottom - self.top) / 2))


PLOTS, SLIDERS = Box(0.005, 0.575, 0.995, 0.79), Box(0.005, 0.795, 0.995, 0.99)


def scene_and_diagram(is_wide: bool) -> list[Box]:
    """The two boxes at the top. A wide scene takes nearly half of the page."""
    return Box(0.005, 0.005, 0.995, 0.57).split([0.47, 0.53] if is_wide else [0.29, 0.71])


def place_parts(
    columns: Sequence[Sequence[Any]], arrows: Collection[tuple[Any, Any]], box: Box
) -> dict[Any, Place]:
    """Where each part of a diagram goes within a box, leaving room for its label."""
    corner, sides = np.array([box.left, box.top]), np.subtract(box[2:], box[:2])
    sides -= np.array([_PART_PX, _LABEL_PX / 2]) / _PANE  # for the last and the lowest labels
    pixel, height = 1 / _PANE / sides, _PART_PX + 2 * _LABEL_PX
    sizes = {
        part: pixel * [max(_LETTER_PX * len(part.label), _PART_PX + 8), height]
        for part in itertools.chain(*columns)
        if part is not None
    }
    centres = arrange(columns, arrows, sizes, 1.4 * _PART_PX * pixel)
    half = _PART_PX / 2 / _PANE
    return {part: _rounded(corner + sides * centre, half) for part, centre in centres.items()}


def _rounded(*pairs: Any) -> Place:
    return tuple(tuple(round(float(value), 4) for value in pair) for pair in pairs)
