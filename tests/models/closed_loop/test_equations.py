import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from nengo_gaze import InputError, simulate
from nengo_gaze.behaviour import looks
from nengo_gaze.models.closed_loop.channels import OUTPUT
from nengo_gaze.models.closed_loop.equations import rectified_moments
from nengo_gaze.models.closed_loop.observer import REPORT, Observer
from nengo_gaze.models.closed_loop.paper import analysis, designs
from nengo_gaze.models.closed_loop.world import WORLD


def run(table, **options):
    return simulate("closed-loop", pd.DataFrame(table), backend="equations", **options)


def test_the_claims_hold(failed_claims):
    assert failed_claims("closed-loop", backend="equations") == []


def test_an_offer_is_sampled_only_while_it_is_shown():
    timing = {"left_offer_duration_ms": 100, "right_offer_onset_ms": 150, "duration_ms": 200}
    recording = run({"left_value": [5], "right_value": 5, **timing}, record="sampling").recording
    shown = recording["sampling"][0, :200] > 0
    time_ms = recording.time_ms[:200]
    assert list(shown[:, 0]) == list(time_ms <= 100)
    assert list(shown[:, 1]) == list(time_ms > 150)


def test_the_commitment_is_when_the_lead_first_reaches_its_level():
    result = run({"left_value": [9, 2], "right_value": [4, 8]}, record="decision")
    lead = np.abs(np.diff(result.recording["decision"]))[..., 0]
    assert_allclose(
        result.trials["commit_ms"], result.recording.time_ms[(lead >= 2).argmax(1)], atol=1
    )
    never = run({"left_value": [9], "right_value": 4}, params={"commit_level": 100})
    assert never.trials["commit_ms"].isna().all()


def test_the_printed_noise_gives_a_far_steeper_slope_than_the_printed_one():
    trials = run(designs.value_pairs(), repeats=4, params={"decision_noise": 5}).trials
    assert analysis.fit_choices(analysis.measures(trials))[1] > 3 * analysis.PAPER_CHOICE[1]


@pytest.mark.parametrize("drive", [-30, 0, 12])
def test_the_moments_are_those_of_a_noisy_rectifier(drive):
    rates = np.maximum(drive + 25 * np.random.default_rng(0).standard_normal(400_000), 0)
    assert_allclose(rectified_moments(drive, 25), (rates.mean(), rates.std()), rtol=0.02)


def test_the_fit_recovers_a_known_choice_curve():
    rng = np.random.default_rng(0)
    difference = rng.integers(-8, 9, 20_000)
    chose = rng.random(20_000) < analysis.choice_curve(difference, (0.3, 0.5))
    measured = pd.DataFrame({"difference": difference, "chose_right": 1.0 * chose})
    assert_allclose(analysis.fit_choices(measured), (0.3, 0.5), atol=0.04)


@settings(max_examples=15)
@given(st.lists(st.integers(120, 300), min_size=1, max_size=4), st.booleans())
def test_the_observer_reads_back_the_looks_that_it_is_shown(lengths, right_first):
    right = np.repeat((np.arange(len(lengths)) + right_first) % 2, lengths)
    observer = Observer()
    state, world = observer.batch_state(1), WORLD.join(1, n_steps=len(right))
    for step, side in enumerate(right, start=1):
        x = np.hstack([world, OUTPUT.join(1, bias=(1 - side, side))])
        report = REPORT.split(observer.advance(np.array([step / 1000]), x, state, 0.001))
    made = looks.read(report.looks, 2)
    assert report.done[0]
    sides = made.first.item[0] - 1, made.last.item[0] - 1
    assert (*sides, made.count[0]) == (right[0], right[-1], len(lengths))
    assert made.dwell_ms[0, 1] == pytest.approx(right.sum(), abs=12 * (len(lengths) - 1))
    assert made.last.onset_ms[0] == pytest.approx(sum(lengths[:-1]), abs=12)


def test_dwell_times_add_up_to_each_row_s_duration():
    durations = [10, 237, 1500]
    trials = run({"left_value": 3.5, "right_value": 4, "duration_ms": durations}).trials
    assert list(trials["left_dwell_ms"] + trials["right_dwell_ms"]) == durations


def test_value_gain_undoes_a_change_of_scale():
    pairs = designs.value_pairs(range(0, 16, 3))
    usual, cents = run(pairs).trials, run(pairs * 128, params={"value_gain": 1 / 128}).trials
    pd.testing.assert_frame_equal(usual.iloc[:, 2:], cents.iloc[:, 2:])


def test_two_silent_populations_make_no_choice_and_are_counted():
    result = run({"left_value": [-900, 5], "right_value": [-900, 2]})
    assert list(result.trials["choice"].isna()) == [True, False]
    assert result.info["n_unanswered"] == 1


def test_a_value_beyond_any_network_is_refused():
    with pytest.raises(InputError, match=r"row 1, column right_value.*value_gain"):
        run({"left_value": [1, 1], "right_value": [2, 1e9]})


def test_the_summary_shows_people_s_choices():
    result = run({"left_value": [1, 9], "right_value": [8, 2], "choice": ["right", "left"]})
    assert result.plot().axes[0].get_legend_handles_labels()[1] == ["model", "people"]
