"""A model's cells beside a lab's, each measured in the same way."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.ephys import statistics
from nengo_gaze.ephys.clock import START
from nengo_gaze.ephys.figure import Panel, plot_beside
from nengo_gaze.errors import InputError, check_number, option, unknown_name
from nengo_gaze.recording import rates
from nengo_gaze.running.physiology import STIMULUS, Aligned, label, stacked
from nengo_gaze.running.result import Result
from nengo_gaze.tables.entries.parsing import entry_text, is_number, word_of
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.opening import some_in_brackets

SOURCES = ("recording", "model")
ACTIVE_HZ = 1
"""A slower cell has too few spikes for its CV2 and Fano factor to enter a median."""

_FEWEST_BINS, _MOST_PANELS = 3, 6


def model_event(result: Result, align: str, model_align: str | None) -> str:
    """The model's name for the event that a recording is aligned to."""
    events = result.events()
    if model_align is not None:
        if model_align not in events:
            raise unknown_name(option("model_align"), model_align, events)
        return model_align
    for name in (STIMULUS if align == START else align, align.removesuffix("_time")):
        if name in events:
            return name
    raise InputError(
        f"the run has no event {align}. Name the run's matching event with "
        f"{option('model_align', 'EVENT')}. Choose from: {', '.join(events)}."
    )


class _Side:
    """The recording or the model, in the conditions and at the times that both have."""

    def __init__(self, aligned: Aligned, conditions: Sequence[tuple[dict, pd.Series]]) -> None:
        self.aligned, self.events = aligned, [events for _, events in conditions]
        self.binned = [rates.binned(aligned.trains, each, aligned.bin_ms) for each in self.events]
        self.curves = [each.mean() for each in self.binned]

    def keep(self, times_ms: Sequence[pd.Series]) -> None:
        self.curves = [c[c["time_ms"].isin(t)] for c, t in zip(self.curves, times_ms, strict=True)]

    def ceiling(self) -> float:
        times = (curve["time_ms"].to_numpy() for curve in self.curves)
        return statistics.ceiling(list(zip(self.binned, times, strict=True)))

    def parting_ms(self, conditions: Sequence[int]) -> float:
        """From the cells that were observed in all these conditions, so that like meets like."""
        if len(conditions) < 2:
            return np.nan
        common = list(set.intersection(*(set(self.binned[n].group) for n in conditions)))
        curves = []
        for number in conditions:
            curve = self.binned[number].part(np.isin(self.binned[number].group, common)).mean()
            curves.append(curve[curve["time_ms"].isin(self.curves[number]["time_ms"])])
        return statistics.parting_ms(curves, self.aligned.bin_ms)


