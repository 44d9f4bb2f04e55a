"""From the eye tracker's part of each report to a result's saccades, fixations and gaze."""

from collections.abc import Sequence

import pandas as pd

from nengo_gaze.backends.base import Batch, Trials
from nengo_gaze.behaviour import gaze
from nengo_gaze.behaviour.tracker import Tracked
from nengo_gaze.errors import InputError, option
from nengo_gaze.machine import memory
from nengo_gaze.models.base import Model
from nengo_gaze.models.task_model import TaskModel
from nengo_gaze.process import DT, Array
from nengo_gaze.running.options import Options
from nengo_gaze.running.result import Result
from nengo_gaze.running.stages import TRACE, observer_of
from nengo_gaze.running.viewing import add_pictures
from nengo_gaze.tables.columns import Column
from nengo_gaze.tables.entries.parsing import typed
from nengo_gaze.tables.notes import counted


def tracker_of(model: Model, options: Options) -> Tracked | None:
    """None for a model that moves no eye."""
    observer = observer_of(model, options.tracks_gaze)
    if options.trace and not isinstance(observer, Tracked):
        raise InputError(
            f"{option('trace')}: {model.name} moves no eye, so it has no gaze to keep."
        )
    return observer if isinstance(observer, Tracked) else None


def check_room(tracker: Tracked | None, planned: Trials, trace: bool, written: bool) -> None:
    """Refuse a run whose saccades, or whose trace, would not fit in memory."""
    if tracker:
        samples = planned.limits.mean() * len(gaze.SAMPLES) if trace else 0
        memory.check_table(len(planned), tracker.record.size // 2, written=False)
        memory.check_table(len(planned), int(samples), written)


def split(tracker: Tracked | None, reports: Array) -> tuple[Array, Array]:
    """The observer's own reports, and the gaze records that follow them."""
    size = reports.shape[1] - (tracker.record.size if tracker else 0)
    return reports[:, :size], reports[:, size:]


def remarks(tracker: Tracked | None, records: Array) -> list[str]:
    """A line if any trial had more saccades than are logged."""
    if not tracker:
        return []
    most = tracker.observer.most_saccades
    count = int((tracker.record.split(records).n_saccades > most).sum())
    said = (
        f"The model made more than {most} saccades in {counted(count, 'trial')}. Only a trial's "
        f"first {most} are listed."
    )
    return [said] * bool(count)


def add_gaze(
    result: Result,
    tracker: Tracked,
    records: Array,
    rows: pd.DataFrame,
    batch: Batch,
    with_fixations: bool,
) -> None:
    """Fill in a result's saccades, its trace if one was kept, and perhaps its fixations."""
    model, saccades = result.model, gaze.saccades(tracker, records)
    result.saccades = typed_table(saccades, gaze.SACCADES)
    if TRACE in batch.traces:
        result.gaze = typed_table(gaze.samples(batch.traces[TRACE], model.lead_in), gaze.SAMPLES)
    if with_fixations:
        timeline = model.timeline(rows) if isinstance(model, TaskModel) else None
        result.info["stimuli"] = names = timeline.names if timeline else []
        ends_ms = (1000 * (batch.steps * DT - model.lead_in)).round()
        # After the last saccade that was logged, the time of the next is not known.
        ends_ms[tracker.record.split(records).n_saccades > tracker.observer.most_saccades] = None
        task = model.user_task if model.user_task and model.user_task.pictures else None
        if task:
            saccades = gaze.with_start(saccades, len(rows), model.lead_in)
        fixations = gaze.fixations(saccades, ends_ms, timeline, lingers=not task)
        result.fixations = typed_table(fixations, gaze.fixation_columns(names))
        if task:
            add_pictures(result, task, rows)


def typed_table(numbers: pd.DataFrame, columns: Sequence[Column]) -> pd.DataFrame:
    """Counts as integers, and categories as their words."""
    return pd.DataFrame({c.name: typed(numbers[c.name].to_numpy(float), c) for c in columns})
