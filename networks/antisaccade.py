"""Speed up the reactive input, and see errors appear and be corrected."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "antisaccade",
    params={},  # such as {"crossed_weights": 0}
    lesion={},  # such as {"FIXATION": 1}
    electrode="FIXATION",
    sliders=[
        Slider("reactive_slope", "reactive input's slope", 0.2, 0, 1.5),
        Slider("planned_slope", "planned input's slope", 0.65, 0.2, 1.5),
        Slider("stimulus_side", "flash: left 0, right 1", 1, 0, 1),
        Slider("task", "look away 0, toward 1", 0, 0, 1),
    ],
    scene=scenes.ANTISACCADE,
    plots=[
        Plot("RELAY", "Inputs from LIP and FEF", 0, 150),
        Plot("FIXATION", "FIXATION (Hz)", 0, 600),
        Plot("BUILDUP", "BUILDUP at the targets (Hz)", 0, 600, dimensions=[5, 12]),
    ],
    raster="FIXATION",
    diagram=[
        ["reactive", "planned", "look away"],
        ["LIP", "FEF", "RULE"],
        ["", "RELAY", "fixation"],
        ["collicular map"],
        ["GATE", "", ""],
        ["BRAKE", "", ""],
        ["burst layer"],
    ],
    page=globals().get("__page__"),
)
on_step = model.on_step
