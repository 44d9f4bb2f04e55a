"""From EyeLink's ``.asc`` to a sheet with a row for each fixation."""

import bisect
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from nengo_gaze.tables.entries.parsing import format_number
from nengo_gaze.tables.event_log import EVENT_COLUMNS, TRIAL_END, TRIAL_START, EventLog
from nengo_gaze.tables.formats.eyelink.areas import Area, AreaReader, UnreadableAreas, labelled
from nengo_gaze.tables.formats.eyelink.events import OPENERS, Fixation, Session, read_sessions
from nengo_gaze.tables.formats.eyelink.trials import Trial, split_trials
from nengo_gaze.tables.formats.stream import Stream
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.sheet import NoTrialsError, Sheet, records_sheet

_START = re.compile(r"\s*\*\* (CONVERTED FROM|DATE:|TYPE: EDF)|\s*MSG\s+\d+(\.\d+)?\s")
_STATUS = re.compile(r"TRIAL[ _](OK|ABORTED|REPEATED|ERROR)")
_SESSION_LABEL = "RECORDING_SESSION_LABEL"
"""Data Viewer's column for the name of the file."""


def is_eyelink(start: str) -> bool:
    """Whether text starts as the output of edf2asc does."""
    return bool(_START.match(start))


def read_eyelink(stream: Stream, encoding: str | None) -> list[Sheet]:
    """A sheet for each session in the file. The samples are passed over."""
    sessions = [(each, split_trials(each)) for each in read_sessions(stream, encoding)]
    sheets = [_sheet(session, trials, stream.name) for session, trials in sessions if trials]
    if not sheets:
        raise NoTrialsError(
            f"{stream.name} is an EyeLink file with no TRIALID message and no recording."
        )
    return sheets


def _sheet(session: Session, trials: list[Trial], name: str) -> Sheet:
    areas, problem, notes = _areas(trials, name)
    problem = problem or session.problem * any(areas)
    has_looks = any(areas) and not problem
    notes += ["no interest areas, so no fixations on items"] * (not any(areas) and not problem)
    if n_lost := sum(trial.is_lost for trial in trials):
        notes.append(f"{counted(n_lost, 'trial')} whose opening message is lost")
    if has_looks and any(len({each.eye for each in trial.fixations}) > 1 for trial in trials):
        notes.append(
            "the better tracked eye of each trial, and the other eye wherever the better one has "
            "no fixation"
        )

    rows: list[tuple[int, float, int, dict[str, str]]] = []
    events = []
    for index, (trial, entries) in enumerate(zip(trials, _entries(trials), strict=True)):
        looks = list(labelled(_one_eye(trial.fixations), areas[index])) if has_looks else []
        for count, (fixation, label) in enumerate(looks, 1):
            length = format_number(round(fixation.end_ms - fixation.start_ms, 3))
            look = {"fix_num": str(count), "fixation_ms": length, "fixated": label}
            rows.append((index, fixation.start_ms, fixation.line, entries | look))
        if not looks:
            rows.append((index, math.nan, trial.opener.line, entries))
        else:
            events += [(index, *event) for event in sorted(_events(trial, areas[index]))]
    numbers, starts, lines, records = zip(*rows, strict=True)
    log = EventLog(
        np.array(numbers), np.array(starts), pd.DataFrame(events, columns=EVENT_COLUMNS), problem
    )
    sheet = records_sheet(records, name, "line", lines).noting("EyeLink events", *notes)
    return replace(sheet, log=log, name_column=_SESSION_LABEL)


def _areas(trials: list[Trial], name: str) -> tuple[list[list[Area]], str, list[str]]:
    """Each trial's areas, why they cannot be had, and notes."""
    reader, n_reused = AreaReader(name), 0
    try:
        areas = [reader.of(trial) for trial in trials]
    except UnreadableAreas as error:
        return [], str(error), []
    for index in range(1, len(trials)):
        if not areas[index]:
            areas[index] = [a for a in areas[index - 1] if a.on_ms == -a.off_ms == -math.inf]
            n_reused += bool(areas[index])
    note = f"an earlier trial's interest areas for {counted(n_reused, 'trial')} without any"
    return areas, "", [note] * bool(n_reused)


def _entries(trials: list[Trial]) -> Iterator[dict[str, str]]:
    """Each has a ``trial`` of its own, although a label may come again in the next block."""
    labels = _labels(trials)
    is_unique = len(set(labels)) == len(labels) and all(labels)
    for count, (trial, label) in enumerate(zip(trials, labels, strict=True), 1):
        entries = {"trial": label} if is_unique else {"trial": str(count), "trial_label": label}
        entries |= {name: value for name, value in trial.variables.items() if name != "trial"}
        if trial.closer and trial.closer.text:
            entries.setdefault("trial_result", trial.closer.text.split()[0])
        for message in trial.messages:
            if found := _STATUS.fullmatch(f"{message.command} {message.text}".strip()):
                entries.setdefault("trial_status", found[1].lower())
        yield entries


def _labels(trials: list[Trial]) -> list[str]:
    """A lost trial is numbered from its neighbour, so that the others keep their labels."""
    labels = []
    for count, trial in enumerate(trials, 1):
        own = trial.opener.text if trial.opener.command == OPENERS[0] else str(count)
        labels.append(trial.variables.get("trial", "" if trial.is_lost else own))
    for index in (index for index, label in enumerate(labels) if not label):
        step = -1 if index else 1
        neighbour = labels[index + step] if index + step < len(labels) else ""
        if trials[index].is_lost and (found := re.fullmatch(r"(\D*)(\d{1,9})", neighbour)):
            labels[index] = f"{found[1]}{int(found[2]) - step}"
    return labels


def _one_eye(fixations: list[Fixation]) -> list[Fixation]:
    """Those of the better tracked eye, and the other's where the first has none."""
    by_eye = defaultdict(list)
    for fixation in sorted(fixations, key=lambda fixation: fixation.start_ms):
        by_eye[fixation.eye].append(fixation)

    def tracked_ms(own: list[Fixation]) -> float:
        return sum(each.end_ms - each.start_ms for each in own if not math.isnan(each.x))

    better, *others = sorted(by_eye.values(), key=tracked_ms, reverse=True) or [[]]
    starts, kept = [each.start_ms for each in better], list(better)
    for fixation in others[0] if others else ():
        before = bisect.bisect_left(starts, fixation.end_ms) - 1
        if before < 0 or better[before].end_ms <= fixation.start_ms:
            kept.append(fixation)
    return sorted(kept, key=lambda fixation: fixation.start_ms)


def _events(trial: Trial, areas: list[Area]) -> Iterator[tuple[float, str]]:
    if not trial.is_lost:
        yield trial.opener.time_ms, TRIAL_START
    if trial.closer:
        yield trial.closer.time_ms, TRIAL_END
    for message in (*trial.messages, *trial.areas[:1]):
        yield message.time_ms, f"{message.command} {message.text}".strip()
    timed = [area for area in areas if math.isfinite(area.off_ms - area.on_ms)]
    if timed:
        yield min(area.on_ms for area in timed), "areas-on"
        yield max(area.off_ms for area in timed), "areas-off"
