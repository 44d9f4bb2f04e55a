"""The GUI's scripts without a browser."""

import runpy
from pathlib import Path

import nengo
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import nengo_gaze
from nengo_gaze.gui import Plot, Slider, Stage, scenes
from nengo_gaze.gui.diagram import Arrow, arrows, clashes
from nengo_gaze.gui.server import script_name, task_script
from nengo_gaze.gui.task_scene import TaskScene, slider_ranges
from nengo_gaze.models import _BUILT_IN, find_model
from nengo_gaze.models.eye_head.equations import POSE
from nengo_gaze.models.parts.canvas import Canvas
from nengo_gaze.models.parts.scene import View

NETWORKS = Path(__file__).parents[2] / "networks"
OUTPUTS = {
    *("BODY", "CHOICE", "EYE", "Eye and head", "HAND"),
    *("burst layer", "commit", "reach"),
}
"""The only parts at which a diagram may end."""


def play(stage, simulator, n_trials):
    """The outcome of each trial, and the simulator's time at the end."""
    outcomes = []
    with simulator(stage, progress_bar=False) as sim:
        while len(outcomes) < n_trials:
            sim.step()
            if stage.session.is_over:
                outcomes.append(stage.session.outcome)
            stage.on_step(sim)
        return pd.DataFrame(outcomes), sim.time


