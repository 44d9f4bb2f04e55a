"""Rows with a stimulus side in; the direction and time of each saccade out."""

from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from nengo_gaze import noise
from nengo_gaze.errors import option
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
    TARGET_DEG,
)
from nengo_gaze.models.antisaccade.network import Antisaccade
from nengo_gaze.models.antisaccade.observer import REPORT, Observer
from nengo_gaze.models.antisaccade.parameters import AntisaccadeParameters
from nengo_gaze.models.antisaccade.summary import plot_summary
from nengo_gaze.models.antisaccade.world import LEAD_IN, World, settings_of
from nengo_gaze.models.beside import beside
from nengo_gaze.models.deadline import DEADLINE, deadlines_ms
from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.models.task_model import Rule, Senses, TaskModel
from nengo_gaze.process import Array
from nengo_gaze.tables import Column, Fault
from nengo_gaze.tables.opening import TableLike
from nengo_gaze.tables.table import Table
from nengo_gaze.tasks.stimuli import AWAY, HOLD, LOOK, ROLES
from nengo_gaze.tasks.timeline import Timeline, event

TASKS = ("anti", "pro")
_AFTERMATH, _WIDEST_WINDOW_MS = 0.03, 2000
_INSTRUCTION_STREAM = 4
SPEED_COLUMNS = {
    "ramps": ("reactive_slope", "planned_slope"),
    "cortex": ("lip_conductance", "fef_conductance"),
}
_SPEEDS = tuple(
    Column(name, f"{meaning}; if empty, it is drawn at random", may_be_empty=True, low=0, high=high)
    for name, meaning, high in [
        ("reactive_slope", "how much the reactive input rises each millisecond", 1000),
        ("planned_slope", "how much the planned input rises each millisecond", 1000),
        ("lip_conductance", "LIP's synaptic conductance in mS/cm2", 1),
        ("fef_conductance", "FEF's synaptic conductance in mS/cm2", 1),
    ]
)


def _of_target(timeline: Timeline, field: Array) -> Array:
    """Each trial's value of a (trials, stimuli) array for its target, or 0 if it has none."""
    return (field * timeline.with_role(LOOK, AWAY)).sum(axis=1)


