"""Which cells a unit has, and what each prefers, found before any decoder is solved for."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import nengo
import numpy as np
import pandas as pd
from nengo.builder.network import seed_network
from nengo.ensemble import Neurons

from nengo_gaze.errors import InputError
from nengo_gaze.models.base import Model
from nengo_gaze.process import DT, Array
from nengo_gaze.running.options import unit_named


def neuron_counts(network: nengo.Network) -> dict[str, int]:
    """The size of each of a model network's units that has neurons."""
    counts = {name: getattr(unit, "n_neurons", 0) for name, unit in network.units.items()}
    return {name: count for name, count in counts.items() if count}


class Anatomy:
    """A seeded network's cells, as any backend will build them."""

    def __init__(self, model: Model, network: nengo.Network) -> None:
        self._model, self._network = model, network
        self._built = nengo.builder.Model(dt=DT)
        self._cells: dict[str, pd.DataFrame] = {}
        self.counts = neuron_counts(network)

    def cells(self, unit: str) -> pd.DataFrame:
        """A row for each cell, in the order of the ensembles: cell, site, place and gain."""
        if unit not in self._cells:
            part, sites = self._network.units[unit], self._model.sites_of(unit)
            preferred = self._preferred(part)
            labels = {
                ensemble: each.label
                for each in part.networks
                if each.label in sites.parts
                for ensemble in each.all_ensembles
            }
            tables = [sites.sort(preferred[e]).assign(gain=self._tuning(e).gain) for e in preferred]
            for ensemble, table in zip(preferred, tables, strict=True):
                table["site"] = labels.get(ensemble, table["site"])
            self._cells[unit] = pd.concat(tables, ignore_index=True).reset_index(names="cell")
        return self._cells[unit]

    def aim(self, target: str, option: str) -> tuple[str, Array]:
        """The unit of ``UNIT`` or ``UNIT:SITE``, and a mask of the cells there."""
        name, _, site = (part.strip() for part in str(target).partition(":"))
        unit = unit_named(name, self.counts, option)
        if not site:
            return unit, np.ones(self.counts[unit], dtype=bool)
        try:
            return unit, self._model.sites_of(unit).select(site, self.cells(unit))
        except InputError as error:
            raise InputError(f"{option} {unit}: {error}") from None

    def dose(self, target: str, option: str) -> tuple[str, Array]:
        """As `aim`, with each cell's chance of being silenced in place of the mask."""
        (unit, mask), site = self.aim(target, option), str(target).partition(":")[2].strip()
        return unit, self._model.sites_of(unit).dose(site, self.cells(unit)) if site else mask

    def by_ensemble(self, unit: str, by_cell: Array) -> dict[nengo.Ensemble, Array]:
        """A unit's array, cut into that of each of its ensembles."""
        ensembles = self._network.units[unit].all_ensembles
        ends = np.cumsum([ensemble.n_neurons for ensemble in ensembles])
        return dict(zip(ensembles, np.split(by_cell, ends[:-1]), strict=True))

    def _tuning(self, ensemble: nengo.Ensemble) -> Any:
        built = self._built
        if not built.seeds:
            seed_network(self._network, built.seeds, built.seeded)
        if ensemble not in built.params:
            built.build(ensemble)
        return built.params[ensemble]

    def _preferred(self, unit: nengo.Network) -> dict[nengo.Ensemble, Array]:
        """For each cell, how its preferred input moves the unit's output. Interneurons have 0."""
        size = unit.output.size_out
        preferred = {each: np.zeros((each.n_neurons, size)) for each in unit.all_ensembles}
        incoming = defaultdict(list)
        for link in self._network.all_connections:
            incoming[link.post_obj].append(link)
        if unit.output in preferred:
            preferred[unit.output] += self._tuning(unit.output).encoders
            return preferred
        for link, weights in _read_outs(unit.output, np.eye(size), incoming, frozenset()):
            source = link.pre_obj
            if isinstance(source, Neurons) and source.ensemble in preferred:
                preferred[source.ensemble][link.pre_slice] += weights.T
            elif source in preferred:
                preferred[source] += self._decoded_at_best(link) @ weights.T
        return preferred

    def _decoded_at_best(self, link: nengo.Connection) -> Array:
        """What is decoded at each cell's preferred input, less that at the opposite one."""
        ensemble, tuning = link.pre_obj, self._tuning(link.pre_obj)
        headings, cell = np.unique(tuning.encoders, axis=0, return_inverse=True)
        best, worst = (_target(link, sign * ensemble.radius * headings) for sign in (1, -1))
        is_constant = np.isclose(best, worst).all(axis=1, keepdims=True)
        return np.where(is_constant, best, best - worst)[cell.ravel()]


def _target(link: nengo.Connection, points: Array) -> Array:
    if isinstance(link.function, np.ndarray):
        given = link.eval_points * (link.pre_obj.radius if link.scale_eval_points else 1)
        return link.function[np.linalg.norm(points[:, None] - given, axis=2).argmin(axis=1)]
    points = points[:, link.pre_slice]
    if link.function is None:
        return points
    return np.reshape([link.function(point) for point in points], (len(points), -1))


def _read_outs(
    node: Any, weights: Array, incoming: dict[Any, list], passed: frozenset
) -> Iterator[tuple[nengo.Connection, Array]]:
    """Each connection from neurons that reaches ``node`` through nodes that only pass it on."""
    for link in incoming[node]:
        matrix = getattr(link.transform, "init", 1.0)
        if not isinstance(matrix, np.ndarray | float):
            continue
        into = weights[:, link.post_slice]
        through = into @ matrix if np.ndim(matrix) == 2 else into * matrix
        source = link.pre_obj
        if not isinstance(source, nengo.Node):
            yield link, through
        elif source.output is None and source not in passed and through.any():
            further = np.zeros((len(weights), source.size_out))
            further[:, link.pre_slice] = through
            yield from _read_outs(source, further, incoming, passed | {node})
