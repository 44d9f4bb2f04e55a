"""What a film shows, gathered from whatever the run kept. Times are in milliseconds."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from PIL import Image

from nengo_gaze.errors import option
from nengo_gaze.models import Model
from nengo_gaze.models.parts.chart import Mark
from nengo_gaze.models.task_model import TaskModel
from nengo_gaze.process import Array
from nengo_gaze.recording import Recording
from nengo_gaze.running.interventions import electrodes
from nengo_gaze.tables import input_rows
from nengo_gaze.tables.notes import counted
from nengo_gaze.tasks import Task
from nengo_gaze.tasks.stimuli import LOOK, ROLES

_MOST_FRAMES, _MOST_PANELS = 150, 7
_SLIDE_PX = 280
_LEAD_MS = 100
"""How much is shown before the first event, and after a response that ends the trial."""

_RASTER_CELLS, _FEWEST_CELLS, _RASTER_PARTS, _RATE_BIN_MS = 96, 6, 4, 25


class Run(Protocol):
    """The part of `Result` that a film reads."""

    model: Model
    trials: pd.DataFrame
    info: dict[str, Any]
    recording: Recording
    fixations: pd.DataFrame
    saccades: pd.DataFrame
    gaze: pd.DataFrame

    @property
    def task(self) -> Task | None: ...

    def pictures_shown(self) -> pd.DataFrame: ...

    def picture(self, picture: str) -> Image.Image | None: ...


class Shown(NamedTuple):
    """A stimulus in this trial."""

    name: str
    role: str
    is_sound: bool
    place: tuple[float, float]
    on_ms: float
    off_ms: float


class Slide(NamedTuple):
    """A picture in this trial, with its sides in degrees. One whose file has gone is grey."""

    image: Image.Image
    sides: Array
    on_ms: float
    off_ms: float


class Electrode(NamedTuple):
    """Its mark's strength is the current of its pulse in this trial."""

    name: str
    mark: Mark
    on_ms: float
    off_ms: float


