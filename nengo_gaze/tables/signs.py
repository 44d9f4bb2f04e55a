"""Reaction times whose sign is the response, as HDDM and other diffusion toolboxes write them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from nengo_gaze.process import Array
from nengo_gaze.tables.cells import factorized, is_number, word_of
from nengo_gaze.tables.mapping import SIGNS
from nengo_gaze.tables.spellings import ABSENT, MISSED_WORDS

_LEAST_SHARE = 0.02


def is_signed(times: Array, responses: Sequence[pd.Series]) -> bool | None:
    """True if the signs agree with one of the responses, and None if they only look as if.

    Anticipations are negative too, but much nearer to zero than the other times.
    """
    below, above = -times[times < 0], times[times > 0]
    if not len(below) or (len(above) and np.median(below) < np.median(above) / 2):
        return False
    n_distinct = len(np.unique(below))
    if n_distinct == 1 and (len(below) > 1 or below[0] % 100 == 0):  # a code, such as -500
        return False
    for cells in responses:
        negative, positive = _answers(cells[times < 0]), _answers(cells[times > 0])
        if len(negative) == len(positive) == 1 and negative != positive:
            return True
    return None if n_distinct > 1 and len(below) > _LEAST_SHARE * len(above) else False


def sign_word(cell: object) -> str:
    """One of `SIGNS` for a time, and any other cell as `word_of` gives it."""
    word = word_of(cell)
    if not is_number(word) or word in ("-999", "-9999"):
        return word
    number = float(word.replace(",", "."))
    return SIGNS[number < 0] if number else ""


def _answers(cells: pd.Series) -> set[str]:
    return set(map(word_of, factorized(cells)[1])) - ABSENT - MISSED_WORDS
