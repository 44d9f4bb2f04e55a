"""What a model says about its neurons, for those who record, stimulate or rewire them."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np
import pandas as pd

from nengo_gaze.models.parts.lifelike import Lifelike
from nengo_gaze.models.parts.sites import Sites
from nengo_gaze.process import Array


class Neurons:
    """The part of a `Model` that describes its units.

    Attributes
    ----------
    signals : mapping
        For each thing that can be recorded, a label with its unit for each dimension.
    areas : mapping
        The brain area of each unit to which the paper assigns one.
    sites : mapping
        The `Sites` of each unit for which those that follow from its `signals` will not do.
    lifelike : Lifelike
        The rates and numbers of its cells under lifelike firing.
    positions : mapping
        For ``"eye"`` and ``"hand"``, the signal that begins with its position, and in what unit.
    scale : float
        How many times its usual range the network represents; see `scales`.
    equation_connections : sequence of str
        The connections, as ``"PRE:POST"``, that the equations can scale as the network does.
    connection_factors : mapping
        The factor on each connection that this run scales. The equations read it.
    """

    signals: ClassVar[Mapping[str, Sequence[str]]] = {}
    areas: ClassVar[Mapping[str, str]] = {}
    sites: ClassVar[Mapping[str, Sites]] = {}
    lifelike: ClassVar[Lifelike] = Lifelike()
    positions: ClassVar[Mapping[str, tuple[str, str]]] = {}
    equation_connections: ClassVar[Sequence[str]] = ()

    scale: float = 1.0
    connection_factors: Mapping[str, float] = {}

    def sites_of(self, unit: str) -> Sites:
        """Where in a unit an electrode or a lesion can be aimed."""
        return self.sites.get(unit) or Sites.of_labels(self.signals[unit])

    def scales(self, rows: pd.DataFrame) -> Array:
        """The `scale` that each row needs, if the inputs have no fixed range.

        A network is built for each distinct scale, so give few, such as powers of two.
        Choosing by row, and not by table, keeps a trial independent of the other rows.
        """
        return np.ones(len(rows))
