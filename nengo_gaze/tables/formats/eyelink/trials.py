"""Which trial each message and fixation belongs to, by its time."""

import bisect
import itertools
import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from nengo_gaze.tables.formats.eyelink.events import (
    CLOSERS,
    OPENERS,
    RECORDING_END,
    RECORDING_START,
    Fixation,
    Message,
    Session,
)

_VARIABLE = ("TRIAL_VAR", "var")
_AREA, _LABELS, _DATA = "IAREA", "TRIAL_VAR_LABELS", "TRIAL_VAR_DATA"


@dataclass
class Trial:
    """The messages, areas and fixations of one trial.

    If its opening message is missing (``is_lost``), it starts when its recording does, or else
    when the trial before it ends.
    """

    opener: Message
    closer: Message | None = None
    is_lost: bool = False
    end_ms: float = math.inf
    variables: dict[str, str] = field(default_factory=dict)
    areas: list[Message] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    fixations: list[Fixation] = field(default_factory=list)


def split_trials(session: Session) -> list[Trial]:
    """The trials, each with all that is its own."""
    messages = list(_single_variables(session.messages))
    trials = _find_trials(messages, session.fixations)
    if not trials:
        return []
    for trial, later in itertools.pairwise(trials):
        trial.end_ms = later.opener.time_ms
    for trial in (trial for trial in trials if trial.closer):
        assert trial.closer
        trial.end_ms = min(trial.end_ms, trial.closer.time_ms)
    _share_messages(trials, messages)
    starts = [trial.opener.time_ms for trial in trials]
    for fixation in session.fixations:
        first = max(bisect.bisect_right(starts, fixation.start_ms) - 1, 0)
        for trial in trials[first : bisect.bisect_left(starts, fixation.end_ms)]:
            start = max(fixation.start_ms, trial.opener.time_ms)
            if start < (end := min(fixation.end_ms, trial.end_ms)):
                trial.fixations.append(fixation._replace(start_ms=start, end_ms=end))
    return trials


def _single_variables(messages: Sequence[Message]) -> Iterator[Message]:
    """The messages, with one for each variable where one message lists them all."""
    labels: list[str] = []
    for message in messages:
        if message.command == _LABELS:
            labels = message.text.split()
        elif message.command == _DATA:
            for pair in zip(labels, message.text.split(), strict=False):
                yield message._replace(command=_VARIABLE[0], text=" ".join(pair))
        elif message.text or message.command not in _VARIABLE:
            yield message


def _find_trials(messages: Sequence[Message], fixations: Sequence[Fixation]) -> list[Trial]:
    commands = {message.command for message in messages}
    opens = next((each for each in (*OPENERS, RECORDING_START) if each in commands), None)
    closes = next((each for each in CLOSERS if each in commands), None)
    starts = sorted(fixation.start_ms for fixation in fixations)
    trials: list[Trial] = []
    recording: Message | None = None  # the last to start since a trial opened or closed
    named: set[str] = set()
    earlier_names: set[str] = set()
    for message in messages:
        last = trials[-1] if trials else None
        if message.command == opens:
            trials.append(Trial(message))
            recording, named, earlier_names = None, set(), set()
        elif message.command == RECORDING_START:
            recording, earlier_names, named = message, earlier_names | named, set()
        elif message.command == closes and last and not last.closer:
            last.closer, recording, named = message, None, set()
        elif message.command == closes:
            # A second result is another trial's only if a trial took place since the first.
            since = recording or (last.closer if last else messages[0])
            assert since
            looked = bisect.bisect(starts, message.time_ms) > bisect.bisect(starts, since.time_ms)
            if recording or (looked and named):
                trials.append(Trial(since, message, is_lost=True))
                recording, named = None, set()
        elif message.command in _VARIABLE:
            name = _name(message)
            if closes is None and last and recording and name in earlier_names:
                trials.append(Trial(recording, is_lost=True))
                recording, earlier_names = None, set()
            named.add(name)
    return sorted(trials, key=lambda trial: trial.opener.time_ms)


def _share_messages(trials: list[Trial], messages: Sequence[Message]) -> None:
    """Variables and areas may also be sent before a trial opens, or after it closes."""
    opened = [(min(t.opener.sent_ms, t.opener.time_ms), t.opener.line) for t in trials]
    between: dict[str, list[tuple[int, Message]]] = defaultdict(list)
    stopped_ms = [-math.inf] * len(trials)
    for message in messages:
        index = bisect.bisect_right(opened, (message.sent_ms, message.line)) - 1
        trial = trials[max(index, 0)]
        if trial.closer:
            is_after = (message.sent_ms, message.line) > (trial.closer.sent_ms, trial.closer.line)
        else:
            is_after = True  # with no result, any of them may be the next trial's
        if message.command not in (*_VARIABLE, _AREA):
            if index >= 0:
                trial.messages.append(message)
                if message.command == RECORDING_END:
                    stopped_ms[index] = message.sent_ms
        elif index < 0 or is_after:
            between[_name(message)].append((index, message))
        else:
            _give(trial, message)
    ends = [t.closer.sent_ms if t.closer else ms for t, ms in zip(trials, stopped_ms, strict=True)]
    for name, sent in between.items():
        _share_between(trials, name, sent, _comes_ahead(trials, ends, sent))


def _comes_ahead(trials: list[Trial], ends: list[float], sent: list[tuple[int, Message]]) -> bool:
    """Whether what is sent between trials is for the next one."""
    before_first, after_last = sent[0][0] < 0, sent[-1][0] == len(trials) - 1
    if not (before_first and after_last):
        return before_first
    # Either the first value is only a default, or the last is for a trial that never came.
    leads = [
        abs(message.sent_ms - ends[index]) - (trials[index + 1].opener.sent_ms - message.sent_ms)
        for index, message in sent
        if 0 <= index < len(trials) - 1 and math.isfinite(ends[index])
    ]
    return bool(leads) and statistics.median(leads) > 0


def _share_between(
    trials: list[Trial], name: str, sent: list[tuple[int, Message]], is_ahead: bool
) -> None:
    own = [name in trial.variables for trial in trials]
    for index, message in sent:
        index = max(index + is_ahead, 0)
        # What a trial logs itself outranks a value that was set before it.
        if index < len(trials) and not (own[index] and message.line < trials[index].opener.line):
            _give(trials[index], message)
    if is_ahead and name != _AREA and not any(own) and 2 * len(sent) <= len(trials):
        for trial, later in itertools.pairwise(trials):  # such as the subject, or the block
            if name in trial.variables:
                later.variables.setdefault(name, trial.variables[name])


def _name(message: Message) -> str:
    return _AREA if message.command == _AREA else message.text.split(maxsplit=1)[0]


def _give(trial: Trial, message: Message) -> None:
    if message.command == _AREA:
        trial.areas.append(message)
    else:
        name, *value = message.text.split(maxsplit=1)
        trial.variables[name] = "".join(value)
