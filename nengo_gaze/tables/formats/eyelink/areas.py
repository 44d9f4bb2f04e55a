"""Interest areas, as EyeLink's messages and ``.ias`` files describe them."""

import functools
import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.event_log import OVERLAP
from nengo_gaze.tables.formats.eyelink.events import RECORDING_END, Fixation, Message
from nengo_gaze.tables.formats.eyelink.trials import Trial
from nengo_gaze.tables.text import read_text

_POINT = re.compile(r"-?[\d.]+,-?[\d.]+")
_TIMES = re.compile(r"(?:(-?[\d.]+)\s+(?:(-?[\d.]+)\s+)?)?(?:!V\s+)?(?:IAREA\s+)?(.*)")
_AT_ONCE_MS = 50
"""Messages this close together were sent for one display."""
_FRAME_GAP_MS = 2


class UnreadableAreas(Exception):
    """The looks cannot be placed, though the trials can be read."""


@dataclass(frozen=True)
class Area:
    """``points`` are the corners of a freehand shape, or else two that bound it."""

    number: str
    shape: str
    points: list[tuple[float, ...]]
    label: str
    on_ms: float = -math.inf
    off_ms: float = math.inf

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


class AreaReader:
    """Reads the areas of the ``.asc`` called ``name``, and each of their files once."""

    def __init__(self, name: str) -> None:
        self._name, self._lines = name, functools.cache(self._read_file)

    def of(self, trial: Trial) -> list[Area]:
        """An area with no times holds all trial long, unless a later display takes its number."""
        stops = [m.time_ms for m in trial.messages if m.command == RECORDING_END]
        over_ms = min(max(stops, default=math.inf), trial.end_ms) - _AT_ONCE_MS
        areas: list[Area] = []
        standing: dict[str, tuple[float, list[int]]] = {}
        for message in sorted(trial.areas, key=lambda message: message.time_ms):
            for area in self._of_message(message, trial):
                if math.isinf(area.on_ms):
                    since_ms, earlier = standing.setdefault(area.number, (message.time_ms, []))
                    if since_ms + _AT_ONCE_MS < message.time_ms < over_ms:
                        for index in earlier:
                            areas[index] = replace(areas[index], off_ms=message.time_ms)
                        standing[area.number] = message.time_ms, (earlier := [])
                        area = replace(area, on_ms=message.time_ms)
                    elif earlier:
                        area = replace(area, on_ms=areas[earlier[0]].on_ms)
                    earlier.append(len(areas))
                    limits.check_size(self._name, len(standing), limits.MAX_AREAS, "areas at once")
                areas.append(area)
            limits.check_size(self._name, len(areas), limits.MAX_TIMED_AREAS, "areas in a trial")
        return areas

    def _of_message(self, message: Message, trial: Trial) -> Iterator[Area]:
        where, lines = f"{self._name}, line {message.line}", [message.text]
        if message.text.startswith("FILE"):
            path = message.text[4:].strip().replace("\\", "/")
            file = Path(self._name).expanduser().parent / path
            if (found := self._lines(file)) is None:
                raise UnreadableAreas(
                    f"{where}: its interest areas are in {file}, which is not there. Put the "
                    ".asc back beside the recording, or give Data Viewer's fixation report."
                )
            where, lines = str(file), found
        for line in lines:
            try:
                yield _parse(line, message.time_ms, trial)
            except (ValueError, IndexError):
                raise UnreadableAreas(
                    f"{where}: {line[:60]!r} is not a valid interest area. Write it as in "
                    "'RECTANGLE 1 140 362 440 662 left', or give Data Viewer's fixation report."
                ) from None

    def _read_file(self, file: Path) -> list[str] | None:
        try:
            lines = read_text(file).splitlines() if file.is_file() else None
        except (InputError, OSError) as error:
            raise UnreadableAreas(str(error)) from None
        return lines and [line for line in map(str.strip, lines) if line and line[0] != "#"]


def _parse(text: str, sent_ms: float, trial: Trial) -> Area:
    """Such as ``0 -1200 RECTANGLE 1 140 362 440 662 left``, with or without the times."""
    on, off, text = _TIMES.fullmatch(text).groups()  # type: ignore[union-attr]
    shape, number, *rest = re.sub(r"(?<=\d),\s+(?=-?\d)", ",", text).split()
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
    area = Area(number, shape, points, " ".join(rest[used:]) or f"area {number}")
    if off is None:
        return area
    on_ms, off_ms = float(on), float(off)
    # EyeLink subtracts offsets from the message's time, so in such a pair the end is the smaller.
    if off_ms <= on_ms:
        on_ms, off_ms = sent_ms - on_ms, sent_ms - off_ms
    elif off_ms < trial.opener.time_ms:  # too early to be a time on the tracker's clock
        on_ms, off_ms = sent_ms + on_ms, sent_ms + off_ms
    return replace(area, on_ms=on_ms, off_ms=off_ms)


def labelled(fixations: list[Fixation], areas: list[Area]) -> Iterator[tuple[Fixation, str]]:
    """Each stretch of a fixation that is in an area, or else the whole of it with no label."""
    ons, offs = np.array([(area.on_ms, area.off_ms) for area in areas]).reshape(-1, 2).T
    for fixation in fixations:
        start, end = fixation.start_ms, fixation.end_ms
        shown = (areas[index] for index in np.flatnonzero((ons < end) & (offs > start)))
        hit = [area for area in shown if area.holds(fixation.x, fixation.y)]
        edges = {min(max(ms, start), end) for area in hit for ms in (area.on_ms, area.off_ms)}
        stretches: list[tuple[Fixation, str]] = []
        for first, last in itertools.pairwise(sorted(edges)):
            label = OVERLAP.join(dict.fromkeys(a.label for a in hit if a.on_ms <= first < a.off_ms))
            if not label:
                continue
            before, its_label = stretches[-1] if stretches else (fixation, "")
            if its_label == label and first - before.end_ms <= _FRAME_GAP_MS:
                first = stretches.pop()[0].start_ms
            stretches.append((fixation._replace(start_ms=first, end_ms=last), label))
        yield from stretches or [(fixation, "")]
