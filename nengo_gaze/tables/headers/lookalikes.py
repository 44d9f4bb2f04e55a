"""Columns that are not read, but may be an optional input that would silently take its default."""

import difflib
import re
from collections.abc import Sequence

import pandas as pd

from nengo_gaze.errors import InputError, nearest
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import entry_text, factorized, word_of
from nengo_gaze.tables.entries.spellings import ABSENT, meanings, named_in
from nengo_gaze.tables.headers.names import (
    SOURCE_FILE,
    header_key,
    split_time_unit,
    squashed,
    without_origin,
    words_in,
)
from nengo_gaze.tables.options import NO_COLUMN, column_option, in_seconds, unit_options
from nengo_gaze.tables.sheet import Sheet

_UNIT = re.compile(r"_(deg|rad|radians|ms|msec|s|sec|secs|seconds|cm|mm|m)$")
_CONDITION = re.compile(
    r"(trial|block|task|saccade|sacc?|bids)?"
    r"(cond(ition)?|type|task|instruction|rule|mode)(type|name|label|code|id|nr|num)?"
)
_OTHER_CONDITION = re.compile(
    r"gap|overlap|step|practice|training|main|test|experimental|left|right|speed|accuracy|pre|"
    r"post|placebo|drug|sham|control|patient|html|image|canvas"
)
"""Words in labels that show them to be about something else."""
_OTHER_WORDS = {
    "onset": "on start begin delay latency soa",
    "duration": "dur length len width off offset end stop",
    "azimuth": "az azi azim x horizontal horiz",
    "elevation": "el elev y vertical vert",
    "current": "amp amplitude",
    "reliability": "rel",
    "visual": "vis light",
    "auditory": "aud audio sound",
    "target": "targ tgt",
    "distractor": "dist distracter",
    "stimulus": "stim",
}
_SYNONYMS = {word: ours for ours, words in _OTHER_WORDS.items() for word in words.split()}
_ENDS = {"off", "offset", "end", "stop"}
_FILLERS = {"time", "in", "pos", "position", "px", "pix", "dva", "degrees"}
_TRUTHS = meanings(Column("", "", "truth"))
_MOST_LABELS, _MOST_ASKED = 1000, 6


def refuse_lookalikes(sheet: Sheet, unused: Sequence[str], absent: Sequence[Column]) -> None:
    """Raise if there are any `lookalikes`, and ask about them all at once."""
    if questions := lookalikes(sheet, unused, absent):
        where = f"{sheet.at_header}, column"
        others = [question.replace(where, "And column", 1) for question in questions[1:_MOST_ASKED]]
        raise InputError(" ".join([questions[0], *others]))


def lookalikes(sheet: Sheet, unused: Sequence[str], absent: Sequence[Column]) -> list[str]:
    """A question for each ``absent`` input whose name or values an ``unused`` header nearly has."""
    questions, absent = [], list(absent)
    for header in unused:
        key = header_key(header)
        labels = _labels(sheet.entries[header]) if any(each.words for each in absent) else []
        meant = {
            column.name: column
            for column in absent
            if _resembles(header, column.name)
            or _holds_values(header, labels, column)
            or _marks_default(header, labels, column)
        }
        if meant:
            absent.remove(column := meant[nearest(key, meant) or next(iter(meant))])
            questions.append(
                f"{sheet.at_header}, column {header}: this column is not read, but looks like "
                f"{column.name}. {_remedy(header, labels, column)}. If it is not, use "
                f"{column_option(column.name, NO_COLUMN)}."
            )
    return questions


def _remedy(header: str, labels: list[str], column: Column) -> str:
    if column.name.endswith("duration_ms") and _ENDS.intersection(words_in(header)):
        return (
            f"If it gives the time at which the stimulus ends, add a column {column.name} with "
            "the time from onset to end"
        )
    if column.words:
        return f"If it is, use {_category_option(header, labels, column)}"
    if column.is_time:
        unit = split_time_unit(header)[1]
        stated = column_option(in_seconds(column) if unit == "s" else column.name, header)
        return f"If it is, use {stated if unit else unit_options(column, header)}"
    return f"If it is, use {column_option(column.name, header)} (in the same unit)"


