"""Change what each side is worth, and see gaze and decision pull each other along."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "closed-loop",
    params={},  # such as {"open_loop": True}
    lesion={},  # such as {"gaze": 1}
    electrode="decision:left",
    sliders=[
        Slider("left_value", "left value", 9, 0, 15),
        Slider("right_value", "right value", 7, 0, 15),
        Slider("duration_ms", "duration (ms)", 1000, 200, 3000),
    ],
    scene=scenes.CLOSED_LOOP,
    plots=[
        Plot("decision", "Decision pair", 0, 20),
        Plot("bias", "Share of gaze", 0, 1),
        Plot("sampling", "Value as sampled by gaze", 0, 15),
    ],
    raster="decision",
    diagram=[
        ["sampling", "", ""],
        ["", "", "bias"],
        ["decision", "", ""],
        ["", "", "gaze"],
        ["shunt", "", "commit"],
    ],
    page=globals().get("__page__"),
)
on_step = model.on_step
