"""Runs a model's experiments, and again on the null models that their claims name."""

import contextlib
import dataclasses
import json
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from tqdm import tqdm

from nengo_gaze.models import Model
from nengo_gaze.models.parts.claims import Claim, Experiment, Finding, Null
from nengo_gaze.running.options import REGULAR, Options
from nengo_gaze.running.result import Result
from nengo_gaze.running.simulation import Simulation
from nengo_gaze.running.subject import make_model
from nengo_gaze.tasks import Task

_INTACT = Null("the model itself")


def _plain(value: Any) -> Any:
    return value.to_dict() if isinstance(value, Task) else float(value)


class Lab(contextlib.ExitStack):
    """Runs one model's experiments, building each variant and running each table only once."""

    def __init__(
        self, kind: type[Model], options: Options, quick: bool = False, null: Null = _INTACT
    ) -> None:
        super().__init__()
        self.kind, self.options, self.quick, self._null = kind, options, quick, null
        self._null_labs: dict[Null, Lab] = {}
        self._simulations: dict[str, Simulation] = {}
        self._results: dict[tuple[Simulation, str, int], Result] = {}
        self.parameters = make_model(kind, self._changed({})).params
        if null is _INTACT:
            self._simulation({}, ())  # which refuses bad options before any trial is run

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
            self._simulations[key] = self.enter_context(Simulation(kind, self._changed({})))
        return self._simulations[key]

    def findings(self, nulls: bool = False) -> list[Finding]:
        """Run all of the model's experiments, and with ``nulls`` their null models too."""
        kind, options = self.kind, self.options
        planned = [*kind.experiments, *(kind.cell_experiments if options.spiking else ())]
        experiments = tqdm(planned, kind.name, unit="figure", disable=not options.progress)
        perform = self.perform_with_nulls if nulls else self.perform
        return [finding for experiment in experiments for finding in perform(experiment)]

    def perform(self, experiment: Experiment) -> Sequence[Finding]:
        """Run one experiment."""
        found = experiment(self)
        return [found] if isinstance(found, Finding) else found

    def perform_with_nulls(self, experiment: Experiment) -> list[Finding]:
        """Run one experiment, and once more for each null model of its claims."""
        findings = self.perform(experiment)
        nulls = dict.fromkeys(
            claim.null
            for finding in findings
            for claim in finding.claims
            if claim.null and claim.null_fails is None
        )
        rivals = {
            (null, finding.name, claim.claim): claim
            for null in nulls
            if self.options.spiking or not null.lesion
            for finding in self._null_lab(null).perform(experiment)
            for claim in finding.claims
        }

        def judged(figure: str, claim: Claim) -> Claim:
            rival = claim.null and rivals.get((claim.null, figure, claim.claim))
            return claim.beside(claim.null, rival) if claim.null and rival else claim

        return [
            dataclasses.replace(each, claims=[judged(each.name, claim) for claim in each.claims])
            for each in findings
        ]

    def _null_lab(self, null: Null) -> "Lab":
        if null not in self._null_labs:
            lab = Lab(self.kind, self.options, self.quick, null)
            self._null_labs[null] = self.enter_context(lab)
        return self._null_labs[null]

    def _changed(self, params: Mapping[str, Any], **more: Any) -> Options:
        """The user's options, then the figure's changes, then the null model's."""
        more["params"] = {**self.options.params, **params, **self._null.params}
        more["lesion"] = {**self.options.lesion, **more.get("lesion", {}), **self._null.lesion}
        return dataclasses.replace(self.options, **more)

    def _simulation(
        self, params: Mapping[str, Any], record: Sequence[str], equations: bool = False, **more: Any
    ) -> Simulation:
        key = json.dumps([params, record, equations, more], sort_keys=True, default=_plain)
        if key not in self._simulations:
            options = self._changed(params, record=tuple(record), **more)
            if equations:
                options = dataclasses.replace(
                    options, backend="equations", neurons=1, lesion={}, firing=REGULAR
                )
            self._simulations[key] = self.enter_context(Simulation(self.kind, options))
        return self._simulations[key]
