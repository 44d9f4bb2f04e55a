"""Columns that are not read, but may be an optional input that would silently take its default."""

import difflib
import re
from collections.abc import Sequence

import pandas as pd

from nengo_gaze.errors import InputError, nearest
from nengo_gaze.tables.cells import cell_text, factorized, word_of
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.mapping import NO_COLUMN, option, unit_options
from nengo_gaze.tables.names import SOURCE_FILE, header_key, squashed, words_in
from nengo_gaze.tables.sheet import Sheet
from nengo_gaze.tables.spellings import ABSENT, meanings, named_in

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
_MOST_LABELS = 1000


def refuse_lookalikes(sheet: Sheet, unused: Sequence[str], absent: Sequence[Column]) -> None:
    """Raise if an ``unused`` header has nearly the name, or the values, of an ``absent`` input."""
    for header in unused:
        key = header_key(header)
        labels = _labels(sheet.cells[header]) if any(each.choices for each in absent) else []
        meant = {
            column.name: column
            for column in absent
            if _resembles(key, column.name) or _holds_values(header, labels, column)
        }
        if meant:
            column = meant[nearest(key, meant) or next(iter(meant))]
            how = f"{option(column.name, header)} (in the same unit)"
            how = _category_option(header, labels, column) if column.words else how
            raise InputError(
                f"{sheet.at_header}, column {header}: this is not read, but looks like "
                f"{column.name}. If it is that, use "
                f"{unit_options(column, header) if column.is_time else how}. "
                f"If it is not, use {option(column.name, NO_COLUMN)}."
            )


def _resembles(key: str, name: str) -> bool:
    """Whether ``key`` is ``name`` with a slip of the pen, or with its unit changed or left out."""
    if re.findall(r"\d+", key) != re.findall(r"\d+", name):  # target_4 is no slip for target_1
        return False
    return difflib.SequenceMatcher(None, _UNIT.sub("", key), _UNIT.sub("", name)).ratio() >= 0.9


def _labels(cells: pd.Series) -> list[str]:
    """A column's distinct cells, if they are few enough to be conditions."""
    distinct = factorized(cells)[1]
    labels = map(cell_text, distinct.tolist()) if len(distinct) <= _MOST_LABELS else ()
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
        return option(column.name, header)
    guesses = [_guess(label, column) for label in unknown]
    if None not in guesses:
        pairs = zip(guesses, unknown, strict=True)
        codes = ",".join(f"{column.choices[int(guess or 0)]}={label}" for guess, label in pairs)
        return option(column.name, f"{header}:{codes}")
    blanks = ",".join(f"{choice}=CODE" for choice in column.choices)
    return f"{option(column.name, f'{header}:{blanks}')} (its codes are {', '.join(unknown[:8])})"
