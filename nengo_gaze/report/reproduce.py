"""Runs each model's experiments and stores their claims and figures."""

import contextlib
import dataclasses
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from nengo_gaze.machine.files import staged
from nengo_gaze.models import Model
from nengo_gaze.models.parts.claims import Experiment, Finding
from nengo_gaze.report.page import Section, known_range, render
from nengo_gaze.running.options import REGULAR, Options
from nengo_gaze.running.result import Result
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.tables import write_csv

FILES = ("claims.csv", "index.html")
_COLUMNS = (
    "model",
    "figure",
    "claim",
    "paper",
    "tolerance",
    "backend",
    "measured",
    "holds",
    "known_miss",
    "kind",
    "known_range",
)


class Lab(contextlib.ExitStack):
    """Runs one model's experiments, building each variant and running each table only once."""

    def __init__(self, kind: type[Model], options: Options, quick: bool = False) -> None:
        super().__init__()
        self.kind, self.options, self.quick = kind, options, quick
        self._simulations: dict[str, Simulation] = {}
        self._results: dict[tuple[Simulation, str, int], Result] = {}
        self.parameters = self._simulation({}, ()).model.params

    def run(
        self,
        table: pd.DataFrame,
        repeats: int = 1,
        params: Mapping[str, Any] | None = None,
        record: Sequence[str] = (),
        equations: bool = False,
        **options: Any,
    ) -> Result:
        """Simulate a table, with the changes that the paper makes for one figure."""
        simulation = self._simulation(params or {}, record, equations, **options)
        if record:  # too large to keep
            return simulation.run(table, repeats)
        key = (simulation, table.to_csv(), repeats)
        if key not in self._results:
            self._results[key] = simulation.run(table, repeats)
        return self._results[key]

    def bench(self, kind: type[Model]) -> Simulation:
        """Another form of the model, such as one that learns, with the user's options."""
        key = kind.__qualname__
        if key not in self._simulations:
            self._simulations[key] = self.enter_context(Simulation(kind, self.options))
        return self._simulations[key]

    def findings(self) -> list[Finding]:
        """Run all of the model's experiments."""
        kind, options = self.kind, self.options
        planned = [*kind.experiments, *(kind.cell_experiments if options.spiking else ())]
        experiments = tqdm(planned, kind.name, unit="figure", disable=not options.progress)
        return [finding for experiment in experiments for finding in self.perform(experiment)]

    def perform(self, experiment: Experiment) -> Sequence[Finding]:
        """Run one experiment."""
        found = experiment(self)
        return [found] if isinstance(found, Finding) else found

    def _simulation(
        self, params: Mapping[str, Any], record: Sequence[str], equations: bool = False, **more: Any
    ) -> Simulation:
        key = json.dumps([params, record, equations, more], sort_keys=True, default=float)
        if key not in self._simulations:
            changes = {**self.options.params, **params}
            more["lesion"] = {**self.options.lesion, **more.get("lesion", {})}
            options = dataclasses.replace(
                self.options, params=changes, record=tuple(record), **more
            )
            if equations:
                options = dataclasses.replace(
                    options, backend="equations", neurons=1, lesion={}, firing=REGULAR
                )
            self._simulations[key] = self.enter_context(Simulation(self.kind, options))
        return self._simulations[key]


def reproduce(labs: Sequence[Lab], folder: Path, force: bool = False) -> pd.DataFrame:
    """Write ``claims.csv``, the figures and ``index.html``, and return the claims."""
    sections = []
    for lab in labs:
        with lab:
            findings = lab.findings()
        images = {_image_name(lab.kind.name, finding.name): finding for finding in findings}
        sections.append(Section(lab.kind, lab.options, lab.quick, images))

    claims = pd.DataFrame(
        [
            dataclasses.asdict(claim)
            | {
                "model": section.model.name,
                "figure": finding.name,
                "backend": claim.backend or section.options.backend,
                "known_miss": claim.known_miss if claim.verdict == "known miss" else "",
                "known_range": known_range(claim),
            }
            for section in sections
            for finding in section.findings.values()
            for claim in finding.claims
        ],
        columns=_COLUMNS,
    )
    claims["holds"] = claims["holds"].astype(bool)
    with staged(folder, FILES, force) as scratch:
        for section in sections:
            for name, finding in section.findings.items():
                finding.figure.savefig(scratch / name)
        write_csv(claims, scratch / "claims.csv")
        (scratch / "index.html").write_text(render(sections), "utf-8")
    return claims


def _image_name(model: str, figure: str) -> str:
    return re.sub(r"\W+", "-", f"{model} {figure}".lower()).strip("-") + ".png"
