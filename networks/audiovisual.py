"""Pull the sound away from the light, and see one source become two."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "audiovisual",
    params={},  # such as {"threshold": 0.3}
    lesion={},  # such as {"DISP": 1}
    electrode="DISP",
    sliders=[
        Slider("visual_azimuth_deg", "light (degrees)", 10, -45, 45),
        Slider("auditory_azimuth_deg", "sound (degrees)", 14, -45, 45),
        Slider("auditory_elevation_deg", "sound up (degrees)", 0, -45, 45),
        Slider("visual_reliability", "light reliability", 0.5, 0, 1),
        Slider("auditory_reliability", "sound reliability", 0.4, 0, 1),
        Slider("auditory_onset_ms", "sound onset (ms)", 200, 0, 500),
    ],
    scene=scenes.AUDIOVISUAL,
    plots=[
        Plot("DV", "DV: saliency of each plan", 0, 1),
        Plot("BG", "BG: the released plan", 0, 1.2),
        Plot("CA", "CA: confidence, GO at 0.2", 0, 0.5),
    ],
    raster="DISP",
    diagram=[
        ["M_V", "", "", "", "M_A"],
        ["DIST"],
        ["DISP"],
        ["SIM"],
        ["PL_V", "", "PL_AV", "", "PL_A"],
        ["DV", "", ""],
        ["", "", "DR"],
        ["", "", "BG"],
        ["CI", "", ""],
        ["CA", "", ""],
        ["EX_V", "", "EX_AV", "", "EX_A"],
        ["WIN"],
        ["GO", "", ""],
        ["GOAL"],
        ["Eye and head", "", ""],
    ],
    page=globals().get("__page__"),
)
on_step = model.on_step
