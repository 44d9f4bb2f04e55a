"""From EyeLink's ``.asc`` to a sheet with a row for each fixation.

Trials, their variables and their interest areas come from the messages that Data Viewer reads.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from nengo_gaze.errors import InputError
from nengo_gaze.tables import limits
from nengo_gaze.tables.cells import format_number
from nengo_gaze.tables.formats.areas import Area, label_at, parse_area
from nengo_gaze.tables.formats.stream import Stream
from nengo_gaze.tables.sheet import NoTrialsError, Sheet, records_sheet
from nengo_gaze.tables.text import read_text

_START = re.compile(r"\s*\*\* (CONVERTED FROM|DATE:|TYPE: EDF)|\s*MSG\s+\d+(\.\d+)?\s")
_EVENT = re.compile(rb"\n(?=MSG|EFIX|START)([^\n]*)")
_MESSAGE = re.compile(r"MSG\s+(\d+(?:\.\d+)?)\s+(?:-?\d+\s+)?(?:!V\s+)?(\S+)\s*(.*)")


@dataclass
class _Trial:
    label: str
    line: int
    start_ms: float
    is_over: bool = False
    variables: dict[str, str] = field(default_factory=dict)
    areas: dict[str, Area] = field(default_factory=dict)
    fixations: dict[str, list[tuple[int, float, float, float]]] = field(default_factory=dict)
    """For each eye: line, length, x and y."""


def is_eyelink(start: str) -> bool:
    """Whether text starts as the output of edf2asc does."""
    return bool(_START.match(start))


def read_eyelink(stream: Stream, encoding: str | None) -> Sheet:
    """Read the events, and pass over the samples."""
    name, events = stream.name, list(_events(stream, encoding))
    by_message = any("TRIALID" in line for _, line in events)
    trials: list[_Trial] = []
    labels: list[str] = []
    for number, line in events:
        try:
            if line.startswith("MSG"):
                _read_message(line, number, trials, labels, stream)
            elif line.startswith("START") and not by_message:
                trials.append(_Trial(str(len(trials) + 1), number, float(line.split()[1])))
            elif line.startswith("EFIX") and trials and not trials[-1].is_over:
                _read_fixation(line, number, trials[-1])
        except InputError:
            raise
        except (ValueError, IndexError):
            raise InputError(
                f"{name}, line {number}: {line[:60]!r} is not as EyeLink writes it. "
                "Convert the recording again, with edf2asc."
            ) from None
    if not trials:
        raise NoTrialsError(f"{name} is an EyeLink file with no TRIALID message and no recording.")
    has_areas = any(trial.areas for trial in trials)
    notes = ["EyeLink events"] + ["no interest areas, so no looks"] * (not has_areas)
    notes += ["the better tracked eye of each trial"] * any(len(t.fixations) > 1 for t in trials)
    _number(trials)
    rows = [row for trial in trials for row in _rows(trial, has_areas)]
    # Data Viewer labels a session with its file's name, too.
    session = {"RECORDING_SESSION_LABEL": Path(name).name.partition(".")[0]}
    lines, records = [line for line, _ in rows], [session | record for _, record in rows]
    return records_sheet(records, name, "line", lines).noting(*notes)


def _events(stream: Stream, encoding: str | None) -> Iterator[tuple[int, str]]:
    number = count = n_bytes = 0
    for block in stream.blocks(encoding):
        block, end = b"\n" + block, 0
        for found in _EVENT.finditer(block):
            number += block.count(b"\n", end, found.start(1))
            end, line = found.start(1), found[1]
            if not line.startswith(b"MSG") or b"TRIAL" in line or b"IAREA" in line:
                count, n_bytes = count + 1, n_bytes + len(line)
                limits.check_size(stream.name, count, limits.MAX_ROWS, "events")
                limits.check_size(stream.name, n_bytes, limits.MAX_BYTES, "bytes of events")
                yield number, stream.text_of(line).strip()
        number += block.count(b"\n", end) - 1


def _read_message(
    line: str, number: int, trials: list[_Trial], labels: list[str], stream: Stream
) -> None:
    if not (found := _MESSAGE.fullmatch(line)):
        return
    time, command, text = found.groups()
    if command == "TRIALID":
        trials.append(_Trial(text, number, float(time)))
    elif command == "TRIAL_VAR_LABELS":
        labels[:] = text.split()
    elif not trials:
        return
    elif command == "TRIAL_RESULT":
        trials[-1].is_over = True
    elif command == "TRIAL_VAR":
        variable, *value = text.split(maxsplit=1)
        trials[-1].variables[variable] = "".join(value)
    elif command == "TRIAL_VAR_DATA":
        trials[-1].variables |= dict(zip(labels, text.split(), strict=False))
    elif command == "IAREA":
        is_file = text.startswith("FILE")
        lines = _area_file(text[4:].strip(), stream, number) if is_file else [text]
        trials[-1].areas |= dict(map(parse_area, lines))
        limits.check_size(stream.name, len(trials[-1].areas), limits.MAX_AREAS, "areas in a trial")


def _area_file(path: str, stream: Stream, number: int) -> list[str]:
    file = Path(stream.name).expanduser().parent / path.replace("\\", "/")
    if not file.is_file():
        raise InputError(
            f"{stream.name}, line {number}: its interest areas are in {file}, which is not "
            "there. Put the .asc back beside the recording, or give Data Viewer's fixation report."
        )
    lines = map(str.strip, read_text(file).splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def _read_fixation(line: str, number: int, trial: _Trial) -> None:
    _, eye, start, _, length, *place = line.split()
    x, y = (float("nan") if each == "." else float(each) for each in place[:2])
    early = max(trial.start_ms - float(start), 0)
    if early < float(length):
        trial.fixations.setdefault(eye, []).append((number, float(length) - early, x, y))


def _number(trials: list[_Trial]) -> None:
    """Give each a ``trial`` of its own, although a label may come again in the next block."""
    own = [trial.variables.get("trial", trial.label) for trial in trials]
    is_unique = len(set(own)) == len(own) and all(own)
    for count, (trial, label) in enumerate(zip(trials, own, strict=True), 1):
        trial.variables.pop("trial", None)
        first = {"trial": label} if is_unique else {"trial": str(count), "trial_label": label}
        trial.variables = first | trial.variables


def _rows(trial: _Trial, has_areas: bool) -> list[tuple[int, dict[str, str]]]:
    eyes = trial.fixations.values() if has_areas else ()
    fixations = max(eyes, key=lambda eye: sum(length for _, length, _, _ in eye), default=[])
    rows = [
        (
            line,
            trial.variables
            | {
                "fix_num": str(count),
                "fixation_ms": format_number(length),
                "fixated": label_at(trial.areas.values(), x, y),
            },
        )
        for count, (line, length, x, y) in enumerate(fixations, 1)
    ]
    return rows or [(trial.line, trial.variables)]
