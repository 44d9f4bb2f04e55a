"""What a fit returns, and the folder that stores it."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from nengo_gaze import style
from nengo_gaze.errors import InputError, unknown_name
from nengo_gaze.fitting.checks.adequacy import Misfit
from nengo_gaze.fitting.checks.scoring import weighted_gap
from nengo_gaze.fitting.report import bands, page, plots
from nengo_gaze.machine.files import staged
from nengo_gaze.running.options import PARAMS_FORMAT_VERSION, read_json
from nengo_gaze.tables import write_csv

FILES = (
    "params.json",
    "scores.csv",
    "fit.png",
    "posterior.nc",
    "posterior.png",
    "held_out.csv",
    "report.html",
)
FIGURES = "report-figures"
POPULATION = "population"


@dataclass(repr=False, eq=False)
class Fit:
    """The parameters that `nengo_gaze.fit` found, and how well they do.

    Attributes
    ----------
    info : dict
        How the fit was made.
    groups : dict
        For each group, or for ``"all"``: its ``parameters``, the ``estimates`` and 95%
        ``intervals`` of the free parameters, its ``warnings``, and the ``curves`` of the scored
        trials. With ``vary``, ``conditions`` has the parameters of each condition.
    posterior : xarray.DataTree or None
        The draws, as ArviZ takes them. A fit by the ``counts`` method has none.
    held_out : DataFrame or None
        Each scored trial's log scores, which `nengo_gaze.compare` adds up.

    Examples
    --------
    Keep a fit, and simulate with its parameters later.

    >>> import pandas as pd
    >>> import nengo_gaze
    >>> design = pd.DataFrame({"target_azimuth_deg": range(-40, 41, 5), "target_elevation_deg": 0})
    >>> person = {"head_share_horizontal": 0.3}
    >>> made = nengo_gaze.simulate("eye-head", design, params=person, backend="equations")
    >>> table = made.trials[[*design, "head_azimuth_deg"]]
    >>> nengo_gaze.fit("eye-head", table, backend="equations").save("fit")
    >>> fitted = nengo_gaze.Fit.load("fit")
    >>> fitted
    <Fit of eye-head, on 8 held-out trials>
    >>> list(fitted.groups["all"]["intervals"])
    ['head_share_horizontal']
    >>> result = nengo_gaze.simulate("eye-head", params=fitted.params, backend="equations")
    """

    info: dict[str, Any]
    groups: dict[str, dict[str, Any]]
    posterior: Any = None
    held_out: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return f"<Fit of {self._headline()}>"

    def _repr_html_(self) -> str:
        warnings = [pd.DataFrame({"warning": self.warnings})] if self.warnings else []
        return style.html(self.plot(), self._headline(), self.scores.head(30), *warnings)

    @property
    def params(self) -> dict[str, Any]:
        """All parameters of a single fit, for ``simulate(params=...)``."""
        return self.params_of()

    def params_of(self, group: str | None = None, condition: str | None = None) -> dict[str, Any]:
        """All parameters of one group of ``by``, in one condition of ``vary``."""
        entry = self.groups[self._group(group, "parameters: use params_of(group)")]
        if condition is None and "parameters" in entry:
            return entry["parameters"]
        if condition is None:
            raise InputError("each condition has its own parameters: use params_of(condition=...).")
        if str(condition) not in entry.get("conditions", {}):
            raise unknown_name("condition", condition, entry.get("conditions", {}))
        return entry["conditions"][str(condition)]

    @property
    def warnings(self) -> list[str]:
        """The warnings about the fit, which say why an estimate may be unreliable."""
        by = self.info["by"]
        return [
            f"{by} {group}: {warning}" if by else warning
            for group, entry in self.groups.items()
            for warning in entry["warnings"]
        ]

    @property
    def curves(self) -> pd.DataFrame:
        """Each point of each measure, for people, equations and spikes."""
        return pd.DataFrame(
            {"group": group} | point
            for group, each in self.groups.items()
            for point in each["curves"]
        )

    @property
    def scores(self) -> pd.DataFrame:
        """The rows of ``scores.csv``: parameters with their intervals, and each measure's error."""
        rows = [
            {"group": group} | row
            for group, entry in self.groups.items()
            for row in (*_estimates(entry), *_errors(entry))
        ]
        columns = ["group", "kind", "name", "source", "value", "low", "high"]
        return pd.DataFrame(rows, columns=columns)

    def plot(self) -> Figure:
        """Plot people's data beside the model's. With several groups, each point is one group."""
        curves = self.curves
        return plots.plot_curves(curves[curves["group"].isin(self._people())], self._headline())

    def plot_bands(self, group: str | None = None) -> Figure:
        """One group's curves over the model's predictive bands, with its misfits marked."""
        name = self._group(group, "bands: use plot_bands(group)")
        if "predictive" not in (entry := self.groups[name]):
            raise InputError(
                f"{name} has no predictive bands. They are not stored for a population, or in "
                "fits made by older versions."
            )
        misfits = [Misfit(**each) for each in entry["misfit_details"]]
        headline = f"{self.info['model']}, {page.group_name(self.info, name)}"
        return bands.plot_bands(entry["predictive"], misfits, headline)

    def plot_posterior(self) -> Figure:
        """Each parameter's posterior or, with several groups, each group's interval."""
        if self.posterior is None:
            raise InputError(
                "a fit by the counts method has no posterior. Fit with another method."
            )
        headline = f"{self.info['model']}: medians and 95% intervals"
        if len(self.groups) > 1:
            rows = self.scores.query("kind == 'parameter'")
            is_person = rows["group"].isin(self._people())
            return plots.plot_intervals(rows[is_person], rows[~is_person], headline)
        panels = {
            name: {
                str(level.item()): draws.sel({level.name: level}) for level in draws[draws.dims[2]]
            }
            if draws.ndim > 2
            else {"": draws}
            for name, draws in self.posterior["posterior"].items()
        }
        return plots.plot_densities(panels, headline)

    def save(self, folder: str | os.PathLike, force: bool = False) -> None:
        """Write the files of ``nengo-gaze fit``. Only ``force`` replaces an earlier result."""
        stored = self.info | {"groups": self.groups}
        if len(self.groups) == 1:
            (entry,) = self.groups.values()
            usable = {key: entry[key] for key in ("parameters", "conditions") if key in entry}
            stored = self.info | usable | stored
        with staged(Path(folder), FILES, force) as scratch:
            (scratch / "params.json").write_text(json.dumps(stored, indent=2) + "\n", "utf-8")
            write_csv(self.scores, scratch / "scores.csv")
            self.plot().savefig(scratch / "fit.png")
            if self.held_out is not None:
                write_csv(self.held_out, scratch / "held_out.csv")
            if self.posterior is not None:
                self.posterior.to_netcdf(scratch / "posterior.nc", engine="h5netcdf")
                self.plot_posterior().savefig(scratch / "posterior.png")
            (scratch / "report.html").write_text(self._report(Path(folder)), "utf-8")

    def _report(self, folder: Path) -> str:
        """The page, whose figures this writes."""
        people = {name: self.groups[name] for name in self._people()}
        files = {g: f"{file_stem(g)}.png" for g, entry in people.items() if "predictive" in entry}
        earlier = [path.name for path in (folder / FIGURES).glob("*.png")]
        if files or earlier:
            with staged(folder / FIGURES, [*files.values(), *earlier], force=True) as scratch:
                for group, name in files.items():
                    self.plot_bands(group).savefig(scratch / name, dpi=90)
        population = self.groups[POPULATION] if self.info.get("pool") else None
        paths = {group: f"{FIGURES}/{name}" for group, name in files.items()}
        return page.render(self.info, people, population, self.scores, paths, self._headline())

    @classmethod
    def load(cls, folder: str | os.PathLike) -> "Fit":
        """Open a folder that `save` or ``nengo-gaze fit`` wrote."""
        info = read_json(Path(folder, "params.json"), PARAMS_FORMAT_VERSION)
        if "groups" not in info:
            raise InputError(f"{Path(folder, 'params.json')} was not written by fit.")
        for copied in ("parameters", "conditions"):
            info.pop(copied, None)
        fitted = cls(info, info.pop("groups"))
        try:
            if (path := Path(folder, "held_out.csv")).exists():
                fitted.held_out = pd.read_csv(path).astype(float).astype({"trial": int})
            if (path := Path(folder, "posterior.nc")).exists():
                import xarray

                with xarray.open_datatree(path, engine="h5netcdf") as stored:
                    fitted.posterior = stored.load()
        except (OSError, ValueError, KeyError) as error:
            raise InputError(f"{path} is damaged ({error}). Restore it, or fit again.") from None
        return fitted

    def _group(self, group: str | None, remedy: str) -> str:
        if group is None and len(self.groups) > 1:
            raise InputError(f"each group has its own {remedy}.")
        if group is not None and str(group) not in self.groups:
            raise unknown_name("group", group, self.groups)
        return next(iter(self.groups)) if group is None else str(group)

    def _people(self) -> list[str]:
        return [g for g in self.groups if not (self.info.get("pool") and g == POPULATION)]

    def _headline(self) -> str:
        people = self._people()
        count = sum(self.groups[group]["n_scored"] for group in people)
        trials = f"{count:,} {'held-out' if self.info['held_out'] else 'fitted'} trials"
        return f"{self.info['model']}, on {trials}{f' of {len(people)} fits' * (len(people) > 1)}"


