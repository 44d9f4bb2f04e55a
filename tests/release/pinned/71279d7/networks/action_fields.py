"""Make one target worth more, or bring it nearer, and see the fields choose while moving."""

from nengo_gaze.gui import Plot, Slider, Stage, scenes

model = Stage(
    "action-fields",
    params={},
    lesion={},  # such as {"HAND_MOTOR_LEFT": 1}
    electrode="HAND_MOTOR:left",
    sliders=[
        Slider("target_1_azimuth_deg", "1 at °", -35, -80, 80),
        Slider("target_1_reward", "reward 1", 3, 0, 4),
        Slider("target_1_distance_cm", "1 at cm", 40, 15, 45),
        Slider("target_2_azimuth_deg", "2 at °", 30, -80, 80),
        Slider("cue", "cue", 1, 0, 2),  # 0 is the eye, 1 the hand and 2 a free choice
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
        ["EYE_GAIN", "VALUE", "HAND_GAIN"],
        ["EYE_SPATIAL", "EYE_REWARD", "CUE", "HAND_REWARD", "HAND_SPATIAL"],
        ["EYE_COST", "", "", "", "HAND_COST"],
        ["EYE_MOTOR", "", "HAND_MOTOR"],
        ["eye total", "hand total"],
        ["EYE_ONSET", "EYE_PLAN", "", "HAND_PLAN", "HAND_ONSET"],
        ["eye controllers", "", "", "", "hand controllers"],
        ["EYE", "", "HAND"],
    ],
    page=globals().get("__page__"),
)
on_step = model.on_step
