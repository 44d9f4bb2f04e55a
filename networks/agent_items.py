"""Change an item's value, or stimulate the map, and watch the agent scan the items and choose."""

from nengo_gaze.gui import Plot, Slider, Stage
from nengo_gaze.models.agent.many.scene import SCENE
from nengo_gaze.models.agent.parameters import NINE_ITEMS

N_ITEMS = 9
ITEMS = range(1, N_ITEMS + 1)
VALUES = dict(zip(ITEMS, [3] + 3 * [-1, -1, -2, -1, 0, 0, -3, -2], strict=False))

model = Stage(
    "agent",
    n_items=N_ITEMS,
    params=NINE_ITEMS,
    lesion={},  # such as {"IOR": 1}
    electrode="BUILDUP:-10,9",
    most_current=100,
    sliders=[Slider(f"item_{n}_value", f"item {n} value", VALUES[n], -3, 3) for n in ITEMS[:4]],
    fixed={f"item_{n}_value": VALUES[n] for n in ITEMS[4:]},
    scene=SCENE,
    plots=[
        Plot("PRIORITY", "PRIORITY of each item", 0, 1.6),
        Plot("IOR", "IOR: inhibition of return", 0, 0.25),
        Plot("RDV", "RDV: evidence for each", -2, 1.5),
    ],
    raster="PRIORITY",
    diagram=[
        ["", "retina", ""],
        ["choice", "", "onset"],
        ["aim", "priority", "hold"],
        ["reach", "", "inhibition of return"],
        ["", "projection", ""],
        ["map", "", ""],
        ["", "", "body"],
    ],
    page=globals().get("__page__"),
)
on_step = model.on_step
