"""The colliculus's heat map and its electrode, without a simulator."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path as Polygon

from nengo_gaze.gui import Slider, Stage, scenes
from nengo_gaze.gui.controls import PULSE_MS, Electrode, Tip
from nengo_gaze.gui.task_scene import slider_label
from nengo_gaze.models.colliculus import channels, layout
from nengo_gaze.models.parts.canvas import ELECTRODE_COLOUR, SILENCED_COLOUR, Canvas
from nengo_gaze.models.parts.chart import Disc, Mark
from nengo_gaze.models.parts.scene import View

RELEASED = Path(__file__).parents[1] / "release" / "pinned" / "71279d7" / "networks"
BUILDUP = channels.SITES["BUILDUP"]


@pytest.mark.parametrize("unit", channels.SITES)
def test_each_site_lies_in_its_own_cell_alone(unit):
    chart, places = Disc(channels.SITES["VISUAL"]), channels.SITES[unit].places
    inside = [Polygon(cell).contains_points(chart.point(places)) for cell in chart.cells(places)]
    np.testing.assert_array_equal(inside, np.eye(len(places)))


def test_the_chart_is_squeezed_as_the_map_is():
    radii = Disc(channels.SITES["VISUAL"]).radius(np.hypot(*layout.PLACES.T))
    np.testing.assert_allclose(radii, layout.RINGS / (layout.N_RINGS + 0.5), atol=1e-3)


def centre_of(svg, paint):
    """Of the patches with this paint, from the fovea, with up positive."""
    fovea = np.array(re.search(r'<circle cx="(\d+)" cy="(\d+)"', svg).groups(), dtype=float)
    path = re.search(rf'<path d="([^"]*)"[^>]*{paint}', svg)[1]
    return (np.array(re.findall(r"([\d.]+),([\d.]+)", path), float).mean(axis=0) - fovea) * [1, -1]


def test_the_hill_the_tip_and_the_silenced_patch_are_where_they_belong():
    view, canvas = View(pd.Series(), None), Canvas(scenes.COLLICULUS.width)
    view.units = {"BUILDUP": 0.5 * Mark.at("BUILDUP", "10,10", BUILDUP).reached}
    view.tip = Mark.at("BUILDUP", "-10,10", BUILDUP)
    view.silenced = [Mark.at("NIGRA", "10,-10", channels.SITES["NIGRA"], 1)]
    view.silenced.append(Mark("PAUSE", np.zeros(0, bool), None, 1))
    scenes.COLLICULUS.subject(canvas, view)
    for paint, signs in {"": [1, 1], ELECTRODE_COLOUR: [-1, 1], SILENCED_COLOUR: [1, -1]}.items():
        assert np.sign(centre_of(canvas.svg(), paint)).tolist() == signs


def test_each_flip_gives_one_pulse_and_a_reset_gives_none():
    tip = Tip("BUILDUP", BUILDUP, pulse_current=70)

    def currents(slider):
        return np.array([tip((n + 1) / 1000, [0, 0, -10, 10, x]) for n, x in enumerate(slider)])

    given = currents(np.repeat([0, 0.4, 0.6, 1, 0, 1], 100))
    assert np.flatnonzero(given.any(axis=1)).tolist() == [
        start + step for start in (200, 400, 500) for step in range(PULSE_MS)
    ]
    np.testing.assert_array_equal(given[200], 70 * Mark.at("BUILDUP", "-10,10", BUILDUP).reached)
    assert not currents(np.zeros(50)).any()


def test_an_electrode_off_a_map_gives_a_pulse_and_says_what_it_does():
    electrode = Electrode("RDV:left", Mark("RDV", np.zeros(0, bool)), pulse_current=20)
    given = [electrode((n + 1) / 1000, [3, 0.42, n >= 10]) for n in range(100)]
    assert given == [3] * 10 + [23] * PULSE_MS + [3] * (90 - PULSE_MS)
    assert electrode.describe() == "Electrode in RDV:left, current 3, 40% silenced, 1 pulse"


def test_the_slider_s_silenced_patch_follows_the_tip():
    tip = Tip("BUILDUP", BUILDUP, pulse_current=70)
    tip(0.001, [0, 0, -10, 10, 0])
    assert tip.marks()[1] == []
    silenced = tip(0.002, [0, 1, 5, 0, 0]) < 0
    (patch,) = tip.marks()[1]
    assert patch.point == (5, 0)
    np.testing.assert_array_equal(patch.reached, silenced)


def test_a_stage_takes_a_preset_and_marks_its_lesions_under_a_task():
    stage = Stage(
        "colliculus",
        sliders=[Slider("gap_ms", "gap", 0, -300, 300)],
        scene=scenes.COLLICULUS,
        plots=[],
        task="antisaccade",
        preset="monkey",
        params={"saccade_base_duration": 0.03},
        lesion={"buildup:Left": 0.5, "PAUSE": 1},
    )
    model = stage.session.model
    assert model.params == model.defaults.updated(
        {**model.presets["monkey"], "saccade_base_duration": 0.03}
    )
    assert stage.is_wide
    assert [node.label for node in stage.sliders] == ["target azimuth (degrees)"]
    np.testing.assert_array_equal(stage.scene.output.lesions[0].reached, layout.VECTORS[:, 0] < 0)


@pytest.mark.slow
def test_a_released_script_is_laid_out_with_the_units_that_it_does_not_name():
    pytest.importorskip("nengo_gui")
    from nengo_gaze.gui.layout import layout as lines_of

    stage = runpy.run_path(RELEASED / "colliculus.py")["model"]
    placed = [line for line in lines_of(stage) if ".pos = " in line]
    assert len(placed) == len(stage.networks) + len(stage.nodes)


def test_a_released_layout_is_kept_and_gains_a_place_for_the_electrode():
    nengo_gui = pytest.importorskip("nengo_gui")
    from nengo_gaze.gui.page import AbsentEditor

    stage, config = runpy.run_path(RELEASED / "addm.py")["model"], nengo_gui.config.Config()
    older = [part for part in stage.parts if part is not stage.electrode]
    for part in older:
        config[part].pos = (0.25, 0.25)
    (editor := AbsentEditor()).attach(SimpleNamespace(model=stage, config=config), None, "editor")
    assert "Give a pulse" in editor.javascript()
    assert {config[part].pos for part in older} == {(0.25, 0.25)}
    assert config[stage.electrode].size == stage.places()[stage.electrode][1]


def test_a_column_s_unit_is_a_whole_word():
    assert list(map(slider_label, ["step_ms", "up_role", "ms"])) == [
        "step (milliseconds)",
        "up role",
        "ms",
    ]
