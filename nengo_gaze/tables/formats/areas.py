"""Interest areas, as EyeLink's messages and ``.ias`` files describe them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

OVERLAP = " + "
"""Stands between the labels of areas that a fixation is in at once."""

_POINT = re.compile(r"-?[\d.]+,-?[\d.]+")


@dataclass(frozen=True)
class Area:
    """``points`` are the corners of a freehand shape, or else two that bound it."""

    shape: str
    points: list[tuple[float, ...]]
    label: str

    def holds(self, x: float, y: float) -> bool:
        """Whether a place on the screen is inside."""
        if self.shape == "FREEHAND":
            from matplotlib.path import Path

            return Path(self.points).contains_point((x, y))
        (left, top), (right, bottom) = self.points
        across = abs(2 * x - left - right) / (abs(right - left) or 1)
        down = abs(2 * y - top - bottom) / (abs(bottom - top) or 1)
        if self.shape == "ELLIPSE":
            return across * across + down * down <= 1
        return across <= 1 and down <= 1


def parse_area(text: str) -> tuple[str, Area]:
    """The number and the area in ``RECTANGLE 1 140 362 440 662 left``, or a ValueError."""
    words = re.sub(r"(?<=\d),\s+(?=-?\d)", ",", text).split()
    while words[0].lstrip("-").isdecimal():  # when an area that moves comes and goes
        del words[0]
    shape, number, *rest = words
    if shape == "FREEHAND":
        used = next((n for n, word in enumerate(rest) if not _POINT.fullmatch(word)), len(rest))
        points = [tuple(map(float, word.split(","))) for word in rest[:used]]
    elif shape in ("RECTANGLE", "ELLIPSE"):
        left, top, right, bottom = map(float, rest[:4])
        points, used = [(left, top), (right, bottom)], 4
    else:
        points = []
    if len(points) < 2:
        raise ValueError(text)
    # A bare 1 or 2 would be read as left or right, which the number does not say.
    return number, Area(shape, points, " ".join(rest[used:]) or f"area {number}")


def label_at(areas: Iterable[Area], x: float, y: float) -> str:
    """The label of every area that holds a place."""
    return OVERLAP.join(area.label for area in areas if area.holds(x, y))
