"""Rows with a stimulus side in; the direction and time of each saccade out."""

from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.models.antisaccade import groups
from nengo_gaze.models.antisaccade.equations import AntisaccadeEquations, CortexEquations
from nengo_gaze.models.antisaccade.fit_plan import AntisaccadePlan
from nengo_gaze.models.antisaccade.layout import (
    AREAS,
    BINS_MS,
    PEAK_RATES_HZ,
    SIDES,
    SIGNALS,
    SITES,
)
from nengo_gaze.models.antisaccade.network import Antisaccade
from nengo_gaze.models.antisaccade.observer import REPORT, Observer
from nengo_gaze.models.antisaccade.parameters import AntisaccadeParameters
from nengo_gaze.models.antisaccade.summary import plot_summary
from nengo_gaze.models.antisaccade.world import LEAD_IN, SETTINGS, World
from nengo_gaze.models.base import Model
from nengo_gaze.models.beside import beside
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.process import Array
from nengo_gaze.tables import Column, Fault
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.table import Table

TASKS = ("anti", "pro")
_AFTERMATH, _WIDEST_WINDOW_MS = 0.03, 2000
_INSTRUCTION_STREAM = 4
SPEED_COLUMNS = {
    "ramps": ("reactive_slope", "planned_slope"),
    "cortex": ("lip_conductance", "fef_conductance"),
}


def _goal_sides(rows: pd.DataFrame) -> Array:
    """For scoring alone. The network is not told."""
    side = rows["stimulus_side"].to_numpy(dtype=int)
    return np.where(rows["task"] == TASKS.index("pro"), side, 1 - side)


class AntisaccadeModel(Model):
    """Both levels of Cutsuridis's chapter as one model."""

    name = "antisaccade"
    title = "a reactive and a planned saccade compete in the superior colliculus"
    citation = "Cutsuridis (2010), Neural accumulator models of decision making in eye movements"
    defaults = AntisaccadeParameters()
    signals = SIGNALS
    areas = AREAS
    sites = SITES
    lifelike = Lifelike(peak_rates=PEAK_RATES_HZ, recalibrate=Antisaccade.allow_for_lifelike_noise)
    fit_plan = AntisaccadePlan
    experiments = beside("paper.claims", "EXPERIMENTS")
    cell_experiments = beside("paper.cell_claims", "EXPERIMENTS")
    lead_in = LEAD_IN
    design_repeats = 750
    inputs = (
        Column(
            "stimulus_side",
            "where the flash appears",
            "category",
            choices=SIDES,
            aliases=("stim_side", "stimulus_position", "stimulus_location"),
        ),
        Column(
            "task",
            "look away from it, or at it",
            "category",
            default="anti",
            choices=TASKS,
            spellings=(("antisaccade", "anti"), ("prosaccade", "pro")),
        ),
        *(
            Column(name, f"{meaning}; drawn if empty", may_be_empty=True, low=0, high=high)
            for name, meaning, high in [
                ("reactive_slope", "the reactive ramp's rise per ms", 1000),
                ("planned_slope", "the planned ramp's rise per ms", 1000),
                ("lip_conductance", "LIP's synaptic conductance in mS/cm2", 1),
                ("fef_conductance", "FEF's synaptic conductance in mS/cm2", 1),
            ]
        ),
        DEADLINE,
    )
    outputs = (
        Column(
            "correct",
            "the first saccade went the way that the task asks",
            "truth",
            spellings=(("correct", "true"), ("incorrect", "false"), ("error", "false")),
        ),
        Column("rt_ms", "from the stimulus to the first saccade; empty before 80 or if late"),
        Column("corrected", "a correct saccade followed an error; empty if correct", "truth"),
        Column("correction_rt_ms", "from the stimulus to that correction"),
        Column("late_error", "an error followed a correct saccade; empty after an error", "truth"),
    )

    def design(self) -> pd.DataFrame:
        return pd.DataFrame({"stimulus_side": SIDES})

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        """The paper's window of 600 ms would drop the responses of slower people."""
        table, informed = super().read(source, renames)
        slowest = table.kept.get("observed_rt_ms", pd.Series(dtype=float)).astype(float).max()
        if slowest > BINS_MS[-1] and table.rows[DEADLINE.name].isna().all():
            window = min(100 * np.ceil(slowest / 100), _WIDEST_WINDOW_MS)
            table.rows[DEADLINE.name] = window
            informed.remarks = [
                *informed.remarks,
                f"People's responses take up to {slowest:,.0f} ms, so the model has "
                f"{window:,.0f} ms to respond. Give another time in a column deadline_ms.",
            ]
        return table, informed

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        for drive, names in SPEED_COLUMNS.items():
            for name in names if drive != self.params.drive else ():
                problem = f"this column needs --set drive={drive}. Set that, or leave it empty."
                yield Fault(rows[name].notna().to_numpy(), (name,), problem)

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        p = self.params
        means, deviations = np.transpose([p.reactive, p.planned])
        drawn = groups.speeds(p.drive, means, deviations, noise.normal(keys, 0, 2))
        slip = p.instruction_noise * noise.normal(keys, 0, 1, _INSTRUCTION_STREAM)[:, 0]
        given = rows[list(SPEED_COLUMNS[p.drive])].to_numpy()
        reactive, planned = np.where(np.isnan(given), drawn, given).T
        return SETTINGS.join(
            len(rows),
            side=np.eye(2)[rows["stimulus_side"].to_numpy(dtype=int)],
            look_away=(rows["task"] == TASKS.index("anti")) + slip,
            reactive=reactive,
            planned=planned,
            lasting=self._lasting(rows),
            key=keys,
        )

    def time_limits(self, rows: pd.DataFrame) -> Array:
        p = self.params
        return max(p.reactive_delay, p.planned_delay) + self._lasting(rows) + _AFTERMATH

    def _lasting(self, rows: pd.DataFrame) -> Array:
        """Seconds for which the inputs stay on, which a later deadline prolongs."""
        return self.params.input_duration + (deadlines_ms(rows, 0) - BINS_MS[-1]).clip(0) / 1000

    def world(self) -> World:
        return World(self.params)

    def network(self, seed: int) -> Antisaccade:
        return Antisaccade(self.params, instructed=True, seed=seed)

    def equations(self) -> AntisaccadeEquations:
        kind = CortexEquations if self.params.drive == "cortex" else AntisaccadeEquations
        return kind(self.params)

    def observer(self) -> Observer:
        return Observer(self.params.await_correction)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        onsets = REPORT.split(reports).onset
        times = np.where(onsets > 0, np.rint(1000 * (onsets + self.params.efferent_delay)), np.inf)
        goal, trials = _goal_sides(rows), np.arange(len(rows))
        right, wrong = times[trials, goal], times[trials, 1 - goal]
        first = np.minimum(right, wrong)
        valid = (BINS_MS[0] <= first) & (first <= deadlines_ms(rows, BINS_MS[-1]))
        correct, error = valid & (right < wrong), valid & (right >= wrong)
        followed = self.params.await_correction
        return {
            "correct": np.where(valid, correct, np.nan),
            "rt_ms": np.where(valid, first, np.nan),
            "corrected": np.where(error & followed, np.isfinite(right), np.nan),
            "correction_rt_ms": np.where(error & followed & np.isfinite(right), right, np.nan),
            "late_error": np.where(correct & followed, np.isfinite(wrong), np.nan),
        }

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows, TASKS)
