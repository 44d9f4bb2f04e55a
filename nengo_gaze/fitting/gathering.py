"""Joins the groups' outcomes into one `Fit`."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nengo_gaze.fitting.checks import cautions
from nengo_gaze.fitting.checks.assessment import BIN_SCORES, Outcome
from nengo_gaze.fitting.methods.bayesian import POINTWISE
from nengo_gaze.fitting.posterior.sampling import N_DRAWS
from nengo_gaze.fitting.posterior.space import Space
from nengo_gaze.fitting.result import POPULATION, Fit
from nengo_gaze.fitting.study import Group, Study
from nengo_gaze.process import Array

EXACT = "exact"
"""The column of ``held_out.csv`` that has the likelihood's own scores."""


def gathered(
    info: dict[str, Any], groups: Mapping[str, Group], outcomes: Mapping[str, Outcome], study: Study
) -> Fit:
    """``groups`` are the study's own, and any population."""
    entries = {name: outcomes[name].entry for name in groups}
    if info["pool"]:
        inherited = cautions.of_members({name: entries[name] for name in study.groups})
        own = entries[POPULATION]
        entries[POPULATION] = own | {"warnings": [*own["warnings"], *inherited]}
    spaces = {name: group.space for name, group in groups.items() if group.space}
    posterior = _posterior(info, spaces, outcomes) if spaces else None
    if posterior is not None and all(POINTWISE in outcomes[g].arrays for g in study.groups):
        posterior[POINTWISE] = _pointwise(outcomes, study.fitted_rows)
    return Fit(info, entries, posterior, _held_out(outcomes, study.scored_rows))


def _pointwise(outcomes: Mapping[str, Outcome], fitted_rows: Mapping[str, Array]) -> Any:
    """Each fitted trial's log likelihood, under its row of the table."""
    import xarray

    logs = [outcomes[group].arrays[POINTWISE] for group in fitted_rows]
    # A group that was kept from a smaller table may have more draws.
    n_chains, n_draws = np.min([each.shape[:2] for each in logs], axis=0)
    alike = [each[:n_chains, :: each.shape[1] // n_draws] for each in logs]
    trials = np.concatenate(list(fitted_rows.values()))
    joined = np.concatenate(alike, axis=2)[..., np.argsort(trials)]
    draws = range(0, N_DRAWS, N_DRAWS // n_draws)
    coords = {"chain": range(n_chains), "draw": draws, "trial": np.sort(trials)}
    return xarray.Dataset({"response": xarray.DataArray(joined, coords, list(coords))})


def _held_out(outcomes: Mapping[str, Outcome], scored_rows: Mapping[str, Array]) -> pd.DataFrame:
    """A factor's column is named by how it sorts the trials, so that like meets like."""
    people = [outcomes[group] for group in scored_rows]
    table = pd.DataFrame({"trial": np.concatenate(list(scored_rows.values()))})
    if "exact_scores" in people[0].arrays:
        table[EXACT] = np.concatenate([each.arrays["exact_scores"] for each in people])
    for factor, names in enumerate(zip(*(each.entry["factors"] for each in people), strict=False)):
        name = hashlib.sha256(" ".join(names).encode()).hexdigest()[:12]
        table[f"cells_{name}"] = np.concatenate([p.arrays[BIN_SCORES][:, factor] for p in people])
    return table.sort_values("trial", ignore_index=True).round(6)


def _posterior(
    info: dict[str, Any], spaces: Mapping[str, Space], outcomes: Mapping[str, Outcome]
) -> Any:
    import xarray

    def dataset(space: Space, draws: Array, suffix: str = "") -> Any:
        axes, variables = list(space.labels.values()), {}
        for name in space.priors:
            own = [index for index, (each, _) in enumerate(axes) if each == name]
            levels = {f"{name}_level": [axes[index][1] for index in own]}
            coords = {"chain": range(len(draws)), "draw": range(draws.shape[1])} | levels
            each = xarray.DataArray(draws[..., own], coords, list(coords))
            variables[name + suffix] = (
                each if name in info["vary"] else each[..., 0].drop_vars(levels)
            )
        return xarray.Dataset(variables)

    people, population = {}, []
    for group, space in spaces.items():
        arrays = outcomes[group].arrays
        if "spreads" in arrays:
            population = [dataset(space, arrays[k], s) for k, s in _OF_POPULATION.items()]
        else:
            people[group] = dataset(space, arrays["draws"])
    whole = next(iter(people.values()))
    if info["by"]:
        # Groups differ in their free parameters and chains only if their designs do.
        groups = pd.Index(list(people), name="group", dtype=object)
        whole = xarray.concat(people.values(), groups, join="outer")
        whole = whole.transpose("chain", "draw", ...).dropna("chain", how="all")
    whole = xarray.merge([whole, *population], join="outer")
    whole.attrs = {name: info[name] for name in ("model", "method", "version", "format_version")}
    return xarray.DataTree.from_dict({"posterior": whole})


_OF_POPULATION = {"draws": "_mean", "spreads": "_sd"}