class Trial:
    """One trial's stimuli, gaze, maps and spikes.

    Attributes
    ----------
    stimuli : list of Shown
    slides : list of Slide
    gaze : (samples, 3) array
        Time, azimuth and elevation. It is empty for a model that moves no eye.
    places : dict
        The sites of each of the model's units that is a map.
    panels : list of lists
        The recorded ones that each heat map shows, with the main one first.
    maps : dict of (frames, sites) arrays
        Their activity.
    rasters : dict
        For each unit, the spike times of some of its cells.
    frames_ms : array
        The time of each frame.
    """

    def __init__(self, result: Run, number: int) -> None:
        self.model, self.number, self._result = result.model, number, result
        self._row = result.trials.iloc[[number]].reset_index(drop=True)
        self._inputs = input_rows(self._row, self.model.inputs).reindex([0])
        self._saccades = self._own(result.saccades).astype(float)
        times = self.model.response_times(self._row)
        self.response_ms = np.nan if times is None else float(times.astype(float).iloc[0])
        self.stimuli, self.slides = list(self._stimuli()), list(self._slides())
        self.electrodes = list(self._electrodes())
        lesions = result.info.get("lesion", {})
        self.lesions = {name: self._mark(name, share) for name, share in lesions.items() if share}
        self.frames_ms = self._frames_ms()
        self.gaze = self._gaze()
        self.has_display = bool(self.stimuli or len(self.gaze))
        self.places = dict(self._places())
        recording = result.recording
        panels = self._panels([unit for unit in self.places if unit in recording.values])
        self.panels, self._n_left_out = panels[:_MOST_PANELS], len(panels[_MOST_PANELS:])
        self.maps = {unit: self._map(unit) for units in self.panels for unit in units}
        self.rasters = {unit: self._raster(unit) for unit in recording.spikes}

    def is_disc(self, unit: str) -> bool:
        """Whether its map has two dimensions."""
        return self.model.sites_of(unit).distances is not None

    def lacking(self) -> tuple[str, str]:
        """What another run could add to the film, and how."""
        info = self._result.info
        on_equations = info.get("backend") == "equations"
        could_spike = bool(info.get("n_neurons") or (on_equations and self._has_neurons()))
        lacks = {"map": self.places and not self.maps, "spikes": could_spike and not self.rasters}
        lacking = [name for name, is_lacking in lacks.items() if is_lacking]
        where = " on a spiking backend" * bool(lacks["spikes"] and on_equations)
        remedy = f"Run again{where} with {option('record', 'all')}." * bool(lacking)
        if self._n_left_out:
            lacking.append(f"room for {counted(self._n_left_out, 'more map')}")
            remedy = f"Run again{where}, and record only the units that you want to see."
        return " and no ".join(lacking), remedy

    def _has_neurons(self) -> bool:
        """Without building the network: a body alone has none."""
        bodies = {unit for unit, _ in self.model.positions.values()}
        return bool(self.model.signals.keys() - bodies)

    def _own(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["trial"] == self.number]

    def _stimuli(self) -> Iterator[Shown]:
        if task := self._result.task:
            timeline = task.timeline(self._inputs)
        elif isinstance(self.model, TaskModel):
            timeline = self.model.timeline(self._inputs)
        else:
            yield from _placed_by_columns(self._inputs.iloc[0])
            return
        events = timeline.events
        first_ms = self._saccades["onset_ms"].min() if len(self._saccades) else np.inf
        for index in np.flatnonzero(timeline.shown[0] & (events.intensity[0] > 0)):
            own = {field: values[0, index] for field, values in vars(events).items()}
            zero_ms = first_ms if own["waits"] else 0
            yield Shown(
                timeline.names[index],
                ROLES[int(own["role"])],
                bool(own["is_sound"]),
                (own["azimuth"], own["elevation"]),
                zero_ms + round(1000 * own["on"]),
                zero_ms + round(1000 * own["off"]),
            )

    def _slides(self) -> Iterator[Slide]:
        for each in self._own(self._result.pictures_shown()).to_dict("records"):
            width, height = self._result.info["pictures"][each["file"]]["size"]
            image = self._result.picture(each["file"]) or Image.new("RGB", (1, 1), "grey")
            image.thumbnail((_SLIDE_PX, _SLIDE_PX))
            sides = each["width_deg"] * np.array([1, height / width])
            yield Slide(image, sides, each["on_ms"], np.nan_to_num(each["off_ms"], nan=np.inf))

    def _mark(self, target: str, strength: float) -> Mark:
        unit, _, site = target.partition(":")
        if unit not in self.model.signals:
            return Mark(unit, np.zeros(0, dtype=bool), None, strength)
        return Mark.at(unit, site, self.model.sites_of(unit), strength)

    def _electrodes(self) -> Iterator[Electrode]:
        for name, target in self._result.info.get("electrode", {}).items():
            rows = input_rows(self._row, electrodes.columns([name]))
            current, on_ms, duration_ms = electrodes.settings(rows, [name])[0]
            off_ms = on_ms + duration_ms * (current != 0)
            yield Electrode(name, self._mark(target, current), on_ms, off_ms)

    def _recorded_ms(self) -> Array:
        recording = self._result.recording
        if not recording:
            return np.zeros(0)
        return recording.time_ms[: next(iter(recording.values.tapes.values())).steps[self.number]]

    def _end_ms(self) -> float:
        kept = [*self._recorded_ms()[-1:], *self._own(self._result.gaze)["time_ms"][-1:]]
        if kept:
            return float(max(kept))
        looks, saccades = self._own(self._result.fixations), self._saccades
        ends = [
            *(looks["onset_ms"] + looks["fixation_ms"]).astype(float),
            *(saccades["onset_ms"] + saccades["duration_ms"].fillna(0)),
            self.response_ms + _LEAD_MS * saccades.empty,
        ]
        if np.isfinite(ends).any():
            return float(np.nanmax(ends))
        if task := self._result.task:
            return 1000 * float(task.ends(self._inputs)[0])
        return 1000 * float(self.model.time_limits(self._inputs)[0])

    def _frames_ms(self) -> Array:
        """At round times. Most of the wait for the neurons to settle is left out."""
        kept = [*self._recorded_ms()[:1], *self._own(self._result.gaze)["time_ms"][:1]]
        begun = min(kept) - 1 if kept else round(-1000 * self.model.lead_in)
        timed: list[Shown | Slide | Electrode] = [*self.stimuli, *self.slides, *self.electrodes]
        events = [time for each in timed for time in (each.on_ms, each.off_ms)]
        first = min([0, *(t for t in (*events, *self._saccades["onset_ms"]) if t > begun)])
        start = max(begun, first - _LEAD_MS)
        end = max(self._end_ms(), start + 1)
        steps = (digit * 10**power for power in itertools.count() for digit in (1, 2, 5))
        step = next(each for each in steps if (end - start) / each <= _MOST_FRAMES)
        return np.unique([start, *np.arange(step * np.ceil(start / step), end, step), end])

    def _gaze(self) -> Array:
        trace = self._own(self._result.gaze)[["time_ms", "azimuth_deg", "elevation_deg"]]
        unit, measure = self.model.positions.get("eye", ("", ""))
        recording, times = self._result.recording, self._recorded_ms()
        # A recording may go on after the trial, and so after its trace.
        if measure == "degrees" and unit in recording.values and len(times) > len(trace):
            return np.column_stack([times, recording.values.tapes[unit][self.number][:, :2]])
        if len(trace):
            return trace.to_numpy(float)
        if not (unit or len(self._result.saccades)):
            return np.zeros((0, 3))
        return _gaze_of(self._saccades, np.arange(self.frames_ms[0], self.frames_ms[-1] + 1))

    def _places(self) -> Iterator[tuple[str, Array]]:
        for unit in self.model.signals:
            places = self.model.sites_of(unit).places
            # A unit that holds several maps would hide one behind another.
            if places is not None and 1 < len(places) == len(np.unique(places, axis=0)):
                yield unit, places

    def _panels(self, units: list[str]) -> list[list[str]]:
        """Two units share one if one fills the other's hole at the fovea, as fixation cells do."""
        sizes = {unit: np.hypot(*self.places[unit].T) for unit in units if unit in self.model.sites}
        for inner, outer in itertools.permutations(sizes, 2):
            if self.is_disc(inner) == self.is_disc(outer) and max(sizes[inner]) < min(sizes[outer]):
                return [[inner, outer], *([unit] for unit in units if unit not in (inner, outer))]
        return [[unit] for unit in units]

    def _map(self, unit: str) -> Array:
        """The mean since the last frame, so that a burst between two is not missed."""
        values = self._result.recording.values.tapes[unit][self.number]
        ends = np.searchsorted(self._recorded_ms(), self.frames_ms + 0.5).clip(1, len(values))
        starts = np.minimum([ends[0] - 1, *ends[:-1]], ends - 1)
        return np.array([values[a:b].mean(axis=0) for a, b in zip(starts, ends, strict=True)])

    def _raster(self, unit: str) -> list[Array]:
        """On a map most cells do nothing in any one trial, so those that change are chosen."""
        tapes = self._result.recording.spikes.tapes
        times = self._recorded_ms()
        first = min(int(np.searchsorted(times, self.frames_ms[0])), len(times) - 1)
        spikes, times = tapes[unit][self.number][first:], times[first:]
        bins = np.array_split(spikes, max(1, len(spikes) // _RATE_BIN_MS))
        rates = np.array([each.mean(axis=0) for each in bins])
        change = np.ptp(rates, axis=0)
        if unit in self.places:  # its interneurons, which have no place, would crowd out the rest
            change *= self._result.recording.cells[unit]["place"].to_numpy() >= 0
        # Each part of the trial takes its turn, or one saccade's cells would fill the raster.
        parts = _RASTER_PARTS * rates.argmax(axis=0) // len(bins)
        turns = pd.Series(change).groupby(parts).rank(method="first", ascending=False)
        order = np.lexsort((-change, turns, change <= change.max() / 3))
        count = max(_FEWEST_CELLS, _RASTER_CELLS // len(tapes))
        return [times[spikes[:, cell]] for cell in np.sort(order[:count])]


def _placed_by_columns(row: pd.Series) -> Iterator[Shown]:
    """A model with no timeline has a stimulus for each ``NAME_azimuth_deg``."""
    for column, azimuth in row.dropna().items():
        name = str(column).removesuffix("_azimuth_deg")
        if name != column and not name.startswith("initial"):
            ends = ("elevation_deg", "onset_ms")
            elevation, on_ms = np.nan_to_num([row.get(f"{name}_{end}", 0) for end in ends])
            off_ms = on_ms + np.nan_to_num(row.get(f"{name}_duration_ms", np.nan), nan=np.inf)
            yield Shown(name, LOOK, name == "auditory", (azimuth, elevation), on_ms, off_ms)


def _gaze_of(saccades: pd.DataFrame, times: Array) -> Array:
    """Straight, smooth movements between the ends of each saccade."""
    starts, ends = (
        saccades[[f"{end}_azimuth_deg", f"{end}_elevation_deg"]].to_numpy()
        for end in ("start", "end")
    )
    gaze = np.tile(starts[0] if len(starts) else np.zeros(2), (len(times), 1))
    for start, end, onset, duration in zip(
        starts, ends, saccades["onset_ms"], saccades["duration_ms"], strict=True
    ):
        if np.isfinite(duration):  # or else the trial ended first
            moved = times >= onset
            share = ((times[moved] - onset) / duration).clip(0, 1) if duration else np.ones(1)
            gaze[moved] = start + (end - start) * (1 - np.cos(np.pi * share[:, None])) / 2
    return np.column_stack([times, gaze])