class Beside:
    """What `RecordedCells.compare` returns. It prints as a table, and `plot` draws it.

    Attributes
    ----------
    rates : DataFrame
        ``source`` (``recording`` or ``model``), and then the columns of a result's rates, in the
        conditions and at the times that both have.
    measures : DataFrame
        ``measure``, ``condition``, and the value for the ``recording`` and for the ``model``.
    cells : DataFrame
        ``source``, ``cell``, ``rate_hz``, ``cv2`` and ``fano``.
    start_ms, end_ms : float
        The times that were compared.
    remarks : list of str
    """

    def __init__(
        self,
        recorded: Aligned,
        simulated: Aligned,
        names: tuple[str, str],
        start_ms: float | None,
        end_ms: float | None,
        remarks: Sequence[str],
    ) -> None:
        self.remarks, self._names = list(remarks), names
        if "source" in recorded.by:
            raise InputError(
                f"{option('by')}: the table of rates has its own column named source. Rename your "
                "column."
            )
        self._levels, self._sides = self._matched(recorded, simulated)
        self._keep_shared_times(start_ms, end_ms, recorded.bin_ms)
        named = list(zip(SOURCES, self._sides, strict=True))
        self.rates = stacked(
            [
                ({"source": source, **levels}, curve)
                for source, side in named
                for levels, curve in zip(self._levels, side.curves, strict=True)
            ]
        )
        window = self.start_ms, self.end_ms
        self.cells = stacked(
            [
                ({"source": s}, rates.irregularity(side.aligned.trains, side.events, *window))
                for s, side in named
            ]
        )
        self._panels = self._gathered()
        self.measures = self._measured()

    def __str__(self) -> str:
        events = [side.aligned.event for side in self._sides]
        table = self.measures.to_string(index=False, na_rep="", float_format=_short)
        return (
            f"From {self.start_ms:g} to {self.end_ms:g} ms after {events[0]} in the recording, and "
            f"{events[1]} in the model:\n{table}"
        )

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return style.html(self.plot(), " beside ".join(self._names), self.measures)

    def plot(self) -> Figure:
        """The recorded rates above the model's, and both sets of cells' CV2 and Fano factor."""
        if len(self._panels) > _MOST_PANELS:
            raise InputError(
                f"{option('by')} makes {len(self._panels)} panels, but a figure holds at most "
                f"{_MOST_PANELS}. Put the column with the most values last, or split by fewer "
                "columns."
            )
        self._sides[0].aligned.check_few()
        value = self.measures.drop_duplicates("measure").set_index("measure")
        raw, scaled = value["model"][["variance_explained", "variance_explained_scaled"]]
        title = (
            f"Variance explained: {raw:.0%} by the model's own rates, and {scaled:.0%} after "
            f"scaling and shifting them. The noise ceiling is {value['recording']['ceiling']:.0%}."
        ).replace("nan%", "unknown")
        events = [side.aligned.event for side in self._sides]
        return plot_beside(self._panels, self._active(), self._names, events, title)

    def _matched(self, *both: Aligned) -> tuple[list[dict], list[_Side]]:
        """The conditions that both have, however each spells its levels."""
        ours, theirs = ({_key(each[0]): each for each in side.conditions} for side in both)
        for own, side in zip((ours, theirs), both, strict=True):
            if len(own) < len(side.conditions):
                raise InputError(
                    f"{option('by')}: some conditions differ only in their case or their "
                    "decimals. Spell each condition in one way."
                )
        if not (shared := [key for key in ours if key in theirs]):
            raise InputError(
                f"{option('by')}: the recording has conditions such as "
                f"{label(both[0].conditions[0][0])!r}, and the run such as "
                f"{label(both[1].conditions[0][0])!r}. No condition is in both. Use the same "
                "labels in both."
            )
        for source, own in zip(SOURCES, (ours, theirs), strict=True):
            if alone := [label(own[key][0]) for key in own if key not in shared]:
                count = counted(len(alone), "condition")
                self.remarks.append(
                    f"Left out {count} that only the {source} has{some_in_brackets(alone)}."
                )
        sides = [
            _Side(side, [own[key] for key in shared])
            for side, own in zip(both, (ours, theirs), strict=True)
        ]
        return [ours[key][0] for key in shared], sides

    def _keep_shared_times(self, start_ms: float | None, end_ms: float | None, bin_ms: int) -> None:
        for name, value in {"start_ms": start_ms, "end_ms": end_ms}.items():
            if value is not None:
                check_number(option(name), value, -np.inf, np.inf)
        low = -np.inf if start_ms is None else start_ms + bin_ms / 2
        high = np.inf if end_ms is None else end_ms - bin_ms / 2
        ours, theirs = ([curve["time_ms"] for curve in side.curves] for side in self._sides)
        shared = [a[a.isin(b) & a.between(low, high)] for a, b in zip(ours, theirs, strict=True)]
        if (times := pd.concat(shared)).nunique() < _FEWEST_BINS:
            spans = [
                f"those from {each.min():g} to {each.max():g} ms" if len(each) else "none"
                for each in map(pd.concat, (ours, theirs))
            ]
            raise InputError(
                f"fewer than {_FEWEST_BINS} bins can be compared: the recording has "
                f"{spans[0]}, and the run has {spans[1]}. Check {option('align')}, "
                f"{option('start_ms')}, {option('end_ms')} and {option('bin_ms')}."
            )
        self.start_ms, self.end_ms = times.min() - bin_ms / 2, times.max() + bin_ms / 2
        for side in self._sides:
            side.keep(shared)

    def _gathered(self) -> list[Panel]:
        """The levels of the last column of ``by`` are compared within those of the others."""
        members: dict[str, dict[str, int]] = {}
        for number, levels in enumerate(map(list, map(dict.items, self._levels))):
            members.setdefault(label(dict(levels[:-1])), {})[label(dict(levels[-1:]))] = number
        return [
            Panel(
                title,
                [{name: side.curves[n] for name, n in own.items()} for side in self._sides],
                [side.parting_ms(list(own.values())) for side in self._sides],
            )
            for title, own in members.items()
        ]

    def _active(self) -> list[pd.DataFrame]:
        active = self.cells[self.cells["rate_hz"] >= ACTIVE_HZ]
        return [active[active["source"] == source] for source in SOURCES]

    def _measured(self) -> pd.DataFrame:
        sides, active = self._sides, self._active()
        recorded, simulated = (pd.concat(side.curves)["rate_hz"].to_numpy() for side in sides)
        gain, offset = statistics.gain_and_offset(recorded, simulated)
        of_model = {
            "variance_explained": statistics.variance_explained(recorded, simulated),
            "variance_explained_scaled": statistics.variance_explained(
                recorded, gain * simulated + offset
            ),
            "gain": gain,
            "offset_hz": offset,
        }
        rows = [
            ("n_cells", "", *(len(side.aligned.trains.cells) for side in sides)),
            ("n_trials", "", *(sum(map(len, side.events)) for side in sides)),
            ("mean_rate_hz", "", recorded.mean(), simulated.mean()),
            *((name, "", np.nan, value) for name, value in of_model.items()),
            ("ceiling", "", *(side.ceiling() for side in sides)),
            *(("parting_ms", p.title, *p.parting_ms) for p in self._panels if len(p.curves[0]) > 1),
            ("n_active_cells", "", *map(len, active)),
            *(
                (name, "", *(each[name].dropna().median() for each in active))
                for name in ("cv2", "fano")
            ),
        ]
        return pd.DataFrame(rows, columns=["measure", "condition", *SOURCES])


def _key(levels: dict) -> tuple[str, ...]:
    texts = ("" if pd.isna(each) is True else entry_text(each).strip() for each in levels.values())
    return tuple(
        f"{float(word_of(t).replace(',', '.')):.6g}" if is_number(t) else t.lower() for t in texts
    )


def _short(value: float) -> str:
    return f"{value:,.0f}" if value % 1 == 0 or abs(value) >= 100 else f"{value:.2f}"
