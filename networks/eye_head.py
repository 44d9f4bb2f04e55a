"""Move the target, and see how eye and head share the turn. The body has no neurons."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "eye-head",
    params={},  # such as {"head_share_horizontal": 0.2}
    sliders=[
        Slider("target_azimuth_deg", "target azimuth (degrees)", 40, -70, 70),
        Slider("target_elevation_deg", "target elevation (degrees)", 20, -60, 60),
        Slider("initial_head_azimuth_deg", "head starts at (degrees)", 0, -40, 40),
        Slider("initial_eye_azimuth_deg", "eye starts at (degrees)", 0, -30, 30),
    ],
    scene=scenes.EYE_HEAD,
    plots=[
        Plot("BODY", "Azimuth (deg)", -70, 70, dimensions=[0, 2, 4]),
        Plot("BODY", "Elevation (deg)", -60, 60, dimensions=[1, 3, 5]),
        Plot("BODY", "Torsion (deg)", -15, 15, dimensions=[8, 7, 6]),
    ],
    diagram=[["BODY"]],
    page=globals().get("__page__"),
)
on_step = model.on_step
