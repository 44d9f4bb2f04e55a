"""`check`: how a table is read, without simulating."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from nengo_gaze.errors import InputError, option
from nengo_gaze.machine.files import check_file, staged
from nengo_gaze.models import Model, find_model
from nengo_gaze.models.remarks import table_remarks
from nengo_gaze.running.options import Options, ParamsLike, read_params
from nengo_gaze.running.subject import make_model, read_table
from nengo_gaze.tables.notes import counted
from nengo_gaze.tables.opening import TableLike, holds_file, selection
from nengo_gaze.tables.where import WhereLike
from nengo_gaze.tables.write import as_text, write_csv
from nengo_gaze.tasks import TaskLike, find_task

_PRINTED_TRIALS, _PRINTED_OUTPUTS, _PRINTED_INPUTS = 8, 6, 12


@dataclass(frozen=True, repr=False)
class Checked:
    """A table as a model reads it. Printing it gives the report of ``nengo-gaze check``.

    Attributes
    ----------
    trials : DataFrame
        The clean table: a result's ``trials``, without anything simulated.
    columns : dict
        From each of our names to the user's column that it was read from.
    skipped : dict
        How many rows were left out, by reason.
    remarks : list of str
        What `simulate` and `fit` would say of the table.
    """

    model: Model
    name: str
    trials: pd.DataFrame
    columns: dict[str, str]
    skipped: dict[str, int]
    remarks: list[str]

    def __repr__(self) -> str:
        trials, model = self.trials, self.model
        inputs = [column.name for column in model.inputs if column.name in trials]
        observed = [name for c in model.outputs if (name := f"observed_{c.name}") in trials]
        keys = [name for name in ("subject", "session", "block", "trial") if name in trials]
        title = f"{self.name}: {counted(len(trials), 'trial')} for {model.name}"
        if "subject" in trials:
            title += f", from {counted(trials['subject'].nunique(), 'subject')}"
        width = max(map(len, ["Your column", *self.columns.values()]))
        pairs = [("Your column", "Read as"), *((y, ours) for ours, y in self.columns.items())]
        mapping = [f"{yours:{width}}  {ours}" for yours, ours in pairs]

        answers = [f"{name} in {trials[name].count():,}" for name in observed]
        lines = [f"Trials with people's responses: {', '.join(answers) or 'none'}.", *self.remarks]
        lines += ["No rows were skipped."] * (not self.skipped)

        head = trials[keys + inputs[:_PRINTED_INPUTS] + observed[:_PRINTED_OUTPUTS]].head(
            _PRINTED_TRIALS
        )
        first = [as_text(head.round(3)).to_string(index=False)]
        first += [f"... and {len(trials) - len(head):,} more"] * (len(trials) > len(head))
        return "\n\n".join("\n".join(part) for part in ([f"{title}."], mapping, lines, first))


def check(
    model: str | type[Model],
    table: TableLike,
    *,
    columns: Mapping[str, str] | None = None,
    where: WhereLike | None = None,
    params: ParamsLike | None = None,
    out: str | os.PathLike | None = None,
    force: bool = False,
    task: TaskLike | None = None,
    preset: str | None = None,
) -> Checked:
    """Read a table as `simulate` would, and say how it was read.

    Parameters
    ----------
    model, table, columns, where, params, task, preset
        As for `simulate`.
    out : path, optional
        A CSV file for the clean table, or a folder that exists, for its ``clean.csv``.
    force : bool
        Replace that file.

    Returns
    -------
    Checked
        Print it for the report. It has the clean table as ``trials``, the ``columns`` that were
        read, the rows that were ``skipped``, and any ``remarks``.

    Raises
    ------
    InputError
        If `simulate` would refuse the table.

    Examples
    --------
    >>> import pandas as pd
    >>> import nengo_gaze
    >>> table = pd.DataFrame({"across": [20, -10], "target_elevation_deg": 5})
    >>> checked = nengo_gaze.check("eye-head", table, columns={"target_azimuth_deg": "across"})
    >>> checked.columns["target_azimuth_deg"]
    'across'
    >>> len(checked.trials)
    2
    """
    kind = find_model(model)
    opened, n_items = kind.survey(selection(table, None), columns or {})
    given = None if task is None else find_task(task)
    subject = make_model(
        kind, Options(params=read_params(params, kind, preset), n_items=n_items, task=given)
    )
    read, informed = read_table(subject, opened, columns, where)
    if out is not None:
        if holds_file(table, columns or {}, path := clean_path(out)):
            raise InputError(
                f"{option('out', path)} would overwrite your table, or add a file that would be "
                "read as part of it. Choose another path."
            )
        _write(read.kept, path, force)
    places = {header: place for place, header in enumerate(read.sheet.entries)}
    found = sorted(read.sources.items(), key=lambda pair: places.get(pair[1].header, len(places)))
    return Checked(
        subject,
        read.sheet.name,
        read.kept,
        {name: str(source.header) for name, source in found if name not in read.unread},
        {str(reason): int(count) for reason, count in read.skipped.items()},
        table_remarks(read, informed),
    )


def clean_path(out: str | os.PathLike) -> Path:
    """Where `check` writes, given its ``out``."""
    path = Path(out).expanduser()
    return path / "clean.csv" if path.is_dir() else path


def _write(trials: pd.DataFrame, path: Path, force: bool) -> None:
    check_file(path, force, option("out", path))
    with staged(path.parent, [path.name], force) as scratch:
        write_csv(trials, scratch / path.name)
