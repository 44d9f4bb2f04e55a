"""Move the sound to draw the first look, or change a value, and watch it look, choose and reach."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "agent",
    params={},  # such as {"feedback": 0}
    lesion={},  # such as {"SIM": 1}
    electrode="WHERE:left",
    sliders=[
        Slider("left_value", "left value", 9, 0, 10),
        Slider("right_value", "right value", 3, 0, 10),
        Slider("left_azimuth_deg", "left (degrees)", -25, -45, -10),
        Slider("right_azimuth_deg", "right (degrees)", 25, 10, 45),
        Slider("auditory_azimuth_deg", "sound (degrees)", 25, -45, 45),
    ],
    scene=scenes.AGENT,
    plots=[
        Plot("SIM", "SIM: the sound's item", 0, 1.2),
        Plot("WHERE", "WHERE to look", -1.2, 1.2),
        Plot("RDV", "RDV: evidence for left", -1.6, 1.6),
    ],
    raster="WHERE",
    diagram=[
        ["", "retina", ""],
        ["choice", "", "orienting"],
        ["", "onset", "where next"],
        ["hold", "", "wish"],
        ["reach", "", "colliculus"],
        ["", "goal", ""],
        ["", "", "body"],
    ],
    page=globals().get("__page__"),
)
on_step = model.on_step
