import nengo
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import nengo_gaze
from nengo_gaze import simulate

READ_OUT_MS = 3
BACKENDS = ("fast", "equations")
EASY = pd.DataFrame({"left_value": [10, 0], "right_value": [0, 10]})


def run(table, **options):
    return simulate("addm", pd.DataFrame(table), network_seed=101, **options)


def best_chosen(trials):
    return ((trials["choice"] == "left") == (trials["left_value"] > trials["right_value"])).mean()


def test_with_the_same_noise_spikes_choose_as_the_equations_do():
    table = {"left_value": [2, 5, 8], "right_value": 5}
    spikes, ideal = (run(table, repeats=64, backend=b).trials for b in BACKENDS)
    assert (spikes["choice"] == ideal["choice"]).mean() > 0.93
    assert spikes["rt_ms"].mean() == pytest.approx(ideal["rt_ms"].mean(), rel=0.06)


def test_urgency_is_counted_by_spikes_and_closes_the_barriers_as_in_the_equations():
    table, options = {"left_value": [3], "right_value": 3}, {"params": {"urgency": 0.5}}
    spikes, ideal = (run(table, repeats=96, backend=b, **options).trials for b in BACKENDS)
    assert (spikes["choice"] == ideal["choice"]).mean() > 0.9
    assert spikes["rt_ms"].mean() == pytest.approx(ideal["rt_ms"].mean(), rel=0.06)
    assert (ideal["left_dwell_ms"] + ideal["right_dwell_ms"]).max() <= 2001
    silenced = run(table, repeats=32, lesion={"URGENCY": 1}, **options).trials
    assert silenced["rt_ms"].mean() > 1.4 * spikes["rt_ms"].mean()
    recorded = run(table, record="URGENCY", params={"urgency": 0.5, "noise": 0.005}).recording
    assert recorded["URGENCY"][0, 1000] == pytest.approx(0.5, abs=0.06)


def test_values_of_any_size_and_sign_do_not_saturate_the_neurons():
    table = {"left_value": [9.5, -7.25, 60, -150, 3000], "right_value": [0.5, 3, 100, -20, 1000]}
    params = {"noise": 0, "fixation_spread": 0, "transition_time": 0}
    spikes, ideal = (run(table, backend=b, params=params).trials for b in BACKENDS)
    assert list(spikes["choice"]) == list(ideal["choice"])
    assert_allclose(spikes["rt_ms"] - READ_OUT_MS, ideal["rt_ms"], rtol=0.06, atol=10)


def test_a_slow_drift_in_a_very_wide_range_is_late_by_tens_of_milliseconds():
    table = {"left_value": [1000], "right_value": 3000}  # 20 a second left, and -540 right
    params = {"noise": 0, "left_first": 1, "transition_time": 0}
    trials = run(table, repeats=4, params=params | {"fixation_spread": 0}).trials
    assert set(trials["choice"]) == {"left"}
    assert trials["rt_ms"].between(50, 100).all()


def test_small_values_work_with_a_gain_to_match():
    assert best_chosen(run(EASY / 1000, repeats=32, params={"drift_gain": 0.2}).trials) > 0.9


def test_without_the_drift_it_guesses():
    assert best_chosen(run(EASY, repeats=64, lesion={"DRIFT": 1}).trials) < 0.65


def test_without_the_integrator_no_value_is_enough_for_a_choice():
    table = {"left_value": [10, 100, 10_000], "right_value": 0}
    result = run(table, repeats=4, lesion={"RDV": 1}, params={"time_limit": 1})
    assert result.info["n_unanswered"] == 12


@pytest.mark.slow
def test_the_lesions_are_as_the_page_says(hold_lesion_table):
    measures = {
        "answers (%)": (lambda t: 100 * t["choice"].notna().mean(), 5),
        "best chosen (%)": (lambda t: 100 * (t["choice"].dropna() == "left").mean(), 5),
        "mean RT (ms)": (lambda t: t["rt_ms"].astype(float).mean(), 150),
    }
    table = pd.DataFrame({"left_value": [6], "right_value": 2})
    hold_lesion_table("addm", table, measures, 600, {"time_limit": 10})


def test_without_the_barrier_it_never_answers():
    result = run(EASY, repeats=4, lesion={"CHOICE": 1}, params={"time_limit": 3})
    assert result.info["n_unanswered"] == 8


def test_in_plain_nengo_it_pauses_between_looks_and_chooses_again_after_a_clear():
    with nengo.Network(seed=101) as model:
        chooser = nengo_gaze.AttentionalDDM()
        looks = nengo.processes.Piecewise({0: [1, 0], 0.25: [0, 0], 0.5: [1, 0], 1: [0, 1]})
        nengo.Connection(nengo.Node([10, 0]), chooser.values[:], synapse=None)
        nengo.Connection(nengo.Node(looks), chooser.gaze, synapse=None)
        nengo.Connection(nengo.Node(lambda t: 0.9 < t <= 1), chooser.clear, synapse=None)
        swap = nengo.Node(lambda t: [-10 * (t > 1), 10 * (t > 1)])
        nengo.Connection(swap, chooser.values, synapse=None)
        total = nengo.Probe(chooser.decision_value.total)
        chosen = nengo.Probe(chooser.output[:2], synapse=0.01)
    with nengo.Simulator(model, progress_bar=False) as simulator:
        simulator.run(1.7)
    assert_allclose(simulator.data[total][[260, 490], 0], 0.5, atol=0.05)
    assert_allclose(
        simulator.data[chosen][[650, 880, 1300, -1]], [[0, 0], [1, 0], [0, 0], [0, 1]], atol=0.25
    )


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["nengo", "dl"])
def test_other_backends_agree_with_the_fast_one(backend):
    if backend == "dl":
        pytest.importorskip("tensorflow")
    theirs, ours = (run(EASY, backend=b, params={"noise": 0.005}).trials for b in (backend, "fast"))
    assert list(theirs["choice"]) == ["left", "right"]
    assert_allclose(theirs["rt_ms"], ours["rt_ms"], rtol=0.05)
