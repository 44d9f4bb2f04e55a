"""The messages and fixations among the lines of an ``.asc``."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.formats.stream import Stream

RECORDING_START, RECORDING_END = "recording-start", "recording-end"
"""The commands of the messages that stand for ``START`` and ``END`` lines."""

OPENERS, CLOSERS = ("TRIALID", "start_trial"), ("TRIAL_RESULT", "stop_trial")
"""Data Viewer's messages around a trial, and PyGaze's."""

_EVENT = re.compile(rb"\n(?=MSG|[ES]FIX|START|END|EVENTS|SAMPLES|\*\* CONVERTED)([^\n]*)")
_EACH_FRAME = re.compile(rb"!V\s+(TARGET_POS|VFRAME)|!CAL")
_SAMPLE = re.compile(rb"\n(\d[^\n]*)")
_SAMPLE_WITHIN_BYTES = 500
_NUMBER = r"(-?\d+(?:\.\d+)?)\s+"
_MESSAGE = re.compile(
    rf"MSG\s+{_NUMBER}(?:{_NUMBER}(?:{_NUMBER}(?=(?:!V\s+)?IAREA))?)?(?:!V\s+)?(\S+)\s*(.*)"
)


class Message(NamedTuple):
    """``time_ms`` is that of the event, which a message's offset sets apart from ``sent_ms``."""

    line: int
    sent_ms: float
    time_ms: float
    command: str
    text: str = ""


class Fixation(NamedTuple):
    """Its place is in pixels, and NaN if it is not known."""

    line: int
    eye: str
    start_ms: float
    end_ms: float
    x: float
    y: float


@dataclass
class Session:
    """The events of one run of the tracker's clock. ``problem`` is as for `EventLog`."""

    messages: list[Message] = field(default_factory=list)
    fixations: list[Fixation] = field(default_factory=list)
    problem: str = ""


def read_sessions(stream: Stream, encoding: str | None) -> list[Session]:
    """One session, unless several files were pasted together."""
    parser = _Parser(stream.name)
    for number, line, sample in _lines(stream, encoding):
        try:
            parser.read(number, line, sample)
        except (ValueError, IndexError):
            raise InputError(
                f"{stream.name}, line {number}: {line[:60]!r} is not as EyeLink writes it. "
                "Convert the recording again, with edf2asc."
            ) from None
    parser.end_recording()
    return parser.sessions


def _lines(stream: Stream, encoding: str | None) -> Iterator[tuple[int, str, bytes]]:
    """Each event's line with its number. An ``SFIX`` has no place, so its sample comes too."""
    number = count = n_bytes = 0
    for block in stream.blocks(encoding):
        block, end = b"\n" + block, 0
        for found in _EVENT.finditer(block):
            number += block.count(b"\n", end, found.start(1))
            end, line, sample = found.start(1), found[1], None
            if line.startswith(b"SFIX"):
                sample = _SAMPLE.search(block, end, end + _SAMPLE_WITHIN_BYTES)
            elif _EACH_FRAME.search(line):
                continue
            count, n_bytes = count + 1, n_bytes + len(line)
            limits.check_size(stream.name, count, limits.MAX_ROWS, "events")
            limits.check_size(stream.name, n_bytes, limits.MAX_BYTES, "bytes of events")
            yield number, stream.text_of(line).strip(), sample[1] if sample else b""
        number += block.count(b"\n", end) - 1


class _Parser:
    def __init__(self, name: str) -> None:
        self._name, self.sessions = name, [Session()]
        self._unended: dict[str, tuple[int, float, bytes]] = {}
        self._opened_ms = -math.inf
        self._is_binocular, self._samples_are_pixels = False, True

    def read(self, number: int, line: str, sample: bytes) -> None:
        kind, *words = line.split()
        if kind == "MSG":
            self._read_message(number, line)
        elif kind == "EFIX":
            eye, start, _, length, x, y, *_ = words
            self._unended.pop(eye, None)
            start_ms, end_ms = float(start), float(start) + float(length)
            self.sessions[-1].fixations.append(
                Fixation(number, eye, start_ms, end_ms, _place(x), _place(y))
            )
        elif kind == "SFIX":
            self._unended[words[0]] = number, float(words[1]), sample
        elif kind in ("START", "END"):
            time, command = float(words[0]), RECORDING_START if kind == "START" else RECORDING_END
            if kind == "START":
                self.end_recording()
                self._is_binocular = {"LEFT", "RIGHT"} <= set(words)
            self.sessions[-1].messages.append(Message(number, time, time, command))
        elif kind == "SAMPLES":
            self._samples_are_pixels = "GAZE" in words[:1]
        elif kind == "EVENTS" and words[0] in ("HREF", "PUPIL"):
            self.sessions[-1].problem = (
                f"{self._name}, line {number}: its fixations are in {words[0]} units, and interest "
                "areas are in pixels. Convert the recording again with edf2asc, with the "
                "positions as GAZE."
            )
        elif kind == "**":
            self._start_session()

    def end_recording(self) -> None:
        """A fixation that has no ``EFIX`` lasts as long as the recording, at its first sample."""
        session = self.sessions[-1]
        for eye, (number, start_ms, sample) in self._unended.items():
            ends = (m for m in reversed(session.messages) if m.command == RECORDING_END)
            end = next(ends, None)
            end_ms = end.time_ms if end and end.time_ms >= start_ms else math.inf
            numbers = sample.decode("latin-1").split() if self._samples_are_pixels else []
            first = 4 if self._is_binocular and eye == "R" else 1
            x, y = (*numbers[first : first + 2], ".", ".")[:2]
            if math.isinf(end_ms) and session.messages:
                end_ms = session.messages[-1].sent_ms
            session.fixations.append(Fixation(number, eye, start_ms, end_ms, _place(x), _place(y)))
        self._unended = {}

    def _start_session(self) -> None:
        if self.sessions[-1].messages:
            self.end_recording()
            self.sessions.append(Session())
            self._opened_ms = -math.inf

    def _read_message(self, number: int, line: str) -> None:
        if not (found := _MESSAGE.fullmatch(line)):
            return
        sent, offset, second_offset, command, text = found.groups()
        if second_offset:  # when an area comes and goes
            offset, text = None, f"{offset} {second_offset} {text}"
        elif command == "SYNCTIME" and re.fullmatch(r"-?\d+", text):
            offset = offset or text
        if command == OPENERS[0]:
            if float(sent) < self._opened_ms:
                self._start_session()
            self._opened_ms = float(sent)
        message = Message(number, float(sent), float(sent) - float(offset or 0), command, text)
        self.sessions[-1].messages.append(message)


def _place(text: str) -> float:
    return math.nan if text == "." else float(text)