class AntisaccadeModel(TaskModel):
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
            "the side on which the flash appears",
            "category",
            choices=SIDES,
            aliases=("stim_side", "stimulus_position", "stimulus_location"),
        ),
        Column(
            "task",
            "the instruction: look away from the flash (anti), or at it (pro)",
            "category",
            default="anti",
            choices=TASKS,
            spellings=(("antisaccade", "anti"), ("prosaccade", "pro")),
        ),
        *_SPEEDS,
        DEADLINE,
    )
    outputs = (
        Column(
            "correct",
            "whether the first saccade went the way that the task asks",
            "truth",
            spellings=(("correct", "true"), ("incorrect", "false"), ("error", "false")),
        ),
        Column(
            "rt_ms",
            "the time from the stimulus to the first saccade; empty if that is under 80 ms or too "
            "late",
        ),
        Column(
            "corrected",
            "whether a correct saccade followed an error; empty if the first saccade was correct",
            "truth",
        ),
        Column(
            "correction_rt_ms", "the time from the stimulus to the saccade that corrected an error"
        ),
        Column(
            "late_error",
            "whether an error followed a correct saccade; empty if the first saccade was an error",
            "truth",
        ),
    )
    senses = Senses(light=(LOOK, AWAY, HOLD), columns=(*_SPEEDS, DEADLINE))

    def design(self) -> pd.DataFrame:
        return pd.DataFrame({"stimulus_side": SIDES})

    def read(self, source: TableLike, renames: Mapping[str, str]) -> tuple[Table, Self]:
        """The paper's window of 600 ms would drop the responses of slower people."""
        table, informed = super().read(source, renames)
        slowest = table.kept.get("observed_rt_ms", pd.Series(dtype=float)).astype(float).max()
        if not self.user_task and slowest > BINS_MS[-1] and table.rows[DEADLINE.name].isna().all():
            window = min(100 * np.ceil(slowest / 100), _WIDEST_WINDOW_MS)
            table.rows[DEADLINE.name] = window
            informed.remarks = [
                *informed.remarks,
                f"The responses in your table take up to {slowest:,.0f} ms, so the model is given "
                f"{window:,.0f} ms to respond. To set another limit, add a column deadline_ms.",
            ]
        return table, informed

    def paper_timeline(self, rows: pd.DataFrame) -> Timeline:
        look, away, hold = map(ROLES.index, (LOOK, AWAY, HOLD))
        stimulus = event(
            len(rows),
            off_ms=1000 * self._lasting(rows),
            role=np.where(rows["task"] == TASKS.index("anti"), away, look),
            azimuth=(2 * rows["stimulus_side"] - 1) * TARGET_DEG,
        )
        fixation = event(len(rows), on_ms=-np.inf, off_ms=0, role=hold)
        return Timeline({"fixation": fixation, "stimulus": stimulus})

    def faults(self, rows: pd.DataFrame) -> Iterable[Fault]:
        yield from super().faults(rows)
        for drive, names in SPEED_COLUMNS.items():
            for name in names if drive != self.params.drive else ():
                needed = option("params", {"drive": drive})
                problem = (
                    f"this column needs {needed}. Set that parameter, or leave the column empty."
                )
                yield Fault(rows[name].notna().to_numpy(), (name,), problem)

    def stimulus_faults(self, timeline: Timeline, rows: pd.DataFrame) -> Iterable[Rule]:
        events, targets = timeline.events, timeline.with_role(LOOK, AWAY)
        problem = (
            f"{self.name} allows only one light to look at or away from in each trial. Remove the "
            "extra light."
        )
        yield targets & (targets.cumsum(axis=1) > 1), ["role", "azimuth_deg", "on_ms"], problem
        problem = (
            f"{self.name} senses only a target's side. Put the target to the left or the right."
        )
        yield targets & (events.azimuth == 0), ["azimuth_deg"], problem
        problem = (
            f"{self.name} cannot time a saccade before time zero. Show the target at 0 or later."
        )
        yield targets & (events.on < 0), ["on_ms"], problem
        problem = (
            f"{self.name} needs a light with the role hold to be straight ahead. Set its azimuth "
            "to 0."
        )
        yield timeline.with_role(HOLD) & (events.azimuth != 0), ["azimuth_deg", "role"], problem

    def settings(self, rows: pd.DataFrame, keys: Array) -> Array:
        p = self.params
        means, deviations = np.transpose([p.reactive, p.planned])
        drawn = groups.speeds(p.drive, means, deviations, noise.normal(keys, 0, 2))
        slip = p.instruction_noise * noise.normal(keys, 0, 1, _INSTRUCTION_STREAM)[:, 0]
        given = rows[list(SPEED_COLUMNS[p.drive])].to_numpy()
        reactive, planned = np.where(np.isnan(given), drawn, given).T
        timeline = self.timeline(rows)
        return settings_of(len(timeline.names)).join(
            len(rows),
            events=timeline.packed(),
            look_away=timeline.with_role(AWAY).any(axis=1) + slip,
            reactive=reactive,
            planned=planned,
            key=keys,
        )

    def time_limits(self, rows: pd.DataFrame) -> Array:
        if self.user_task:
            return self.user_task.ends(rows)
        p = self.params
        return max(p.reactive_delay, p.planned_delay) + self._lasting(rows) + _AFTERMATH

    def _lasting(self, rows: pd.DataFrame) -> Array:
        """Seconds for which the inputs stay on, which a later deadline prolongs."""
        return self.params.input_duration + (deadlines_ms(rows, 0) - BINS_MS[-1]).clip(0) / 1000

    def world(self) -> World:
        n_stimuli = len(self.user_task.stimuli) if self.user_task else 2
        return World(self.params, n_stimuli, self.lead_in)

    def network(self, seed: int) -> Antisaccade:
        return Antisaccade(self.params, instructed=True, seed=seed)

    def equations(self) -> AntisaccadeEquations:
        kind = CortexEquations if self.params.drive == "cortex" else AntisaccadeEquations
        return kind(self.params)

    def observer(self) -> Observer:
        return Observer(self.params.await_correction, self.lead_in)

    def outcomes(self, rows: pd.DataFrame, reports: Array) -> Mapping[str, ArrayLike]:
        onsets = REPORT.split(reports).onset
        times = np.where(onsets > 0, np.rint(1000 * (onsets + self.params.efferent_delay)), np.inf)
        timeline, trials = self.timeline(rows), np.arange(len(rows))
        side = _of_target(timeline, timeline.events.azimuth) > 0
        goal = (side != timeline.with_role(AWAY).any(axis=1)).astype(int)  # the network is not told
        latest = deadlines_ms(rows, BINS_MS[-1])
        if self.user_task:
            latest = np.rint(1000 * self.time_limits(rows))
            times[times > latest[:, None]] = np.inf
        right, wrong = times[trials, goal], times[trials, 1 - goal]
        first = np.minimum(right, wrong)
        earliest = BINS_MS[0] + np.rint(1000 * _of_target(timeline, timeline.events.on))
        valid = (earliest <= first) & (first <= latest)
        scored = valid & timeline.with_role(LOOK, AWAY).any(axis=1)
        correct, error = scored & (right < wrong), scored & (right >= wrong)
        followed = self.params.await_correction
        return {
            "correct": np.where(scored, correct, np.nan),
            "rt_ms": np.where(valid, first, np.nan),
            "corrected": np.where(error & followed, np.isfinite(right), np.nan),
            "correction_rt_ms": np.where(error & followed & np.isfinite(right), right, np.nan),
            "late_error": np.where(correct & followed, np.isfinite(wrong), np.nan),
        }

    def plot(self, trials: pd.DataFrame, rows: pd.DataFrame) -> Figure:
        return plot_summary(trials, rows, TASKS)
