"""A small SVG canvas for the scenes."""

import base64
import io
import itertools
import textwrap
from collections.abc import Iterable
from html import escape

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from nengo_gaze import style

WIDTH, HEIGHT = 400, 300
"""Of the drawing, with y downward. Captions take a line above and a line below."""
MIDDLE = WIDTH / 2
PAIR_COLOURS = (style.BLUE, style.GREEN)
"""As in the GUI's own plots."""


def outline(corners: ArrayLike) -> str:
    """A polygon for `Canvas.patches`. Make it once, and not for every frame."""
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in np.asarray(corners)) + "Z"


def embedded(image: Image.Image) -> str:
    """A small copy of an RGB picture for `Canvas.picture`. It is sent with every frame."""
    small, file = image.copy(), io.BytesIO()
    small.thumbnail((WIDTH, HEIGHT))
    small.save(file, "JPEG", quality=60)
    return "data:image/jpeg;base64," + base64.b64encode(file.getvalue()).decode()


class Canvas:
    """Collects shapes."""

    def __init__(self, width: float = WIDTH) -> None:
        self.width = width
        self._shapes: list[str] = []

    def circle(self, x: float, y: float, radius: float, colour: str, filled: bool = True) -> None:
        """A disc or a ring."""
        self._add("circle", colour, filled, cx=x, cy=y, r=radius)

    def box(
        self, x: float, y: float, width: float, height: float, colour: str, filled: bool = True
    ) -> None:
        """A rectangle. A negative width or height extends to the left or upward."""
        corner = {"x": min(x, x + width), "y": min(y, y + height)}
        self._add("rect", colour, filled, **corner, width=abs(width), height=abs(height))

    def picture(self, x: float, y: float, width: float, height: float, address: str) -> None:
        """One from `embedded`."""
        self._shapes.append(
            f'<image x="{x:.0f}" y="{y:.0f}" width="{width:.0f}" height="{height:.0f}" '
            f'preserveAspectRatio="none" href="{address}"/>'
        )

    def patches(self, outlines: Iterable[str], colour: str, filled: bool = True) -> None:
        """Any number of polygons, each from `outline`, as one shape."""
        paint = f'fill="{colour}"' if filled else f'fill="none" stroke="{colour}" stroke-width="1"'
        if path := "".join(outlines):
            self._shapes.append(f'<path d="{path}" {paint}/>')

    def line(self, xs: ArrayLike, ys: ArrayLike, colour: str = style.GREY) -> None:
        """A line through points."""
        each = map("{:.0f},{:.0f}".format, *np.broadcast_arrays(xs, ys))
        points = " ".join(point for point, _ in itertools.groupby(each))
        self._shapes.append(f'<polyline points="{points}" fill="none" stroke="{colour}"/>')

    def text(
        self, x: float, y: float, words: str, colour: str = style.BLACK, anchor: str = "middle"
    ) -> None:
        """``anchor`` is ``start``, ``middle`` or ``end``."""
        self._shapes.append(
            f'<text x="{x:.0f}" y="{y:.0f}" fill="{colour}" text-anchor="{anchor}">'
            f"{escape(words)}</text>"
        )

    def captions(self, above: str, below: str, problem: str = "") -> None:
        """Add the lines around the drawing, and a problem on top of it."""
        self.text(self.width / 2, -10, above, style.GREY)
        self.text(self.width / 2, HEIGHT + 22, below)
        if lines := textwrap.wrap(problem and f"Not run: {problem}", int(0.13 * self.width)):
            self.box(0, 0, self.width, 18 * len(lines) + 8, "white")
            for index, line in enumerate(lines):
                self.text(self.width / 2, 18 * (index + 1), line, style.RED)

    def svg(self) -> str:
        """The image, which fills its container."""
        return (
            f'<svg width="100%" height="100%" viewBox="0 -28 {self.width} {HEIGHT + 60}" '
            f'font-size="13" stroke-width="2">{"".join(self._shapes)}</svg>'
        )

    def _add(self, tag: str, colour: str, filled: bool, **sizes: float) -> None:
        paint = f'fill="{colour}"' if filled else f'fill="none" stroke="{colour}"'
        place = " ".join(f'{name}="{size:.0f}"' for name, size in sizes.items())
        self._shapes.append(f"<{tag} {place} {paint}/>")
