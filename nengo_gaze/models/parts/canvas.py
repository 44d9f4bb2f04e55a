"""A small SVG canvas for the scenes."""

import base64
import contextlib
import io
import itertools
import textwrap
from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from nengo_gaze import style

WIDTH, HEIGHT = 400, 300
"""Of the drawing, with y downward. Captions take a line above and two lines below."""
MIDDLE = WIDTH / 2
LINE_COLOURS = (
    *(style.BLUE, style.GREEN, style.RED, style.PURPLE, style.ORANGE, style.SKY),
    *(style.BLACK, "#882255", "#999933", "#332288", style.GREY, "#8C510A"),
)
"""Of the lines in the GUI's plots, in their order. A scene gives the same things these colours."""
PAIR_COLOURS = LINE_COLOURS[:2]
ELECTRODE_COLOUR, SILENCED_COLOUR = style.GREEN, "#444444"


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
        self._bounds = (0.0, 0.0, width, float(HEIGHT))

    @contextlib.contextmanager
    def frame(self, x: float, y: float, width: float, height: float) -> Iterator[None]:
        """Draw a frame. Circles and lines that would leave it are held at its edge."""
        self.box(x, y, width, height, "#ccc", filled=False)
        outer, self._bounds = self._bounds, (x, y, x + width, y + height)
        try:
            yield
        finally:
            self._bounds = outer

    def held(self, xs: Any, ys: Any, margin: float = 0) -> tuple[Any, Any]:
        """The nearest points that are ``margin`` inside the current frame."""
        left, top, right, bottom = self._bounds
        return (
            np.minimum(np.maximum(xs, left + margin), right - margin),
            np.minimum(np.maximum(ys, top + margin), bottom - margin),
        )

    def circle(self, x: float, y: float, radius: float, colour: str, filled: bool = True) -> None:
        """A disc or a ring."""
        x, y = self.held(x, y, radius)
        self._add("circle", colour, filled, cx=x, cy=y, r=radius)

    def electrode(self, x: float, y: float, current: float) -> None:
        """An electrode's tip, which is filled while it gives current."""
        is_on = abs(current) >= 1  # a slider is seldom put back to exactly zero
        self._add("circle", ELECTRODE_COLOUR, is_on, cx=x, cy=y, r=6 if is_on else 4)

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
        each = map("{:.0f},{:.0f}".format, *np.broadcast_arrays(*self.held(xs, ys)))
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
        self.text(self.width / 2, -5, above, style.GREY)
        self.text(self.width / 2, HEIGHT + 19, below)
        if lines := textwrap.wrap(problem and f"Not run: {problem}", int(0.13 * self.width)):
            self.box(0, 0, self.width, 18 * len(lines) + 8, "white")
            for index, line in enumerate(lines):
                self.text(self.width / 2, 18 * (index + 1), line, style.RED)

    def svg(self) -> str:
        """The image, which fills its container."""
        return (
            f'<svg width="100%" height="100%" viewBox="0 -18 {self.width} {HEIGHT + 63}" '
            f'font-size="13" stroke-width="2">{"".join(self._shapes)}</svg>'
        )

    def _add(self, tag: str, colour: str, filled: bool, **sizes: float) -> None:
        paint = f'fill="{colour}"' if filled else f'fill="none" stroke="{colour}"'
        place = " ".join(f'{name}="{size:.0f}"' for name, size in sizes.items())
        self._shapes.append(f"<{tag} {place} {paint}/>")
