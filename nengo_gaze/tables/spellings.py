"""How labs write left, right, true, false and nothing. All are as `word_of` gives them."""

import math

from nengo_gaze.tables.cells import word_of
from nengo_gaze.tables.columns import Column

ABSENT = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "#nv", "<na>", ".", "-"]
)
NO_RESPONSE = frozenset(["missed", "missing", "timeout", "noresponse", "noresp", "[]", "--"])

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


def default_of(column: Column) -> float:
    """The number that stands in for an empty cell."""
    if column.default is None:
        return math.nan
    return meanings(column)[word_of(column.default)] if column.words else float(column.default)
