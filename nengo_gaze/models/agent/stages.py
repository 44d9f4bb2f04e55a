"""The agent's own arrangements of the other models' units."""

from typing import Any

import nengo
import numpy as np

from nengo_gaze.models.action_fields import layout
from nengo_gaze.models.action_fields.populations.fields import FieldNetwork
from nengo_gaze.models.agent import links
from nengo_gaze.models.agent.channels import n_targets
from nengo_gaze.models.agent.parameters import REACH
from nengo_gaze.models.audiovisual.parameters import MAX_DISPARITY
from nengo_gaze.models.audiovisual.populations.perception import Distance, Similarity
from nengo_gaze.models.choices.columns import SIDES
from nengo_gaze.units import Accumulator, Gate, Limiter, Threshold, Veto
from nengo_gaze.units.parts import link

_GOAL_RADII, _GOAL_NEURONS = (100.0, 60.0), (300, 150)


class Orienting(nengo.Network):
    """SIM: for each item, how likely it is that the sound comes from it; 0 in silence.

    It is the audiovisual model's comparison, once for each item. Both stay in view, so it
    needs none of that model's memories.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        p = links.ORIENTING
        with self:
            self.places = nengo.Node(size_in=4, label="places")
            self.sound_place = nengo.Node(size_in=2, label="sound place")
            self.sounding = nengo.Node(size_in=1, label="sounding")
            self.clear = nengo.Node(size_in=1, label="clear")
            self.output = nengo.Node(size_in=2, label="output")
            for index, side in enumerate(SIDES):
                distance = Distance(p, label=f"{side} DIST")
                disparity = Accumulator(
                    MAX_DISPARITY, 200, p.disparity_gain, nonnegative=True, label=f"{side} DISP"
                )
                similarity = Similarity(p, label=f"{side} SIM")
                link(self.places[2 * index : 2 * index + 2], distance.places[:2])
                link(self.sound_place, distance.places[2:])
                link(self.sounding, distance.present, [[1], [1]])
                link(self.sounding, distance.n_ready, 2)
                link(self.sounding, similarity.n_ready, 2)
                link(distance.output, disparity.input)
                link(self.clear, disparity.clear)
                nengo.Connection(disparity.output, similarity.input, synapse=links.SYNAPSE)
                link(similarity.output, self.output[index])


class Onset(nengo.Network):
    """ONSET: for each item, how far its ``input`` has just risen. It fades as the input stays."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        with self:
            self.input = nengo.Node(size_in=2, label="input")
            self.output = nengo.Node(size_in=2, label="output")
            rise = nengo.Node(size_in=2, label="rise")
            link(self.input, rise)
            nengo.Connection(self.input, rise, transform=-1, synapse=links.ONSET_TIME)
            for index, side in enumerate(SIDES):
                cells = Limiter(label=side)
                link(rise[index], cells.input)
                link(cells.output, self.output[index])


class Wish(nengo.Network):
    """WISH: 1 for the side that the gaze pair favours, unless ``blocked`` says 1 for it.

    ``idle`` is 1 for a side with no wish, and exactly 0 otherwise.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        with self:
            self.input, self.blocked, self.output, self.idle = (
                nengo.Node(size_in=2, label=name) for name in ("input", "blocked", "output", "idle")
            )
            for index, side in enumerate(SIDES):
                wish = Threshold(links.WISH_LEVEL, links.WISH_SLOPE, label=side)
                link(self.input[index], wish.input)
                link(self.blocked[index], wish.input, -links.WISH_BLOCK)
                link(wish.output, self.output[index])
                idle = Veto(label=f"not {side}")
                nengo.Connection(wish.output, idle.input, synapse=links.SYNAPSE)
                link(idle.output, self.idle[index])


class Goal(nengo.Network):
    """GOAL: the retinal place of the item whose ``control`` is on."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        with self:
            self.places = nengo.Node(size_in=4, label="places")
            self.control = nengo.Node(size_in=2, label="control")
            self.output = nengo.Node(size_in=2, label="output")
            for index, side in enumerate(SIDES):
                gate = Gate(_GOAL_RADII, _GOAL_NEURONS, label=side)
                link(self.places[2 * index : 2 * index + 2], gate.input)
                link(self.control[index], gate.control)
                link(gate.output, self.output)


class Reach(FieldNetwork):
    """The hand of the action fields, with every item as a target. ``hold`` keeps it still.

    For each item, ``shown`` is 1 while it is there, ``desire`` is its value to the hand, and
    ``places`` has its x and y in centimetres.
    """

    def __init__(self, n_items: int, **kwargs: Any) -> None:
        super().__init__(REACH, **kwargs)
        with self:
            self.shown = nengo.Node(size_in=n_items, label="shown")
            self.places = nengo.Node(size_in=2 * n_items, label="places")
            self.desire = nengo.Node(size_in=n_items, label="desire")
            self.hold = nengo.Node(size_in=1, label="hold")
            self.output = nengo.Node(size_in=layout.POSE.size, label="output")
            size = layout.TARGET.size
            scene = nengo.Node(size_in=n_targets(n_items) * size, label="targets")
            self._add_targets(scene, n_targets(n_items))
            self._add_effector("hand", self.output)
            parts = {"shown": self.shown, "x": self.places[::2], "y": self.places[1::2]}
            for name, source in (parts | {"value": self.desire}).items():
                # A list, since Nengo's optimizer joins slices with a step as if they had none.
                link(source, scene[list(range(layout.TARGET.at(name, 0), n_items * size, size))])
            holding = np.full((layout.N_SITES, 1), -links.HOLD_STRENGTH)
            link(self.hold, self.units["HAND_MOTOR"].input, holding)
