"""What goes into the network and comes out of it, for so many items."""

from nengo_gaze.models.choices.items.columns import labels
from nengo_gaze.process import Channels


def stimulus(count: int) -> Channels:
    """``present`` and ``gaze`` are 1 or 0 for each item, and ``noise`` is white."""
    return Channels(present=count, values=count, gaze=count, noise=count)


def signals(count: int) -> dict[str, list[str]]:
    """Each unit's labels."""
    items = labels(count)
    of_items = dict.fromkeys(("GAZE", "SEEN", "DRIFT", "RDV"), items)
    return of_items | {"URGENCY": ["fall of the barrier"], "CHOICE": items}