@pytest.mark.parametrize("simulator", [nengo.Simulator, nengo_gaze.Simulator])
def test_trials_repeat_and_match_those_of_a_table(simulator):
    stage = runpy.run_path(NETWORKS / "antisaccade.py")["model"]
    row = pd.DataFrame({slider.column: [slider.start] for slider in stage.sliders.values()})
    expected = nengo_gaze.simulate("antisaccade", row.assign(stimulus_side="right", task="anti"))
    outcomes, time = play(stage, simulator, 2)
    np.testing.assert_allclose(outcomes["rt_ms"], expected.trials["rt_ms"][0], atol=4)
    assert time == pytest.approx(2 * stage.session.steps / 1000, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("simulator", [nengo.Simulator, nengo_gaze.Simulator])
def test_the_controls_act_as_an_electrode_and_a_lesion_do(simulator):
    def time(current, share):
        stage = runpy.run_path(NETWORKS / "antisaccade.py")["model"]
        for node, value in zip(stage.controls, (current, share, 0), strict=True):
            node.output = value
        row = {slider.column: [slider.start] for slider in stage.sliders.values()}
        return play(stage, simulator, 1)[0]["rt_ms"][0], pd.DataFrame(row)

    for current, share in ((10, 0), (10, 1)):
        shown, row = time(current, share)
        expected = nengo_gaze.simulate(
            "antisaccade",
            row.assign(stimulus_side="right", task="anti", tip_current=current, tip_onset_ms=-999),
            electrode={"tip": "FIXATION"},
            lesion={"FIXATION": share},
        )
        assert shown == pytest.approx(expected.trials["rt_ms"][0], abs=4)


def test_values_that_the_model_refuses_are_named_in_the_scene():
    stage = Stage(
        "eye-head",
        sliders=[Slider("target_azimuth_deg", "target", 20, -400, 400)],
        fixed={"target_elevation_deg": 0},
        scene=scenes.EYE_HEAD,
        plots=[Plot("BODY", "gaze", -90, 90, [0])],
    )
    next(iter(stage.sliders)).output = lambda t: 20 if t < 0.1 else 400
    outcomes, _ = play(stage, nengo_gaze.Simulator, 2)
    np.testing.assert_allclose(outcomes["gaze_azimuth_deg"], 20, atol=1e-6)
    assert "Not run: " in stage.scene.output._nengo_html_
    assert "400" in stage.session.problem


def test_a_new_simulator_starts_from_the_first_trial():
    stage = runpy.run_path(NETWORKS / "eye_head.py")["model"]
    play(stage, nengo_gaze.Simulator, 2)
    with nengo_gaze.Simulator(stage, progress_bar=False) as simulator:
        simulator.run_steps(2)
    assert "Trial 1," in stage.scene.output._nengo_html_
    assert "Last" not in stage.scene.output._nengo_html_


def test_arrows_pass_through_hidden_nodes_channel_by_channel():
    with nengo.Network() as circuit:
        a, b, c, d, relay, reset = (nengo.Node(size_in=2) for _ in range(6))
        reset.label = "clear"
        for source, target in [(a[0], relay[0]), (b[0], relay[1]), (a, reset), (reset, d)]:
            nengo.Connection(source, target)
        nengo.Connection(relay, c, transform=[[1, 0], [0, 0]])
        nengo.Connection(relay[1], d[0])
    assert set(arrows(circuit, [a, b, c, d])) == {(a, c), (b, d)}


@pytest.mark.parametrize("simulator", [nengo.Simulator, nengo_gaze.Simulator])
def test_an_arrow_carries_nothing(simulator):
    with nengo.Network() as network:
        source, target = nengo.Node(1), nengo.Node(size_in=1)
        nengo.Connection(source, target, transform=2, synapse=None)
        Arrow(source, target)
        probe = nengo.Probe(target)
    with simulator(network, progress_bar=False) as sim:
        sim.run_steps(3)
    assert (sim.data[probe] == 2).all()


def test_gaze_is_held_inside_its_frame():
    with (canvas := Canvas()).frame(10, 20, 100, 50):
        canvas.line([50, 900], [30, -900])
        canvas.circle(900, -900, 5, "blue")
    assert 'points="50,30 110,20"' in canvas.svg()
    assert 'cx="105" cy="25"' in canvas.svg()


def test_text_stays_text_in_a_scene():
    canvas = Canvas()
    canvas.captions("<b>", "a & b")
    assert "&lt;b&gt;" in canvas.svg()


@pytest.mark.parametrize("model", [*_BUILT_IN, "agent-items"])
def test_no_line_of_a_layout_is_dropped_and_nothing_overlaps(model):
    nengo_gui = pytest.importorskip("nengo_gui")
    script = NETWORKS / script_name(model)
    names = runpy.run_path(script)
    stage, config = names["model"], nengo_gui.config.Config()
    names |= {"nengo_gui": nengo_gui, "_viz_config": config}
    for line in Path(f"{script}.cfg").read_text("utf-8").splitlines():
        exec(line, names)  # as the GUI does, but without hiding failures

    shown = [each for name, each in names.items() if name.removeprefix("_viz_").isdigit()]
    targets = [each.obj if hasattr(each, "obj") else each.node for each in shown]
    assert {*stage.sliders, *stage.controls, *stage.plots, stage.scene} <= set(targets)
    assert (len(stage.controls) >= 3) == (stage.n_neurons > 0)
    boxes = [(c.x, c.y, c.width, c.height) for c in map(config.__getitem__, shown)]
    parts = [*stage.networks, *stage.ensembles, *stage.nodes]
    boxes = np.array(boxes + [config[part].pos + config[part].size for part in parts])
    centres, halves = boxes[:, None, :2], boxes[:, None, 2:]
    apart = np.abs(centres - centres.swapaxes(0, 1)) >= halves + halves.swapaxes(0, 1)
    assert (apart.any(axis=2) | np.eye(len(boxes), dtype=bool)).all()
    assert (np.abs(centres - 0.5) + halves <= 0.5).all()

    ends = np.array([[parts.index(part) for part in pair] for pair in stage.arrows])
    assert clashes(boxes[len(shown) :, :2], 1.3 * boxes[len(shown) :, 2:], ends) == 0
    fed, feeding = ({parts[index].label for index in column} for column in ends.T[::-1])
    assert {part.label for part in parts} - fed <= {"experiment", "electrode"}
    assert {part.label for part in parts} - feeding <= OUTPUTS
    assert ("electrode" in feeding) == (stage.n_neurons > 0)


@pytest.mark.slow
def test_a_script_for_a_task_plays_its_trials(tmp_path, monkeypatch):
    pytest.importorskip("nengo_gui")
    monkeypatch.chdir(tmp_path)
    script = task_script("colliculus", nengo_gaze.tasks.distractor, tmp_path, "monkey")
    stage = runpy.run_path(script)["model"]
    row = pd.DataFrame({slider.column: [slider.start] for slider in stage.sliders.values()})
    assert list(row) == ["target_azimuth_deg", "distractor_azimuth_deg"]
    expected = nengo_gaze.simulate("colliculus", row, task="distractor", preset="monkey")
    assert stage.session.model.params == expected.model.params
    shown = play(stage, nengo_gaze.Simulator, 1)[0]["rt_ms"][0]
    assert shown == pytest.approx(expected.trials["rt_ms"][0], abs=6)
    for words in (">distractor<", ">The map", "Last: a saccade"):
        assert words in stage.scene.output._nengo_html_
    with pytest.raises(nengo_gaze.InputError, match="holds another task"):
        task_script("colliculus", nengo_gaze.tasks.search, tmp_path, "monkey")


def test_a_task_s_scene_shows_its_picture_while_it_is_on(tmp_path):
    Image.new("RGB", (40, 30), "red").save(tmp_path / "red.png")
    task = nengo_gaze.Task(nengo_gaze.Picture("scene", "file", "width", off_ms=200))
    assert list(slider_ranges(task)) == ["width"]
    model = find_model("colliculus")().with_task(task)
    scene, shown = TaskScene(model, scenes.COLLICULUS).scene(), []
    view = View(pd.Series({"file": str(tmp_path / "red.png"), "width": 20}), model.params)
    view.world, view.output = np.zeros(model.world().default_size_out), np.zeros(POSE.size)
    for view.time_ms in (-20, 100, 220):
        scene.draw(canvas := Canvas(), view)
        shown.append('width="254" height="190" preserveAspectRatio' in canvas.svg())
    assert shown == [False, True, False]
    assert "Roles" not in canvas.svg()


def test_a_scene_says_what_the_numbers_on_a_role_s_slider_mean():
    model = find_model("colliculus")().with_task(nengo_gaze.Task(nengo_gaze.Light("a", "role")))
    view = View(pd.Series({"role": 1.0}), model.params)
    view.world, view.output = np.zeros(model.world().default_size_out), np.zeros(POSE.size)
    TaskScene(model, scenes.COLLICULUS).scene().draw(canvas := Canvas(), view)
    assert "0 look, 1 ignore, 2 away, 3 hold" in canvas.svg()


def test_the_network_is_built_for_the_values_that_the_sliders_start_at():
    sliders = [Slider("left_value", "left", 100, 0, 9000), Slider("right_value", "right", 0, 0, 9)]
    scene = runpy.run_path(NETWORKS / "addm.py")["model"].scene.output._scene
    session = Stage("addm", sliders=sliders, scene=scene, plots=[]).session
    for left, is_refused in ((100, False), (1, False), (9000, True)):
        session.begin(np.array([left, 0.0]))
        assert ("beyond" in session.problem) == is_refused
    assert session.model.scale > 1
