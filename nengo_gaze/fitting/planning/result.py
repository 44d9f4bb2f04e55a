"""What a plan returns, and the folder that stores it."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import binomtest

from nengo_gaze import style
from nengo_gaze.errors import InputError
from nengo_gaze.fitting.planning.studies import DIFFERENCE, RIVAL, TRUE
from nengo_gaze.fitting.report.plots import grid
from nengo_gaze.machine.files import staged
from nengo_gaze.running.options import read_json
from nengo_gaze.tables import write_csv

FILES = ("plan.csv", "plan.png", "plan.json", "studies.csv")
FORMAT_VERSION = 1
_USUAL_POWER = 0.8


@dataclass(repr=False, eq=False)
class StudyPlan:
    """What `nengo_gaze.plan` found that a design can recover or detect.

    Attributes
    ----------
    info : dict
        How the plan was made.
    studies : DataFrame
        A row for each study, size and parameter: its ``true`` value, and the ``estimate`` with
        its 95% interval from ``low`` to ``high``.

    Examples
    --------
    >>> import nengo_gaze
    >>> nengo_gaze.plan("addm", trials=40, studies=2).save("plan")
    >>> planned = nengo_gaze.StudyPlan.load("plan")
    >>> planned
    <Plan for addm, from 2 studies>
    >>> list(planned.table["parameter"])
    ['drift_gain', 'noise', 'unfixated_discount']
    """

    info: dict[str, Any]
    studies: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Plan for {self._headline()}>"

    def _repr_html_(self) -> str:
        return style.html(self.plot(), self._headline(), self.table)

    @property
    def table(self) -> pd.DataFrame:
        """The rows of ``plan.csv``, one for each size and parameter.

        An effect's row has the parameter's own name, and describes the second value minus the
        first.
        """
        keys = ["trials", "people", "parameter", "quantity"]
        groups = self.studies.groupby(keys, sort=False)
        return pd.DataFrame(
            dict(zip(keys, key, strict=True)) | _measures(own) for key, own in groups
        )

    def plot(self) -> Figure:
        """The power for each effect, and the error of each estimate, against the study's size."""
        table = self.table
        effects = table[table["quantity"] == DIFFERENCE]
        panels = [("power", own) for _, own in effects.groupby("parameter", sort=False)]
        if "picks_true" in table:
            panels.append(("picks_true", table.drop_duplicates(["trials", "people"])))
        panels += [("rmse", own) for _, own in table.groupby("parameter", sort=False)]
        figure, axes = grid(len(panels), 3.2, most=3)
        across, apart = "trials", "people"
        if table["trials"].nunique() < min(table["people"].nunique(), 2):
            across, apart = apart, across
        for ax, (measure, rows) in zip(axes, panels, strict=True):
            for size, own in rows.groupby(apart):
                name = "1 person" if (size, apart) == (1, "people") else f"{size} {apart}"
                ends = own[["power_low", "power_high"]].sub(own["power"], axis=0).abs().T
                bars = ends.to_numpy() if measure == "power" else None
                ax.errorbar(own[across], own[measure], bars, fmt="o-", ms=4, capsize=2, label=name)
            _label(ax, measure, rows, across)
        style.legend(axes[0])
        figure.suptitle(f"Plan for {self._headline()}", parse_math=False)
        return figure

    def save(self, folder: str | os.PathLike, force: bool = False) -> None:
        """Write the files of ``nengo-gaze plan``. Only ``force`` replaces an earlier result."""
        with staged(Path(folder), FILES, force) as scratch:
            (scratch / "plan.json").write_text(json.dumps(self.info, indent=2) + "\n", "utf-8")
            write_csv(self.table, scratch / "plan.csv")
            write_csv(self.studies, scratch / "studies.csv")
            self.plot().savefig(scratch / "plan.png")

    @classmethod
    def load(cls, folder: str | os.PathLike) -> "StudyPlan":
        """Open a folder that `save` or ``nengo-gaze plan`` wrote."""
        info, path = (
            read_json(Path(folder, "plan.json"), FORMAT_VERSION),
            Path(folder, "studies.csv"),
        )
        try:
            planned = cls(info, pd.read_csv(path, dtype={"picked": str}))
            planned.table  # noqa: B018  (it reads every column)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} is damaged ({error}). Restore it, or plan again.") from None
        return planned

    def _headline(self) -> str:
        count = self.studies["study"].nunique()
        return f"{self.info['model']}, from {count:,} {'study' if count == 1 else 'studies'}"


def _measures(studies: pd.DataFrame) -> dict[str, float]:
    true, low, high = (studies[name] for name in ("true", "low", "high"))
    errors, power = studies["estimate"] - true, [np.nan] * 3
    if studies["quantity"].iloc[0] == DIFFERENCE:
        found = binomtest(int(((low > 0) | (high < 0)).sum()), len(studies))
        power = [found.statistic, *found.proportion_ci(method="wilson")]
    measures = {
        "true": true.iloc[0],
        "bias": errors.mean(),
        "rmse": np.sqrt((errors**2).mean()),
        "coverage": ((low <= true) & (true <= high)).mean(),
        "interval_width": (high - low).median(),
        **dict(zip(("power", "power_low", "power_high"), power, strict=True)),
    }
    if "picked" in studies:
        measures |= {f"picks_{each}": (studies["picked"] == each).mean() for each in (TRUE, RIVAL)}
    return {name: float(f"{value:.4g}") for name, value in measures.items()}


def _label(ax: Any, measure: str, rows: pd.DataFrame, across: str) -> None:
    name, is_gap = rows["parameter"].iloc[0], rows["quantity"].iloc[0] == DIFFERENCE
    y_label = {
        "power": "Power, with 95% interval",
        "picks_true": "Share of studies",
        "rmse": "Root mean square error",
    }[measure]
    title = "compare picks the true model" if measure == "picks_true" else name + ", B - A" * is_gap
    x_label = "People" if across == "people" else "Trials for each person and condition"
    ax.set(xlabel=x_label, ylabel=y_label, xscale="log")
    ax.set_title(title, fontsize="medium", parse_math=False)
    ax.set_xticks(sizes := rows[across].unique(), map(str, sizes))
    ax.minorticks_off()
    ax.set_ylim(0, None if measure == "rmse" else 1.02)
    if measure == "power":
        ax.axhline(_USUAL_POWER, color=style.GREY, linestyle=":", linewidth=1)
