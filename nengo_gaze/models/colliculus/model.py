"""Rows of lights and a sound in; saccades out."""

from collections.abc import Iterable, Mapping
from typing import ClassVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.models.base import Model
from nengo_gaze.models.beside import beside
from nengo_gaze.models.colliculus import columns, layout
from nengo_gaze.models.colliculus.columns import place_columns, present
from nengo_gaze.models.colliculus.equations import ColliculusEquations
from nengo_gaze.models.colliculus.fit_plan import ColliculusPlan
from nengo_gaze.models.colliculus.layout import STIMULUS
from nengo_gaze.models.colliculus.network import Colliculus
from nengo_gaze.models.colliculus.observer import REPORT, Observer
from nengo_gaze.models.colliculus.parameters import ColliculusParameters
from nengo_gaze.models.colliculus.summary import plot_summary
from nengo_gaze.models.colliculus.world import LEAD_IN, SCHEDULE, SETTINGS, World
from nengo_gaze.models.deadline import DEADLINE
from nengo_gaze.process import Array
from nengo_gaze.tables import Fault

_ALWAYS, _LEAST_GAIN = 1e6, 0.15


class ColliculusModel(Model):
    """Saccades from a fixation light, or from darkness."""

    name = "colliculus"
    title = "a map of fixation, buildup and burst cells, whose spikes move the eye"
    citation = (
        "No paper has this model. Its map is that of Ottes, Van Gisbergen and Eggermont (1986)"
    )
    defaults = ColliculusParameters()
    signals, areas, sites = layout.SIGNALS, layout.AREAS, layout.SITES
    lifelike = layout.LIFELIKE
    positions: ClassVar = {"eye": ("BODY", "degrees")}
    experiments = beside("paper.claims", "EXPERIMENTS")
    cell_experiments = beside("paper.cell_claims", "EXPERIMENTS")
    fit_plan = ColliculusPlan
    lead_in = LEAD_IN
    design_repeats = 10
    inputs, outputs = (*columns.INPUTS, DEADLINE), columns.OUTPUTS

    def design(self) -> pd.DataFrame:
        places = np.outer([5, 10, 20], np.exp(1j * np.radians(range(0, 360, 45)))).ravel().round(1)
        table = pd.DataFrame(
            dict(zip(place_columns("target"), (places.real, places.imag), strict=True))
        )
        return table.merge(pd.DataFrame({"gap_ms": [np.nan, 200]}), how="cross")

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        return columns.faults(rows)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        count, seen = len(rows), present(rows, "target")
        gain = np.maximum(1 + self.params.ramp_spread * noise.normal(keys, 0)[:, 0], _LEAST_GAIN)
        wanted = {"target": gain, "distractor": 0, "auditory": gain * ~seen}
        light_off = (-rows["gap_ms"].round() / 1000).fillna(_ALWAYS)
        fixation = STIMULUS.join(count, intensity=1, place=0, wanted=0)
        schedules = [SCHEDULE.join(count, stimulus=fixation, onset=-_ALWAYS, offset=light_off)]
        for name in columns.STIMULI:
            stimulus = STIMULUS.join(
                count,
                intensity=rows[f"{name}_intensity"] * present(rows, name),
                place=columns.places(rows, name),
                wanted=wanted[name],
            )
            onset = np.round(rows.get(f"{name}_onset_ms", 0)) / 1000
            schedules.append(SCHEDULE.join(count, stimulus=stimulus, onset=onset, offset=_ALWAYS))
        return SETTINGS.join(count, schedules=np.hstack(schedules), duration=self.time_limits(rows))

    def time_limits(self, rows: pd.DataFrame) -> Array:
        return rows["duration_ms"].round().to_numpy() / 1000

    def world(self) -> World:
        return World()

    def network(self, seed: int) -> Colliculus:
        return Colliculus(self.params, seed=seed)

    def equations(self) -> ColliculusEquations:
        return ColliculusEquations(self.params)

    def observer(self) -> Observer:
        return Observer(self.params.await_rest)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        report = REPORT.split(reports)
        first = {"rt_ms": np.rint(1000 * report.rt)}
        first |= dict(zip(place_columns("saccade"), report.saccade.T, strict=True))
        whole = {"n_saccades": report.n_saccades}
        whole |= dict(zip(place_columns("gaze"), report.gaze.T, strict=True))
        return {
            **{name: np.where(report.n_saccades > 0, each, np.nan) for name, each in first.items()},
            **{
                name: np.where(self.params.await_rest, each, np.nan) for name, each in whole.items()
            },
        }

    def unanswered(self, trials: pd.DataFrame) -> int:
        return int(trials["rt_ms"].isna().sum())

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows)
