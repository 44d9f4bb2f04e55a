"""Give both items one value, and see the evidence follow the eyes."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "addm",
    params={},  # such as {"unfixated_discount": 1}
    lesion={},  # such as {"DRIFT": 1}
    electrode="RDV:left",
    sliders=[
        Slider("left_value", "left value", 8, 0, 10),
        Slider("right_value", "right value", 4, 0, 10),
    ],
    scene=scenes.ADDM,
    plots=[
        Plot("DRIFT", "DRIFT toward left (1/s)", -2.5, 2.5),
        Plot("RDV", "RDV: evidence for left", -1.2, 1.2),
        Plot("CHOICE", "CHOICE", 0, 1.2),
    ],
    raster="RDV",
    diagram=[["gaze", "values", "noise"], ["DRIFT", ""], ["RDV"], ["CHOICE"]],
    page=globals().get("__page__"),
)
on_step = model.on_step
