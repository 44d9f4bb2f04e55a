"""The same small population for each of several items."""

from typing import Any, Self

import nengo
import numpy as np

from nengo_gaze.units.parts import PRECISE, RECTIFYING, inhibit, link
from nengo_gaze.units.switches.gate import INTERNEURONS, STRENGTH, VETO_DECODING
from nengo_gaze.units.twins import inherited_seed


class Bank(nengo.Network):
    """Passes each dimension through an ensemble of its own.

    All the ensembles have the same tuning curves, so that decoding errors favour no item.

    Parameters
    ----------
    size, n_neurons : int
        The number of ensembles, and the neurons in each.
    decoding : dict, optional
        Arguments for the connection from each ensemble, such as a ``function``.
    label : str
        The network's name in the GUI.
    dimensions : int
        The dimensions of each ensemble. ``input`` has the first ensemble's dimensions, then the
        second's, and so on.
    **tuning
        Passed to each `nengo.Ensemble`.

    Attributes
    ----------
    input, output : Node

    Examples
    --------
    Three values, of which the negative one is cut off.

    >>> import nengo
    >>> from nengo_gaze.units import Bank
    >>> with nengo.Network(seed=0) as model:
    ...     bank = Bank.rectifying(3, n_neurons=50, radius=1, label="items")
    ...     _ = nengo.Connection(nengo.Node([0.8, -0.5, 0.3]), bank.input, synapse=None)
    ...     probe = nengo.Probe(bank.output, synapse=0.01)
    >>> with nengo.Simulator(model, progress_bar=False) as sim:
    ...     sim.run(0.1)
    >>> sim.data[probe][-50:].mean(axis=0).round(1)
    array([0.8, 0. , 0.3])
    """

    def __init__(
        self,
        size: int,
        n_neurons: int,
        decoding: dict[str, Any] | None = None,
        label: str = "Bank",
        dimensions: int = 1,
        **tuning: Any,
    ) -> None:
        super().__init__(label=label)
        with self:
            seed, decoding = (
                inherited_seed(),
                {"solver": PRECISE, "synapse": None} | (decoding or {}),
            )
            # A function gives one number, and without one every dimension is passed on.
            decoded = 1 if "function" in decoding else dimensions
            self.input = nengo.Node(size_in=size * dimensions, label="input")
            self.output = nengo.Node(size_in=size * decoded, label="output")
            for item in range(size):
                name = f"item {item + 1}"
                cells = nengo.Ensemble(n_neurons, dimensions, seed=seed, label=name, **tuning)
                link(self.input[item * dimensions : (item + 1) * dimensions], cells)
                own = self.output[item * decoded : (item + 1) * decoded]
                nengo.Connection(cells, own, seed=seed, **decoding)

    @classmethod
    def rectifying(cls, size: int, n_neurons: int, radius: float, label: str) -> Self:
        """Make a bank for values from 0 to ``radius``, which is silent at zero and below."""
        return cls(size, n_neurons, label=label, radius=radius, **RECTIFYING)

    @classmethod
    def of_vetoes(cls, size: int, label: str) -> Self:
        """Make a bank in which each ensemble acts as a `Veto`: it gives 1 for inputs below 0.5."""
        bank = cls(size, 15, VETO_DECODING, label, **INTERNEURONS)
        with bank:
            link(nengo.Node(np.full(size, -0.5), label="bias"), bank.input)
        return bank

    def silenced_by(self, source: nengo.Node, strength: float = STRENGTH) -> None:
        """Inhibit each ensemble by its own dimension of a node. A 1-D node inhibits them all."""
        for item, cells in enumerate(self.ensembles):
            inhibit(source[item % source.size_out], [cells], strength)


def summed(source: nengo.Node, label: str = "sum") -> nengo.Node:
    """A node with the sum of another's dimensions. Through it, all reach all at a linear cost."""
    total = nengo.Node(size_in=1, label=label)
    link(source, total, np.ones((1, source.size_out)))
    return total


def to_each(size: int, weight: float = 1.0) -> np.ndarray:
    """The transform from one number to every dimension."""
    return np.full((size, 1), weight)
