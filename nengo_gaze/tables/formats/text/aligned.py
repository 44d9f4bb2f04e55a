"""Splitting text whose columns are set apart by spaces."""

import re
from itertools import pairwise

from nengo_gaze.errors import InputError
from nengo_gaze.tables.sheet import Knows, Row

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_WIDE_GAP = re.compile(r"\s{2,}")
_LONGEST_HEADER = 4
"""In words, as in ``Target 1 Azimuth (deg)``."""


def header_score(line: str, knows: Knows) -> tuple[float, int]:
    """How much a line looks like a header and not like prose, and how many columns it names."""
    words, known, covered, start = _words(line), 0, 0, 0
    while start < len(words):
        sizes = range(min(_LONGEST_HEADER, len(words) - start), 0, -1)
        size = next((n for n in sizes if knows(" ".join(words[start : start + n]))), 0)
        known, covered, start = known + bool(size), covered + size, start + (size or 1)
    return known * covered / max(len(words), 1), known


def split(lines: list[tuple[int, str]], name: str, knows: Knows) -> list[Row]:
    """Cut numbered lines, the header first, at every space, at wide gaps, or by position.

    Of the ways that give each row the header's width, the one that names most columns is taken.
    """
    numbers = [number for number, _ in lines]
    texts = [text.rstrip().expandtabs() for _, text in lines]
    texts[0] = re.sub(r"^(\s*)[#%]", r"\1 ", texts[0])  # as NumPy and MATLAB mark a header
    by_word = [_words(text) for text in texts]
    if len(texts) > 1 and all(re.match(r'"\d+" ', text) for text in texts[1:]):
        by_word[0] = [""] * (len(by_word[1]) - len(by_word[0]) == 1) + by_word[0]  # R's row names

    def n_known(rows: list[list[str]]) -> int:
        return sum(map(knows, rows[0]))

    by_gap = [_WIDE_GAP.split(text.strip()) for text in texts]
    ways = [rows for rows in (by_word, by_gap) if len(set(map(len, rows))) == 1]
    named = header_score(texts[0], knows)[1]
    if all(n_known(rows) < named for rows in ways):
        ways.append(_by_position(texts, knows))
    best = max(ways, key=n_known)
    uneven = [index for index, row in enumerate(by_word) if len(row) != len(by_word[0])]
    if uneven and n_known(best) < n_known(by_word) and n_known(best) < named:
        raise InputError(
            f"{name}, line {numbers[uneven[0]]}: {len(by_word[uneven[0]])} cells, but the header "
            f"has {len(by_word[0])}, and they do not line up. Write NA in empty cells, and put "
            "quotes around cells that hold a space."
        )
    return list(zip(numbers, best, strict=True))


def _words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _by_position(texts: list[str], knows: Knows) -> list[list[str]]:
    """Cut wherever every line has a space, unless that parts the words of a header or an entry."""
    header, filled = texts[0], bytearray(max(map(len, texts)))
    for start, end in {word.span() for text in texts for word in _WORD.finditer(text)}:
        filled[start:end] = b"x" * (end - start)
    spans = [run.span() for run in re.finditer(b"x+", filled)]

    def title(first: int, last: int) -> str:
        return header[spans[first][0] : spans[last][1]].strip()

    index = 0
    while index < len(spans):
        start, end = spans[index]
        joins = []
        if not title(index, index):
            joins = [(index - 1, index)] * (index > 0)
        elif not any(text[start:end].strip() for text in texts[1:]):
            near = pairwise(range(max(index - 1, 0), min(index + 2, len(spans))))
            joins = [
                pair
                for pair in near
                if title(*pair) == f"{title(pair[0], pair[0])} {title(pair[1], pair[1])}"
            ]
            known = [pair for pair in joins if knows(title(*pair))]
            # A word may extend an unknown header, but must not spoil a known one.
            joins = known or [pair for pair in joins if not any(knows(title(i, i)) for i in pair)]
        if joins:
            index, last = joins[0]
            spans[index : last + 1] = [(spans[index][0], spans[last][1])]
        else:
            index += 1
    return [[text[start:end].strip().strip('"') for start, end in spans] for text in texts]
