"""How labs write left, right, true, false and nothing. All are as `word_of` gives them."""

import math
import re

import numpy as np
import pandas as pd

from nengo_gaze.process import Array
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import factorized, word_of
from nengo_gaze.tables.headers.names import words_in

_IN_DATA_VIEWER = ("undefined", "undefinednull")
ABSENT = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "#nv", "<na>", ".", "-"]
).union(_IN_DATA_VIEWER)
NO_RESPONSE = frozenset(["missed", "missing", "timeout", "noresponse", "noresp", "[]", "--"])

NINES = (999, 9999, 99999, 999999)
"""With either sign, the usual codes for a missed response."""
MISSED_WORDS = NO_RESPONSE | {str(sign * n) for n in (99, *NINES) for sign in (1, -1)} | {"-9"}

_MISSING_LABEL = re.compile(
    r"(user|system)?missing.*|miss(ed)?(trial|response)?|timed?out|tooslow|refused|skipped|invalid|"
    r"no(answer|data|resp|response|choice)(given)?|not(answered|applicable|available|recorded|rated)|"
    r"(don.?t|donot)know|n/?a"
)
_NEGATIONS = frozenset(["no", "non", "not", "un"])
_USUAL = {
    "left": "l leftarrow arrowleft leftward links gauche izquierda",
    "right": "r rightarrow arrowright rightward rechts droite derecha",
    "true": "1 t yes y wahr vrai verdadero waar ja oui",
    "false": "0 f no n falsch faux falso onwaar nein non",
}


def meanings(column: Column) -> dict[str, float]:
    """The index of the value that each known word stands for."""
    pairs = [(word, ours) for ours in column.words for word in _USUAL.get(ours, "").split()]
    pairs += [*column.spellings, *zip(column.codes, column.words, strict=False)]
    pairs += [(ours, ours) for ours in column.words]
    return {word_of(word): float(column.words.index(ours)) for word, ours in pairs}


def named_in(label: object, column: Column) -> float | None:
    """The index of the one value that a label such as ``left_item`` names among its words."""
    words, known = words_in(label), meanings(column)
    named = {known[word] for word in words if word in known}
    is_plain = column.choices and _NEGATIONS.isdisjoint(words)
    return named.pop() if is_plain and len(named) == 1 else None


def is_absent(entries: pd.Series) -> Array:
    """Which entries are empty, or say so."""
    if entries.dtype.kind != "O":
        return entries.isna().to_numpy()
    rows, distinct = factorized(entries)
    says_so = [
        len(text := str(entry)) < 20 and text.strip().lower() in ABSENT for entry in distinct
    ]
    return np.array([*says_so, True])[rows]


def is_missing_label(label: object) -> bool:
    """Whether a statistics program's label says that its code stands for no value."""
    return bool(_MISSING_LABEL.fullmatch(word_of(label)))


def default_of(column: Column) -> float:
    """The number that stands in for an empty entry."""
    if column.default is None:
        return math.nan
    return meanings(column)[word_of(column.default)] if column.words else float(column.default)