def file_stem(group: str) -> str:
    """A name for a group's files that is safe on any system, including those that ignore case."""
    plain = re.sub(r"[^a-z0-9-]+", "_", group.lower())[:40]
    return plain if plain == group else f"{plain}-{hashlib.sha256(group.encode()).hexdigest()[:6]}"


def _estimates(entry: dict[str, Any]) -> Iterator[dict[str, Any]]:
    values = entry.get("estimates") or entry["parameters"]
    source = "equations" if "priors" in entry else None
    rows = [("parameter", n, source, values[n], *ends) for n, ends in entry["intervals"].items()]
    rows += [("difference", n, source, *each) for n, each in entry.get("differences", {}).items()]
    rows += [("tuned", name, "spikes", value) for name, value in entry.get("tuned", {}).items()]
    keys = ("kind", "name", "source", "value", "low", "high")
    return (dict(zip(keys, row, strict=False)) for row in rows)


def _errors(entry: dict[str, Any]) -> Iterator[dict[str, Any]]:
    halves = entry.get("halves", {})
    for measure, points in pd.DataFrame(entry["curves"]).groupby("measure", sort=False):
        y, n = (points.pivot(index="x", columns="source", values=each) for each in "yn")
        people, n_trials = (each.reindex(columns=["people"])["people"] for each in (y, n))
        if "halves" not in entry:  # format 1 weighed every point alike
            n_trials = n_trials**0
        for source in y.columns.intersection(["equations", "spikes"]):
            gap = round(weighted_gap(y[source], people, n_trials), 5)
            yield {"kind": "error", "name": measure, "source": source, "value": gap}
        if measure in halves:
            yield {"kind": "halves", "name": measure, "source": "people", "value": halves[measure]}
