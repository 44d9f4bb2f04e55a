"""Models in tasks that are not their papers'."""

import json

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import (
    Colliculus,
    Expectation,
    InputError,
    Light,
    Result,
    Sound,
    Task,
    check,
    fit,
    simulate,
    tasks,
)
from nengo_gaze.models import find_model

STEADY = {"ramp_spread": 0}
STOPS = pd.DataFrame({"target_azimuth_deg": 10, "ssd_ms": [np.nan, 0, 300]})
PLACES = [(10, 0), (10, 10), (-5, 0)]
IN_TURN = Task(
    *(Light(f"t{n}", "look", *place, 400 * n, 400 * (n + 1)) for n, place in enumerate(PLACES)),
    end_ms=1200,
)


def run(model, table=None, **options):
    return simulate(model, table, backend="equations", **options)


@pytest.mark.parametrize("backend", ["equations", pytest.param("fast", marks=pytest.mark.slow)])
def test_three_targets_in_turn_give_three_saccades(backend):
    result = simulate("colliculus", task=IN_TURN, backend=backend, network_seed=31)
    saccades = result.saccades
    assert saccades["saccade"].tolist() == [1, 2, 3]
    np.testing.assert_allclose(saccades[["end_azimuth_deg", "end_elevation_deg"]], PLACES, atol=1.5)
    assert (saccades["onset_ms"] // 400).tolist() == [0, 1, 2]
    assert result.fixations["fixated"].tolist() == ["t0", "t1", "t2"]


def test_only_an_early_stop_signal_stops_the_saccade():
    trials = run("colliculus", STOPS, task="stop-signal", params=STEADY).trials
    assert trials["rt_ms"].notna().tolist() == [True, False, True]


def test_a_file_gives_the_same_trials_and_the_result_keeps_the_task(cli):
    STOPS.to_csv("t.csv", index=False)
    tasks.stop_signal.save("t.toml")
    line = "run colliculus t.csv --task t.toml --backend equations --trace --out r"
    assert cli(*line.split())[0] == 0
    stored, made = Result.load("r"), run("colliculus", STOPS, task=tasks.stop_signal, trace=True)
    assert stored.task == tasks.stop_signal
    assert stored.saccades["trial"].tolist() == [0, 2]
    for name in ("saccades", "fixations", "gaze"):
        pd.testing.assert_frame_equal(getattr(stored, name), getattr(made, name))
    assert len(stored.plot().axes) == 2
    assert "ssd_ms" in cli("check", "colliculus", "t.csv", "--task", "stop-signal")[1]


def test_a_row_of_empty_entries_is_a_trial():
    task = Task(Light("target", "look", 10), Light("stop", "hold", on_ms="ssd_ms"))
    table = pd.DataFrame({"trial": [1, 2], "ssd_ms": [np.nan, 0]})
    assert len(check("colliculus", table, task=task).trials) == 2
    assert run("colliculus", table, task=task).trials["n_saccades"].tolist() == [1, 0]


def test_a_role_can_come_from_a_column():
    places = {"right": (10, 0), "up": (0, 10), "left": (-10, 0), "down": (0, -10)}
    table = pd.DataFrame(
        np.where(np.eye(4), "look", "ignore"), columns=[f"{p}_role" for p in places]
    )
    ends = run("colliculus", table, task="search").trials[
        ["gaze_azimuth_deg", "gaze_elevation_deg"]
    ]
    np.testing.assert_allclose(ends, list(places.values()), atol=1.5)


def test_similarity_lets_a_distractor_win():
    task = Task(Light("t", "look", 10, intensity=0.7), Light("d", "ignore", -10, similarity="s"))
    trials = run("colliculus", pd.DataFrame({"s": [0, 1]}), task=task).trials
    assert np.sign(trials["saccade_azimuth_deg"]).tolist() == [1, -1]


@pytest.mark.parametrize("backend", ["equations", "fast"])
def test_a_display_can_follow_the_eye(backend):
    task = Task(
        Light("first", "look", 10, on_ms="on_ms", off_ms=450),
        Light("second", "look", 10, 10, on_ms=400, since="saccade"),
        end_ms=1200,
    )
    result = simulate("colliculus", pd.DataFrame({"on_ms": [0, 150]}), task=task, backend=backend)
    onsets = result.saccades.pivot(index="trial", columns="saccade", values="onset_ms")
    assert (onsets[2] - onsets[1]).between(480, 600).all()
    assert np.ptp(onsets[1]) > 120


PAPERS = {
    "colliculus": (
        Task(
            Light("fixation", "hold", on_ms=-350, off_ms=-100),
            Sound("beep", "ignore", 8, on_ms=20),
            Light("target", "look", "target_azimuth_deg"),
            end_ms=800,
        ),
        {
            "target_azimuth_deg": 9,
            "gap_ms": 100,
            "auditory_azimuth_deg": 8,
            "auditory_onset_ms": 20,
        },
    ),
    "audiovisual": (
        Task(Light("l", "look", 10, off_ms=300), Sound("s", "look", 14, off_ms=300), end_ms=2000),
        {
            "visual_azimuth_deg": 10,
            "visual_onset_ms": 0,
            "auditory_azimuth_deg": 14,
            "auditory_onset_ms": 0,
        },
    ),
    "antisaccade": (
        Task(Light("f", "hold", on_ms=-150, off_ms=0), Light("t", "away", -10), end_ms=600),
        {"stimulus_side": "left"},
    ),
    "action-fields": (
        Task(Light("a", "look", -30), Light("b", "ignore", 30), end_ms=2000),
        {
            "target_1_azimuth_deg": -30,
            "target_2_azimuth_deg": 30,
            "target_2_reward": 0,
            "cue": "eye",
        },
    ),
}


@pytest.mark.parametrize("backend", ["equations", pytest.param("fast", marks=pytest.mark.slow)])
@pytest.mark.parametrize("model", PAPERS)
def test_the_papers_task_written_out_gives_the_papers_trials(model, backend):
    (task, row), options = PAPERS[model], {"repeats": 10, "backend": backend}
    own = pd.DataFrame([{column.name: row[column.name] for column in task.columns}])
    written = simulate(model, own if task.columns else None, task=task, **options).trials
    papers = simulate(model, pd.DataFrame([row]), **options).trials
    assert papers["rt_ms"].count() >= 8
    shared = ["rt_ms", *papers.loc[:, "repeat":].columns[1:4].drop("rt_ms", errors="ignore")]
    # The antisaccade's own fixation light was always on, and the written one has to arrive.
    within = 3 if (model, backend) == ("antisaccade", "fast") else 1e-5
    pd.testing.assert_frame_equal(written[shared], papers[shared], atol=within)


def test_a_network_that_lacks_a_task_s_inputs_is_refused():
    class Own(find_model("colliculus")):
        def network(self, seed):
            return Colliculus(self.params, seed=seed)

    with pytest.raises(InputError, match="takes 16 numbers, and this task needs 1"):
        simulate(Own, STOPS, task="stop-signal")


@pytest.mark.parametrize("model", ["audiovisual", "antisaccade", "action-fields"])
def test_reaction_times_count_from_time_zero(model):
    task = Task(Light("t", "look", 10, on_ms="on_ms"), end_ms=900)
    early, late = (
        run(model, pd.DataFrame({"on_ms": [on_ms]}), task=task).trials["rt_ms"][0]
        for on_ms in (0, 200)
    )
    assert late - early == pytest.approx(200, abs=10)


@pytest.mark.slow
def test_more_stimuli_leave_the_neurons_as_they_were():
    task, table = (
        tasks.distractor,
        pd.DataFrame({"target_azimuth_deg": [9], "distractor_azimuth_deg": -9}),
    )
    longer = Task(*task.parts, Light("dark", "look", intensity=0), end_ms=task.end_ms)
    fewer, more = (simulate("colliculus", table, task=each).saccades for each in (task, longer))
    assert len(fewer) >= 1
    pd.testing.assert_frame_equal(more, fewer)


LOOK = Light("t", "look", 10)


@pytest.mark.parametrize(
    ("model", "parts", "said"),
    [
        ("audiovisual", [Light("t", "role", 10)], "column role: light 't', role: audiovisual has"),
        ("audiovisual", [LOOK, Expectation("e")], "expectation 'e': audiovisual cannot sense any"),
        ("colliculus", [Light("t", "look", 40, 40)], "light 't', azimuth_deg: it is off the map"),
        (
            "colliculus",
            [Light("t", "look", on_ms="early")],
            "light 't', on_ms: the simulation starts at -500",
        ),
        ("audiovisual", [Light("f", "hold"), LOOK], "light 'f', role: audiovisual has no circuit"),
        (
            "audiovisual",
            [LOOK, Light("u", "look", on_ms=5)],
            "light 'u', on_ms: .* one light at a time",
        ),
        (
            "audiovisual",
            [Light("t", "look", intensity=3)],
            "light 't', intensity: an intensity of 2 already",
        ),
        ("antisaccade", [Sound("s", "look", 10)], "sound 's': antisaccade cannot sense any sound"),
        ("antisaccade", [LOOK, Light("u", "away", 5)], "light 'u', role: .* one light to look at"),
        (
            "antisaccade",
            [Light("t", "look", 10, 5)],
            "light 't', elevation_deg: antisaccade cannot",
        ),
        (
            "antisaccade",
            [Light("t", "look", 10, intensity="two")],
            "column two: light 't', intensity",
        ),
        ("antisaccade", [Light("t", "look")], "light 't', azimuth_deg: .* only a target's side"),
        ("action-fields", [Light(n, "look") for n in "abcd"], "light 'd': .* at most 3"),
        (
            "action-fields",
            [Light("t", "look", off_ms=50)],
            "light 't', off_ms: action-fields forgets its movement when no light is on",
        ),
        (
            "action-fields",
            [Light("t", "look", since="saccade")],
            "light 't', since: action-fields cannot",
        ),
        ("addm", [LOOK], "addm cannot sense the light 't'"),
    ],
)
def test_a_model_refuses_by_name_what_it_cannot_sense(model, parts, said):
    table = pd.DataFrame({"role": ["away"], "early": -600, "two": 2})
    with pytest.raises(InputError, match=said):
        check(model, table, task=Task(*parts))


@pytest.mark.slow
def test_a_fit_under_a_task_finds_a_slower_ramp(tmp_path):
    table = pd.DataFrame({"target_azimuth_deg": 10, "ssd_ms": [np.nan, 75]})
    person = run(
        "colliculus", table, task="stop-signal", repeats=70, params={"ramp_rate": 15}, seed=5
    )
    options = {"task": "stop-signal", "method": "counts", "backend": "equations", "out": tmp_path}
    fit("colliculus", person.trials[[*table, "rt_ms"]], free=["ramp_rate"], **options)
    stored = json.loads((tmp_path / "params.json").read_text())
    assert stored["parameters"]["ramp_rate"] == pytest.approx(15, rel=0.15)
    assert Task.from_dict(stored["task"]) == tasks.stop_signal