def _resembles(header: str, name: str) -> bool:
    """Whether it is ``name`` with a slip of the pen, in other words, or in another unit."""
    key = header_key(without_origin(header))
    if re.findall(r"\d+", key) != re.findall(r"\d+", name):  # target_4 is no slip for target_1
        return False
    ratio = difflib.SequenceMatcher(None, _UNIT.sub("", key), _UNIT.sub("", name)).ratio()
    if ratio >= 0.9 or re.search(r"\.[A-Z]", str(header)):  # E-Prime logs Cue.OnsetTime unasked
        return ratio >= 0.9
    return len(_gist(name)) > 1 and _gist(without_origin(header)) == _gist(name)


def _gist(header: str) -> set[str]:
    """The words of a header as we would put them, without its unit."""
    words = {_SYNONYMS.get(word, word) for word in words_in(header)}
    return {word for word in words if word not in _FILLERS and not _UNIT.search(f"_{word}")}


def _labels(entries: pd.Series) -> list[str]:
    """A column's distinct entries, if they are few enough to be conditions."""
    distinct = factorized(entries)[1]
    labels = map(entry_text, distinct.tolist()) if len(distinct) <= _MOST_LABELS else ()
    return [label for label in labels if word_of(label) not in ABSENT]


def _holds_values(header: str, labels: list[str], column: Column) -> bool:
    """Whether the labels seem to be a category's, and not all its default."""
    if not (column.choices and column.default is not None and labels):
        return False
    known, key = meanings(column), squashed(header)
    default = known[word_of(column.default)]
    if (exact := {known.get(word_of(label)) for label in labels}) <= set(known.values()):
        return exact != {default}
    guesses = {_guess(label, column) for label in labels}
    is_telling = _CONDITION.fullmatch(key) is not None
    if guesses - {None, default}:
        named = {named_in(label, column) for label in labels} - {None}
        is_file = key == squashed(SOURCE_FILE) and bool(named - {default})
        return is_telling or is_file or len(named) > 1 or (None not in guesses and len(guesses) > 1)
    unexplained = [
        label
        for label in labels
        if _guess(label, column) is None
        and not any(map(_OTHER_CONDITION.fullmatch, words_in(label)))
    ]
    return is_telling and len(labels) > 1 and bool(unexplained)


def _marks_default(header: str, labels: list[str], column: Column) -> bool:
    """Whether only the default is named, as in ``Saccade`` and ``Antisaccade``, or ``is_anti``."""
    if len(column.choices) != 2 or column.default is None:
        return False
    words, default = set(map(word_of, labels)), str(column.default)
    if _named_by_flag(header, column) is not None:
        return len(words) == 2 and words <= _TRUTHS.keys()
    return any(default in word and word.replace(default, "", 1) in words for word in words)


def _named_by_flag(header: str, column: Column) -> float | None:
    """The value that a header such as ``is_anti`` asks about."""
    return meanings(column).get(re.sub(r"^is|(trial|task|block)$", "", squashed(header)))


def _guess(label: str, column: Column) -> float | None:
    """The value that a label names, starts with or abbreviates, as ``PS`` does ``pro``."""
    if (named := named_in(label, column)) is not None:
        return named
    word, known = word_of(label), meanings(column)
    found = {index for text, index in known.items() if len(text) > 3 and text[:6] in word}
    if not found and len(word) <= 2 and word.isalpha() and word[1:] in "st":
        found = {index for text, index in known.items() if text[0] == word[0]}
    return found.pop() if len(found) == 1 else None


def _category_option(header: str, labels: list[str], column: Column) -> str:
    """The option with our guess at each label, or with blanks where we have none."""
    known = meanings(column)
    unknown = [n for n in labels if word_of(n) not in known and named_in(n, column) is None]
    if not unknown:
        return column_option(column.name, header)
    guesses = [_guess(label, column) for label in unknown]
    if _marks_default(header, labels, column):
        flag, default = _named_by_flag(header, column), known[word_of(column.default)]
        guesses = [
            abs(flag - 1 + _TRUTHS[word_of(label)])
            if flag is not None
            else (default if str(column.default) in word_of(label) else 1 - default)
            for label in unknown
        ]
    if None not in guesses:
        pairs = zip(guesses, unknown, strict=True)
        codes = ",".join(f"{column.choices[int(guess or 0)]}={label}" for guess, label in pairs)
        return column_option(column.name, f"{header}:{codes}")
    blanks = ",".join(f"{choice}=CODE" for choice in column.choices)
    stated = column_option(column.name, f"{header}:{blanks}")
    return f"{stated} (its codes are {', '.join(unknown[:8])})"
