"""From a column of entries to floats, through its spellings, codes and unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from nengo_gaze.errors import span
from nengo_gaze.process import Array
from nengo_gaze.tables import limits
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import (
    GROUPED,
    factorized,
    format_number,
    in_thousands,
    is_number,
    parse_number,
    unlisted,
    word_of,
)
from nengo_gaze.tables.entries.spellings import (
    ABSENT,
    MISSED_WORDS,
    NINES,
    NO_RESPONSE,
    meanings,
    named_in,
)
from nengo_gaze.tables.headers.names import words_in
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.options import (
    MISSED,
    SIGNED,
    SIGNS,
    Source,
    column_option,
    in_seconds,
    unit_options,
)
from nengo_gaze.tables.sheet import Sheet

_SECONDS_BELOW, _MILLISECONDS_FROM = 20, 80
"""People's median time is neither under 20 ms nor 80 s or more. Between the two, it could be."""
_TOO_QUICK_MS = 10
_EARLIEST_MS = 500
_STRAY_SHARE = 0.05
_MOST_LABELS = 1000
_LEAST_SHARE = 0.02


class EntryError(ValueError):
    """A column cannot be read. ``row`` is the first that shows why."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(problem)
        self.row = row


class Values:
    """Reads one column, or raises an `EntryError`. Each distinct entry is looked at once.

    Only an output can be a missed response. ``responses`` are the columns that a reaction
    time's sign may agree with.

    Attributes
    ----------
    numbers : array
        In our unit, NaN where absent, and the index for a category.
    missed : array
        The rows that hold a code for no response.
    notes : list of str
        What was converted.
    """

    def __init__(
        self,
        sheet: Sheet,
        column: Column,
        source: Source,
        is_output: bool,
        responses: Sequence[pd.Series] = (),
    ) -> None:
        entries = sheet.entries[source.header]
        if entries.dtype.kind == "m" and column.is_time:
            entries, source = entries / pd.Timedelta(1, "ms"), replace(source, unit="ms")
        self._rows, self._entries = factorized(entries)
        self._counts = np.bincount(self._rows + 1, minlength=len(self._entries) + 1)[1:]
        self._column, self._source, self._responses = column, source, responses
        self.notes: list[str] = []
        if self._entries.dtype.kind == "O":
            self._entries = self._unwrapped(sheet.codes.get(source.header, {}))
        self._stated_missed = {code for code, ours in source.codes.items() if ours == MISSED}
        self._may_be_missed, self._seems_seconds = is_output, source.unit == "s"
        self._missed = np.zeros(len(self._entries), dtype=bool)

        distinct = self._read_words() if column.words else self._read_numbers(sheet)
        self.numbers: Array = np.append(distinct, np.nan)[self._rows]  # -1 marks an empty entry
        self.missed: Array = np.append(self._missed, False)[self._rows]
        if self._missed.any():
            codes = [word_of(entry) for entry in self._entries[self._missed][:4]]
            listed = ", ".join(codes[:3]) + " and others" * (len(codes) > 3)
            count = self._counts[self._missed].sum()
            self.notes.append(f"{listed} as missing in {counted(count, 'row')}")

    def _unwrapped(self, codes: Mapping[str, float]) -> pd.Index:
        """Take entries out of lists of one, and turn labels into their codes where needed."""
        column, entries = self._column, self._entries.tolist()
        for index, entry in enumerate(entries):
            try:
                entries[index] = unlisted(entry)
            except ValueError as error:
                raise self._error(index, str(error)) from None
        stated = self._source.codes
        known = meanings(column).keys() | stated.keys()
        is_worded = any(
            word_of(label) in known or named_in(label, column) is not None for label in codes
        )
        by_number = not is_worded or any(map(is_number, stated))
        for index, entry in enumerate(entries):
            if (code := codes.get(entry)) is None:
                continue
            # Nobody labels a time that people produced, unless it is a code.
            if np.isnan(code) or (column.is_time and column.recorded and not is_number(entry)):
                entries[index] = ""
                self.notes.append(f"the label {entry!r} as empty")
            elif by_number:
                entries[index] = format_number(code)
        return pd.Index(entries, dtype=object, tupleize_cols=False)

    def _error(self, index: int, problem: str) -> EntryError:
        return EntryError(int(np.argmax(self._rows == index)), problem)

    def _refuse(self, wrong: Array, problem: str) -> None:
        """Raise for the first of the ``wrong`` entries, whose text replaces ENTRY."""
        if wrong.any():
            index = int(np.argmax(wrong))
            raise self._error(index, problem.replace("ENTRY", str(self._entries[index]).strip(), 1))

    def _with_codes(self, codes: str) -> str:
        column = self._column
        name = in_seconds(column) if self._seems_seconds else column.name
        return column_option(name, f"{self._source.header}:{codes}")

    def _read_words(self) -> Array:
        column = self._column
        words = list(map(_sign_word if self._source.is_sign else word_of, self._entries))
        stated = {code: ours for code, ours in self._source.codes.items() if ours != MISSED}
        known = meanings(column)
        if stated:  # the user's codes replace ours
            known = {word: index for word, index in known.items() if not is_number(word)}
            known |= {code: float(column.words.index(ours)) for code, ours in stated.items()}
        missed = set(self._stated_missed)
        if self._may_be_missed:
            missed |= MISSED_WORDS - known.keys()
            # Beside other numbers, -1 is as likely to be left or false.
            others = set(words) - missed - ABSENT - {"-1"}
            if others and not any(map(is_number, others - stated.keys())):
                missed |= {"-1"} - known.keys()
            if column.choices:  # beside "hit", it would mean false
                missed |= {"miss"} - known.keys()
        self._missed = np.array([word in missed for word in words], dtype=bool)
        for index, (entry, word) in enumerate(zip(self._entries, words, strict=True)):
            if word in known or word in missed or word in ABSENT or is_number(word):
                continue
            if (named := named_in(entry, column)) is not None:
                words[index] = str(entry).strip()
                known[words[index]] = named
            elif not set(column.neither).isdisjoint(words_in(entry)):
                words[index] = ""
            elif len(words) > _MOST_LABELS:  # no category, and one unknown entry is enough
                break

        unknown = [w for w in words if w not in known and w not in missed and w not in ABSENT]
        if unknown:
            index = words.index(unknown[0])
            alone = not any(word in known for word in words)
            raise self._error(index, self._unknown_code(index, sorted(set(unknown)), alone))
        used = {word: column.words[int(known[word])] for word in words if word in known}
        self.notes += [
            f"{word} as {ours}"
            for word, ours in sorted(used.items(), key=lambda pair: pair[1])
            if word != ours and word not in missed
        ]
        return np.where(self._missed, np.nan, [known.get(word, np.nan) for word in words])

    def _unknown_code(self, index: int, codes: list[str], alone: bool) -> str:
        """``alone`` says that the column holds nothing but these ``codes``."""
        ours, entry = self._column.words, str(self._entries[index]).strip()
        if not alone and len(codes) == 1 and is_number(entry) and self._may_be_missed:
            return (
                f"{entry!r} is not known. Write one of: {', '.join(ours)}. If it marks a missed "
                f"response, use {self._with_codes(f'{MISSED}={codes[0]}')}."
            )
        if alone and len(ours) == len(codes) == 2:
            one, other = (
                self._with_codes(f"{ours[0]}={first},{ours[1]}={second}")
                for first, second in (codes, codes[::-1])
            )
            return (
                f"{codes[0]} and {codes[1]} are codes, and labs differ in which one means "
                f"{ours[0]}. State yours with {one} or {other}."
            )
        return (
            f"{entry!r} is not known. Write one of: {', '.join(ours)}. Or state your codes, with "
            f"{self._with_codes(','.join(f'{word}=CODE' for word in (*ours, MISSED)))}."
        )

    def _read_numbers(self, sheet: Sheet) -> Array:
        column, unit = self._column, self._source.unit
        if self._entries.dtype.kind in "fiu":
            numbers = self._entries.to_numpy(dtype=float, copy=True)
            codes = [parse_number(code, ",") for code in self._stated_missed if is_number(code)]
            self._missed |= np.isin(numbers, codes)
            self._refuse(
                np.isinf(numbers), "'ENTRY' is not a finite number. Write one, such as 12.5."
            )
        else:
            numbers = self._parse(sheet.decimal_marks, sheet.thousands_mark)
        if column.is_time and unit is None:  # an option that we offer must state the right unit
            self._seems_seconds = 2 * (np.abs(numbers) < _SECONDS_BELOW).sum() > len(numbers)
        if not self._stated_missed:
            self._find_codes(numbers)
        numbers[self._missed] = np.nan
        if self._may_be_missed and column.name == "rt_ms":
            numbers = self._unsigned(numbers)

        if column.is_time and column.recorded:
            unit = self._unit(numbers)
        if unit == "s":
            numbers = (np.clip(numbers, -1e100, 1e100) * 1000).round(9)
            self.notes.insert(0, "seconds" if self._source.unit else "seconds, by their size")
        elif column.is_time and unit is None and not np.isnan(numbers).all():
            self.notes.insert(0, "milliseconds, by their size")

        if self._may_be_missed and (column.is_time or column.kind == "count"):
            self._missed |= self._is_impossible(numbers)
            numbers[self._missed] = np.nan

        entry, ms = "ENTRY" + " s" * (unit == "s"), " ms" * column.is_time
        self._refuse(
            (numbers < column.low) | (numbers > column.high),
            f"{entry} is out of range. Give a number {span(column.low, column.high)}{ms}.",
        )
        self._refuse(
            (numbers > limits.MAX_TIME_MS) & column.is_time,
            f"{entry} is beyond the limit of {limits.MAX_TIME_MS:,} ms. Check its unit, and that "
            "it counts from the start of the trial.",
        )
        if column.kind == "count":
            self._refuse(numbers % 1 > 0, "ENTRY is not a whole number. Write one, such as 3.")
            self._refuse(np.abs(numbers) > 2**53, "ENTRY is too large for a count.")
        return numbers

    def _unsigned(self, numbers: Array) -> Array:
        """The times' sizes, if their signs stand for the response as in HDDM."""
        signed, header = self._source.signed, self._source.header
        is_code = np.isin(numbers, (-1, -9, -99))
        if signed is None:
            times = np.append(np.where(is_code, np.nan, numbers), np.nan)[self._rows]
            signed = _is_signed(times, self._responses)
        if signed is None:
            self._refuse(
                (numbers < 0) & ~is_code,
                "times such as ENTRY are negative, as if their sign coded the response. Say "
                f"whether it does, with {self._with_codes(f'{SIGNED}=yes')} or "
                f"{self._with_codes(f'{SIGNED}=no')}. To read the choice from the sign, use "
                f"{column_option('choice', f'{header}:left={SIGNS[0]},right={SIGNS[1]}')}, or "
                "swap left and right in that.",
            )
        if not signed:
            return numbers
        self.notes.append("without their signs")
        if not (np.abs(numbers) > _MILLISECONDS_FROM).any():  # in seconds, -1 may be a real time
            is_code &= self._counts > 3 * self._counts[~is_code].max(initial=0)
        return np.where(is_code, numbers, np.abs(numbers))

    def _is_impossible(self, numbers: Array) -> Array:
        """The times or counts that can only be codes."""
        if "rt" not in self._column.name.split("_"):
            return numbers < 0
        # An eye may move just before the signal, but not by the same amount again and again.
        early = (numbers > -_EARLIEST_MS) & (self._counts < 3) & ~np.isin(numbers, (-1, -9, -99))
        return (numbers == 0) | ((numbers < 0) & ~early)  # E-Prime logs no response as 0

    def _parse(self, marks: str, thousands: str) -> Array:
        texts = [str(entry).strip() for entry in self._entries]
        if unit := self._source.unit:
            texts = [text.removesuffix(f" {unit}") for text in texts]
        if thousands:
            grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}([{thousands}]\d{{3}})+([{marks}]\d*)?")
            texts = [t.replace(thousands, "") if grouped.fullmatch(t) else t for t in texts]
        else:
            texts = self._without_thousands(texts)
        if self._column.is_time and self._source.unit != "ms":  # 2,875 s is not 48 minutes
            marks = marks[-1]
        numbers = np.full(len(texts), np.nan)
        for index, text in enumerate(texts):
            if self._stated_missed and word_of(text) in self._stated_missed - ABSENT:
                self._missed[index] = True
                continue
            try:
                numbers[index] = parse_number(text, marks)
            except ValueError as error:
                word = word_of(text)
                self._missed[index] = self._may_be_missed and word in {*NO_RESPONSE, "miss"}
                if not self._missed[index] and word not in ABSENT:
                    raise self._error(index, str(error)) from None
        return numbers

    def _without_thousands(self, texts: list[str]) -> list[str]:
        """Settle or refuse a column such as 850, 1.420, 2.875."""
        marked = [text for text in texts if ("." in text or "," in text) and is_number(text)]
        if not marked or not all(map(GROUPED.fullmatch, marked)):
            return texts
        plain = [int(text) for text in texts if text.isdecimal() and len(text) < 16]
        plain = [number for number in plain if number and number not in NINES]
        if plain and not all(100 <= number < 1000 for number in plain):
            return texts
        column, unit = self._column, self._source.unit
        if column.is_time and column.recorded:
            too_quick = min(map(len, marked)) == len("1.420")
            if too_quick and (unit == "ms" or (plain and unit is None)):
                self.notes.append(f"{marked[0]} as {marked[0].replace('.', '').replace(',', '')}")
                grouped = set(marked)
                return [t.replace(".", "").replace(",", "") if t in grouped else t for t in texts]
        elif plain and (padded := [text for text in marked if text.endswith("0")]):
            raise self._error(texts.index(padded[0]), in_thousands(padded[0]))
        return texts

    def _find_codes(self, numbers: Array) -> None:
        """Take a row of nines for a code if no real value comes near, and ask if in doubt."""
        is_nines = np.isin(np.abs(numbers), NINES)
        if not is_nines.any():
            return
        real = ~is_nines & ~np.isnan(numbers)
        largest = np.abs(numbers[real]).max(initial=0)
        if not self._may_be_missed:
            doubtful = is_nines & (numbers < -10 * largest) & (numbers >= self._column.low)
            doubtful &= real.any()
        else:
            self._missed |= is_nines & ((numbers < 0) | ((numbers > 2 * largest) & real.any()))
            usual = self._counts[real].max() if real.any() else np.inf
            doubtful = is_nines & ~self._missed & (self._counts > 3 * usual)
        if doubtful.any():
            code = format_number(numbers[doubtful][0])
            self._refuse(
                doubtful,
                "ENTRY may be a code for a missing value. "
                f"Use {self._with_codes(f'{MISSED}={code}')} "
                f"if it is, or {self._with_codes(f'{MISSED}=NA')} if it is a real value.",
            )

    def _unit(self, numbers: Array) -> str | None:
        """``"s"`` for seconds. Raises if the times' size leaves it open, or belies the header."""
        unit, timed = self._source.unit, numbers > 0
        if not timed.any():
            return unit
        times = np.repeat(numbers[timed], self._counts[timed])
        median, options = np.median(times), unit_options(self._column, self._source.header)
        if unit is None and _SECONDS_BELOW <= median < _MILLISECONDS_FROM:
            self._refuse(
                timed, f"times such as ENTRY could be in seconds or in milliseconds. Use {options}."
            )
        if unit is None and median < _SECONDS_BELOW:
            unit, stray = "s", numbers >= _MILLISECONDS_FROM
        elif unit == "s":
            stray = np.zeros_like(timed)
            if median >= _MILLISECONDS_FROM:
                self._refuse(
                    numbers >= _MILLISECONDS_FROM,
                    "ENTRY is too long for seconds. If these are milliseconds, rename the column "
                    f"to {self._column.name}.",
                )
        else:
            stray = timed & (numbers < _TOO_QUICK_MS) & (numbers % 1 > 0)
            if median < _TOO_QUICK_MS and times.max() < _MILLISECONDS_FROM:
                self._refuse(
                    stray,
                    "ENTRY is too short for milliseconds. If these are seconds, use "
                    f"{column_option(in_seconds(self._column), self._source.header)}.",
                )
        if self._counts[stray].sum() > _STRAY_SHARE * len(times):
            self._refuse(
                stray,
                f"ENTRY is far from the usual {median:g}, as if seconds and milliseconds were "
                "mixed. Give every row the same unit.",
            )
        return unit


def _is_signed(times: Array, responses: Sequence[pd.Series]) -> bool | None:
    """True if the signs agree with one of the responses, and None if they only look as if.

    Anticipations are negative too, but much nearer to zero than the other times.
    """
    below, above = -times[times < 0], times[times > 0]
    if not len(below) or (len(above) and np.median(below) < np.median(above) / 2):
        return False
    n_distinct = len(np.unique(below))
    if n_distinct == 1 and (len(below) > 1 or below[0] % 100 == 0):  # a code, such as -500
        return False
    for entries in responses:
        negative, positive = _answers(entries[times < 0]), _answers(entries[times > 0])
        if len(negative) == len(positive) == 1 and negative != positive:
            return True
    return None if n_distinct > 1 and len(below) > _LEAST_SHARE * len(above) else False


def _sign_word(entry: object) -> str:
    """One of `SIGNS` for a time, and any other entry as `word_of` gives it."""
    word = word_of(entry)
    if not is_number(word) or word in ("-999", "-9999"):
        return word
    number = float(word.replace(",", "."))
    return SIGNS[number < 0] if number else ""


def _answers(entries: pd.Series) -> set[str]:
    return set(map(word_of, factorized(entries)[1])) - ABSENT - MISSED_WORDS
