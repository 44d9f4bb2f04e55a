import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from nengo_gaze import InputError, Result, simulate
from nengo_gaze.models.addm.pool import Pool
from nengo_gaze.models.choices import people as summaries
from nengo_gaze.models.choices.columns import INPUTS, OUTPUTS
from nengo_gaze.models.choices.measures import PANELS, Behaviour
from nengo_gaze.models.choices.reading.trials import ALSO_READ, read_choices
from nengo_gaze.tables.opening import open_table

TEXT = """subject,trial,fix_num,event_duration,leftrating,rightrating,rt,choice,roi
007,1,1,111,4,2,1100,1,2
007,1,2,222,4,2,1100,1,1
007,1,3,300,4,2,1100,1,2
007,1,4,400,4,2,1100,1,2
008,1,1,111,1,5,800,0,2
008,1,2,222,1,5,800,0,1
008,1,3,400,1,5,800,0,2
"""


def fixations_in(source):
    opened = open_table(source, {}, INPUTS, OUTPUTS, ALSO_READ)
    return read_choices(opened, INPUTS, OUTPUTS)[1]


@pytest.fixture
def run(tmp_path):
    def simulate_text(text=TEXT, **options):
        (tmp_path / "looks.csv").write_text(text)
        return simulate("addm", tmp_path / "looks.csv", backend="equations", **options)

    return simulate_text


def test_each_trial_is_summed_up_as_observed_columns(run):
    trials = run().trials
    expected = {
        "subject": ["007", "008"],
        "left_value": [4, 1],
        "observed_choice": ["left", "right"],
        "observed_rt_ms": [1100, 800],
        "observed_n_fixations": [3, 3],
        "observed_first_fixation": ["right", "right"],
        "observed_left_dwell_ms": [222, 222],
        "observed_right_dwell_ms": [811, 511],
        "observed_last_fixation_ms": [700, 400],
    }
    assert trials[list(expected)].to_dict("list") == expected


def test_fixations_and_transitions_are_sampled_from_the_table(run):
    trials = run(repeats=10, params={"fixation_sampling": "completed"}).trials
    assert set(trials["first_fixation"]) == {"right"}
    assert set(trials["first_fixation_ms"]) == {111}
    assert set(Behaviour(trials).middle_fixations()["ms"]) == {222}
    assert set(trials.eval("rt_ms - left_dwell_ms - right_dwell_ms")) == {67}


def test_the_table_s_fixations_can_be_set_aside(run):
    result = run(repeats=10, params={"table_fixations": False})
    assert result.trials["first_fixation_ms"].nunique() > 10
    assert "log-normal" in result.info["remarks"][0]


