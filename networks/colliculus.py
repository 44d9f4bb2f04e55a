"""Place the target and watch the hill, or move the electrode's tip and give one pulse."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "colliculus",
    params={},  # such as {"saccade_gain": 0.7}
    lesion={},  # such as {"FIXATION": 1} or {"BUILDUP:20,10": 1}
    electrode="BUILDUP:-10,10",
    most_current=100,
    sliders=[
        Slider("target_azimuth_deg", "target azimuth (degrees)", 20, -30, 30),
        Slider("target_elevation_deg", "target elevation (degrees)", 10, -30, 30),
        Slider("target_intensity", "target intensity", 1, 0, 2),
        Slider("gap_ms", "gap (milliseconds)", 0, -300, 300),
    ],
    scene=scenes.COLLICULUS,
    plots=[
        Plot("BODY", "Gaze (degrees)", -40, 40, dimensions=[0, 1]),
        Plot("PAUSE", "PAUSE", 0, 2.5),
        Plot("RESET", "RESET", 0, 1.2),
    ],
    watched=["FIXATION", "BUILDUP", "BURST"],
    raster="FIXATION",
    diagram=[
        ["retina"],
        ["VISUAL", "", "IOR"],
        ["", "", "remapping"],
        ["", "FRONTAL", ""],
        ["NIGRA", "", ""],
        ["map"],
        ["", "", "body"],
    ],
    page=globals().get("__page__"),
)
on_step = model.on_step
