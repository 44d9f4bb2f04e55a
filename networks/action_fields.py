"""Make one target worth more, or bring it nearer, and see the fields choose while moving."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "action-fields",
    params={},
    lesion={},  # such as {"HAND_MOTOR_LEFT": 1}
    electrode="HAND_MOTOR:left",
    sliders=[
        Slider("target_1_azimuth_deg", "target 1 (degrees)", -35, -80, 80),
        Slider("target_1_reward", "target 1 reward", 3, 0, 4),
        Slider("target_1_distance_cm", "target 1 (cm away)", 40, 15, 45),
        Slider("target_2_azimuth_deg", "target 2 (degrees)", 30, -80, 80),
        Slider("cue", "eye 0, hand 1, free 2", 1, 0, 2),
    ],
    scene=scenes.ACTION_FIELDS,
    plots=[
        Plot("CUE", "CUE", 0, 1.2),
        Plot("EYE", "Eye (cm)", -45, 50),
        Plot("HAND", "Hand (cm)", -45, 50),
    ],
    watched=["EYE_PLAN", "HAND_PLAN"],
    raster="CUE",
    diagram=[
        ["eye controllers", "VALUE", "hand controllers"],
        ["EYE", "EYE_GAIN", "HAND_GAIN", "HAND"],
        ["EYE_SPATIAL", "EYE_COST", "EYE_REWARD", "HAND_REWARD", "HAND_COST", "HAND_SPATIAL"],
        ["CUE"],
        ["EYE_MOTOR", "", "HAND_MOTOR"],
        ["EYE_ONSET", "", "", "", "HAND_ONSET"],
    ],
    page=globals().get("__page__"),
)
on_step = model.on_step