def test_other_headers_can_be_mapped(run):
    text = TEXT.replace("subject", "who").replace("roi", "side").replace("event_duration", "len")
    mapped = run(text, columns={"subject": "who", "fixated": "side", "fixation_ms": "len"}).trials
    pd.testing.assert_frame_equal(mapped.iloc[:, 1:], run().trials.iloc[:, 1:])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("300,4,2,1100,1,2", "300,4,2,1100,1,3", r"line 4, column roi: '3' is not known"),
        ("222,4,2", "222,5,2", r"line 3, column leftrating: this value changes within a trial"),
        ("007,1,2,", "007,1,1,", r"line 3, column fix_num: this number appears twice"),
        ("007,1,2,222", "007,1,2,-5", r"line 3, column event_duration: -5 is out of range"),
        ("1100", "1.1", r"column rt: .*seconds and milliseconds were mixed"),
        ("1100", "110", r"line 2, column rt: the reaction time is far shorter"),
        ("subject,trial", "subject,round", r"no column trial"),
        ("007,1,2,", ",1,2,", r"line 3.*has no subject"),
        (",roi", ",where", r"no column fixated"),
        ("subject,", "who,", "columns={'subject': 'YOURS'}"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(run, old, new, message):
    with pytest.raises(InputError, match=message):
        run(TEXT.replace(old, new))


def test_a_trial_split_by_a_mistyped_subject_is_remarked_on(run):
    remarks = run(TEXT.replace("007,1,1,", "07,1,1,")).info["remarks"]
    assert "lack their first fixation: 1" in remarks[-1]


def test_fixations_and_times_may_be_in_seconds(run):
    frame = pd.read_csv(io.StringIO(TEXT), dtype={"subject": str})
    frame[["event_duration", "rt"]] /= 1000
    pd.testing.assert_frame_equal(run(frame.to_csv(index=False)).trials, run().trials)


def test_a_missed_response_keeps_its_trial(run):
    trials = run(TEXT.replace("800,0", "-999,NA")).trials
    assert trials[["observed_choice", "observed_rt_ms"]].isna().sum().tolist() == [1, 1]


def test_choice_codes_are_not_guessed_outside_the_known_layout():
    text = TEXT.replace("event_duration,leftrating", "fixation_ms,left_value")
    table = fixations_in(pd.read_csv(io.StringIO(text))).table
    assert "observed_choice" not in table.kept
    with pytest.raises(InputError, match="left=1,right=0"):
        table.refuse_unread()


def test_the_toolbox_s_two_files_are_joined(run, tmp_path):
    trials = "parcode,trial,rt,choice,item_left,item_right\n007,1,1100,-1,4,2\n008,1,800,1,1,5\n"
    looks = "parcode,trial,fix_item,fix_time\n008,1,2,111\n008,1,1,222\n008,1,2,400\n007,1,3,30\n"
    looks += "007,1,2,111\n007,1,0,37\n007,1,1,222\n007,1,2,700\n"
    second = tmp_path / "fixations.csv"
    second.write_text(looks)
    joined, expected = run(trials, columns={"fixations": second}), run().trials
    pd.testing.assert_frame_equal(joined.trials[list(expected)], expected)
    assert "neither item, and so are not counted as fixations: 2" in joined.info["remarks"][-1]

    unseen = run(trials + "009,1,900,1,2,2\n", columns={"fixations": second}).trials
    assert unseen["observed_n_fixations"].isna().tolist() == [False, False, True]
    with pytest.raises(InputError, match=r"fixations\.csv, line 2.*has no such trial"):
        run(trials.replace("008", "8"), columns={"fixations": second})
    with pytest.raises(InputError, match=r"columns={'fixations': "):
        run(looks)


def test_a_table_without_middle_fixations_says_what_to_do(run):
    with pytest.raises(InputError, match=r"params={'table_fixations': False}"):
        run("".join(TEXT.splitlines(keepends=True)[:3]))


@settings(max_examples=10)
@given(st.permutations(range(5)))
def test_numbered_fixations_may_come_in_any_order(order):
    looks = pd.DataFrame(
        {
            "trial": 1,
            "fix_num": range(5),
            "fixation_ms": [10, 20, 40, 80, 160],
            "roi": [1, 2, 2, 1, 2],
        }
    ).assign(left_value=1, right_value=2)
    read = fixations_in(looks.iloc[list(order)]).looks
    assert list(read["fixation_ms"]) == [10, 60, 80, 160]


@given(st.floats(0, 20))
def test_lengths_are_sampled_at_the_nearest_recorded_gap(gap):
    gaps = pd.Series(np.repeat([0, 3, 10], 25))
    drawn = Pool(gaps, 100 + gaps).sample(np.array([gap]), np.linspace(0.001, 0.999, 9)[None])
    assert_allclose(np.abs(drawn - 100 - gap), np.abs(gaps - gap).min(), atol=1e-9)


@given(st.lists(st.tuples(st.integers(1, 30), st.booleans()), max_size=30))
def test_censored_lengths_follow_the_kaplan_meier_estimate(looks):
    lengths, cut = map(pd.Series, zip(*looks, (40, False), strict=True))
    draws = (np.arange(1000) + 0.5) / 1000
    drawn = Pool(0 * lengths, lengths, cut).sample(np.zeros(1), draws[None], censored=True)
    ideal = stats.ecdf(stats.CensoredData.right_censored(lengths, cut)).cdf
    assert_allclose(stats.ecdf(drawn[0]).cdf.evaluate(lengths), ideal.evaluate(lengths), atol=0.002)


def test_a_last_fixation_lengthens_the_draws_of_later_ones(run):
    looks = Behaviour(run(repeats=40).trials).middle_fixations()["ms"]
    assert (looks.min(), looks.max()) == (222, 700)


def test_the_paper_s_file_runs_unedited(cli, people):
    status, out, _ = cli(
        "run", "addm", people("krajbich2010.csv"), "--backend=equations", "--out=r"
    )
    trials = Result.load("r").trials
    assert status == 0
    assert "3,791 trials" in out
    assert trials["rt_ms"].mean() == pytest.approx(trials["observed_rt_ms"].mean(), rel=0.1)
    assert trials["n_fixations"].mean() == pytest.approx(
        trials["observed_n_fixations"].mean(), abs=0.3
    )


def test_the_stored_curves_are_those_of_the_paper_s_odd_trials(people):
    trials = fixations_in(people("krajbich2010.csv")).trials
    trials = trials[
        (trials["trial"].astype(int) % 2 == 1)
        & (trials.eval("left_value - right_value").abs() <= 5)
    ]
    values = ["left_value", "right_value"]
    assert sorted(trials[values].values.tolist()) == summaries.rating_pairs().values.tolist()
    kept = {"subject", *values}
    observed = trials.rename(columns=lambda name: name if name in kept else f"observed_{name}")
    behaviour = Behaviour(observed, "observed_")
    for name, panel in PANELS.items():
        curve = panel.curve(behaviour)
        rounding = 0.51 if curve["mean"].max() > 100 else 0.00051
        assert_allclose(curve, summaries.curve(name), atol=rounding, err_msg=name)
