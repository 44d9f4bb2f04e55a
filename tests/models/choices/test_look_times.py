"""Looks belong to a trial by their times, and count from the display to the response."""

import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tracker_files import AREAS, Trial, asc, efix, timed_table, tobii_export, viewer_report

from nengo_gaze import InputError, check, fit, simulate

SIDES = ["left", "right"]
TENS = st.integers(10, 60).map(lambda number: 10 * number)
LOOKS = st.builds(
    lambda first, lengths: [(SIDES[(first + n) % 2], ms) for n, ms in enumerate(lengths)],
    st.integers(0, 1),
    st.lists(TENS, min_size=1, max_size=4),
)
EXTRA = st.one_of(st.just(0), TENS)
TRIAL = st.builds(
    Trial, st.integers(0, 9), st.integers(0, 9), st.sampled_from(SIDES), LOOKS, EXTRA, EXTRA
)
SPILLING = [
    Trial(7, 3, "left", [("left", 400), ("right", 300), ("left", 500)], 250, 300),
    Trial(2, 6, "right", [("right", 200), ("left", 700)], 400, 150),
    Trial(4, 5, "right", [("left", 330), ("right", 620)], 120, 500),
]
TIDY = [Trial(t.left_value, t.right_value, t.choice, t.looks) for t in SPILLING]
MEASURES = ["n_fixations", "first_fixation", "last_fixation", "left_dwell_ms", "right_dwell_ms"]


def expected(trials):
    return [
        [
            *trial.variables.values(),
            len(trial.looks),
            trial.looks[0][0],
            trial.looks[-1][0],
            *(sum(ms for each, ms in trial.looks if each == side) for side in SIDES),
        ]
        for trial in trials
    ]


def found(checked):
    trials = checked.trials.rename(columns=lambda name: name.removeprefix("observed_"))
    return trials[[*TIDY[0].variables, *MEASURES]].to_numpy().tolist()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("looks")

    def checked(content, model="agent", where=None, **columns):
        text = content if isinstance(content, str) else content.to_csv(index=False, sep="\t")
        (folder / "p1.asc").write_text(text)
        return check(model, folder / "p1.asc", columns=columns, where=where)

    checked.folder = folder
    return checked


FORMS = {
    "SYNCTIME": (lambda trials, lag: asc(trials, lag=lag), {}),
    "values first": (lambda trials, lag: asc(trials, lag=lag, values_first=True), {}),
    "PyGaze": (lambda trials, lag: asc(trials, lag=lag, pygaze=True), {}),
    "two unknown messages": (lambda trials, lag: asc(trials, "show 7", "pressed f", lag), {}),
    "only the response": (lambda trials, lag: asc(trials, None, "RESPONSE", lag), {}),
    "a named message": (lambda trials, lag: asc(trials, "go now", lag=lag), {"looks_from": "go"}),
    "Data Viewer": (lambda trials, _: viewer_report(trials), {}),
    "a table": (lambda trials, _: timed_table(trials), {"looks_from": "offer_on"}),
    "Tobii": (lambda trials, _: tobii_export(trials), {"looks_from": "offer_on"}),
}


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=6)
@given(trials=st.lists(TRIAL, max_size=3), lag=st.integers(0, 600))
def test_trials_read_back_despite_offsets_late_events_and_extra_rows(read, form, trials, lag):
    write, columns = FORMS[form]
    trials = [*trials, *SPILLING]
    assert found(read(write(trials, lag), **columns)) == expected(trials)


def test_looks_in_a_second_file_are_cut_by_the_first_one_s_times(read):
    (read.folder / "looks.asc").write_text(re.sub(r".*TRIAL_VAR.*\n", "", asc(SPILLING)))
    choices = pd.DataFrame(trial.variables for trial in SPILLING).assign(trial=[1, 2, 3])
    checked = read(choices[::-1], fixations=read.folder / "looks.asc")
    assert found(checked) == expected(SPILLING[::-1])
    assert "before the display in 3 trials, and after the response in 3" in str(checked)


def test_numbered_items_are_cut_too(read):
    text = (
        asc(SPILLING).replace("left_value", "item_1_value").replace("right_value", "item_2_value")
    )
    text = re.sub(r"(choice|600) (left|right)", lambda m: f"{m[1]} {1 + SIDES.index(m[2])}", text)
    assert read(text).trials["observed_item_1_dwell_ms"].tolist() == [900, 700, 330]


def test_with_no_event_to_go_by_looks_that_outlast_the_trial_are_asked_about(read):
    late = [Trial(t.left_value, t.right_value, t.choice, t.looks, 0, 300) for t in TIDY]
    early = [Trial(t.left_value, t.right_value, t.choice, t.looks, 300, 0) for t in TIDY]
    with pytest.raises(InputError, match=r"trial 1 .*'looks_from': 'EVENT'.*trial-start"):
        read(asc(late, None))
    assert found(read(asc(late, None), looks_from="trial-start")) == expected(TIDY)
    assert found(read(asc(early, None), looks_until="TRIAL_RESULT")) == expected(TIDY)
    whole = read(asc(late, None), looks_from="trial-start", looks_until="trial-end")
    assert "The looking times add up to more than the reaction time in 3 trials" in str(whole)
    with pytest.raises(
        InputError, match=r"'looks_from': 'offer'}: no trial has such an event.*SYNCTIME"
    ):
        read(asc(late), looks_from="offer")


def test_a_wait_before_an_unmarked_display_costs_no_look(read):
    text = re.sub(r"MSG\t(\d+) TRIALID", r"MSG\t\1 200 TRIALID", asc(TIDY, None))
    checked = read(re.sub(r"START.*\n", "", text))
    assert found(checked) == expected(TIDY)
    assert "No event shows when the display appeared" in str(checked)


def test_lengths_alone_are_remarked_on_and_cut_only_on_request(read, offered):
    looks = (
        "trial,left_value,right_value,rt,aoi,fix_dur\n1,1,2,1000,left,600\n1,1,2,1000,right,700\n"
    )
    remark = next(each for each in read(looks).remarks if "1,300 ms against 1,000" in each)
    dwells = [
        read(looks, **option).trials.filter(like="dwell").iloc[0].tolist()
        for option in ({}, *offered(remark))
    ]
    assert dwells == [[600, 700], [600, 400], [300, 700]]
    totals = "left_value,right_value,rt,left_dwell_ms,right_dwell_ms\n1,2,1000,600,700\n"
    assert "1,300 ms against 1,000" in str(read(totals))
    with pytest.raises(InputError, match="no individual fixations"):
        read(totals, looks_from="trial-start")


def test_a_column_on_another_clock_is_refused(read):
    with pytest.raises(InputError, match="hardly any fixation is left"):
        read(timed_table(SPILLING).assign(offer_on=0.5), looks_from="offer_on")


def one_trial(*lines, rt_ms=1000, number=1, zero=1000):
    variables = {"left_value": 1, "right_value": 2, "rt_ms": rt_ms}
    said = [f"MSG {zero + rt_ms} !V TRIAL_VAR {name} {each}" for name, each in variables.items()]
    ends = f"MSG {zero} TRIALID {number}", f"MSG {zero + rt_ms} TRIAL_RESULT 0"
    return "\n".join([ends[0], *lines, *said, ends[1], ""])


def dwells(checked):
    return checked.trials.filter(like="dwell").to_numpy().tolist()


SHOWN = [f"MSG 1000 !V IAREA {area}" for area in AREAS]
TWO_LOOKS = [efix("left", 1000, 1400), efix("right", 1420, 2000)]


@pytest.mark.parametrize(
    "form", ["0 -500 {}", "0 -500 IAREA {}", "0 -500 !V IAREA {}", "1200 1700 {}", "0 500 {}"]
)
def test_timed_areas_hold_only_for_their_time(read, form):
    (read.folder / "a.ias").write_text("\n".join(form.format(area) for area in AREAS))
    assert dwells(read(one_trial("MSG 1200 !V IAREA FILE a.ias", *TWO_LOOKS))) == [[200, 280]]


def test_an_area_that_moves_is_followed_frame_by_frame(read):
    frames = [
        f"{-ms} {-ms - 19} RECTANGLE 1 {x} 300 {x + 200} 600 left"
        for ms in range(0, 1000, 20)
        for x in [150 if ms < 700 else 650]
    ]
    (read.folder / "a.ias").write_text("\n".join(frames))
    assert dwells(read(one_trial("MSG 1000 !V IAREA FILE a.ias", *TWO_LOOKS))) == [[399 + 299, 0]]


def test_a_number_may_be_used_again_at_once_or_for_a_later_display(read):
    same = [each.replace("RECTANGLE 2", "RECTANGLE 1") for each in SHOWN]
    assert dwells(read(one_trial(*same, *TWO_LOOKS))) == [[400, 580]]
    swapped = [f"MSG 1700 !V IAREA {AREAS[0]}".replace("left", "right")]
    swapped += [f"MSG 1700 !V IAREA {AREAS[1]}".replace("right", "left")]
    assert dwells(read(one_trial(*SHOWN, *swapped, *TWO_LOOKS))) == [[700, 280]]


def test_areas_that_are_sent_once_serve_the_later_trials(read):
    text = one_trial(*SHOWN, *TWO_LOOKS) + one_trial(efix("right", 5000, 6000), number=2, zero=5000)
    assert dwells(read(text)) == [[400, 580], [0, 1000]]


def test_a_change_of_eye_loses_no_look(read):
    looks = [
        efix("left", 1000, 1400, "L"),
        efix("right", 1420, 2000),
        efix("left", 1500, 1600, "L"),
    ]
    assert dwells(read(one_trial(*SHOWN, *looks))) == [[400, 580]]


def test_a_fixation_that_never_ends_lasts_as_long_as_the_recording(read):
    unended = ["SFIX R 1420", "1420\t750.0\t450.0\t900.0", "END 2000 SAMPLES EVENTS"]
    assert dwells(read(one_trial(*SHOWN, TWO_LOOKS[0], *unended))) == [[400, 580]]


@pytest.mark.parametrize("lost", [1, 2, 3])
@pytest.mark.parametrize("also", ["^\\Z", r"START.*\n"])
def test_a_lost_trialid_merges_no_trials(read, lost, also):
    checked = read(re.sub(rf".*TRIALID {lost}\n|{also}", "", asc(SPILLING)))
    assert found(checked) == expected(SPILLING)
    assert checked.trials["trial"].tolist() == ["1", "2", "3"]


def test_nor_does_it_in_a_file_with_no_results(read):
    assert found(read(re.sub(r".*(TRIALID 2|TRIAL_RESULT 0)\n", "", asc(SPILLING)))) == expected(
        SPILLING
    )


def test_values_after_the_result_stay_and_a_session_s_own_reach_every_trial(read):
    text = re.sub(r"((?:.*TRIAL_VAR.*\n)+)(.*TRIAL_RESULT.*\n)", r"\2\1", asc(TIDY))
    start = "**\nMSG 5 !V TRIAL_VAR subject ann\nMSG 5 !V TRIAL_VAR left_value 99\n"
    checked = read(text.replace("**\n", start))
    assert found(checked) == expected(TIDY)
    assert checked.trials["subject"].tolist() == ["ann"] * 3


@pytest.mark.parametrize("start", ["", "MSG 5 !V TRIAL_VAR left_value 99\n"])
def test_a_file_with_no_results_that_is_cut_short_shifts_no_value(read, start):
    text = re.sub(r".*TRIAL_RESULT.*\n", "", asc(TIDY)).replace("**\n", f"**\n{start}")
    text = text if start else text.rpartition("IAREA")[0].rpartition("\n")[0]
    assert found(read(text))[:2] == expected(TIDY[:2])


def test_files_that_were_pasted_together_stay_apart(read):
    checked = read(asc(TIDY) + asc(SPILLING[::-1]))
    assert found(checked) == expected([*TIDY, *SPILLING[::-1]])
    assert checked.trials["subject"].nunique() == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [("EVENTS\tHREF\tRIGHT", "HREF units"), ("MSG 1000 !V IAREA FILE gone.ias", "not there")],
)
def test_looks_that_cannot_be_placed_stop_only_what_needs_them(read, offered, line, message):
    text = one_trial(*SHOWN, line, *TWO_LOOKS, "MSG 1900 !V TRIAL_VAR stimulus_side left")
    with pytest.raises(InputError, match=message) as refusal:
        read(text)
    for checked in (read(text, **offered(refusal.value)[0]), read(text, "antisaccade")):
        assert checked.trials.filter(like="observed").to_dict("list") == {"observed_rt_ms": [1000]}


def test_a_repeated_trial_is_counted_and_can_be_left_out(read):
    text = asc(TIDY).replace("TRIAL_RESULT 0", "TRIAL_RESULT 1", 1)
    assert read(text).trials["trial_result"].tolist() == [1, 0, 0]
    (where,) = re.findall(r"repeated 1 trial.*where='(.*)'", str(read(text)))
    assert found(read(text, where=where)) == expected(TIDY[1:])


def test_a_repeated_trial_is_counted_in_a_file_of_looks_too(tmp_path):
    (path := tmp_path / "p.asc").write_text(asc(TIDY).replace("RESULT 0", "RESULT 1", 1))
    choices = pd.DataFrame([trial.variables for trial in TIDY]).assign(trial=[1, 2, 3])
    checked = check("agent", choices, columns={"fixations": path})
    assert "repeated 1 trial. To leave their looks out" in str(checked)


def test_tobii_s_stimulus_is_the_display():
    samples = tobii_export([Trial(1, 2, "left", TIDY[0].looks, 200, 300)]).dropna(subset="Sensor")
    is_shown = samples["Recording timestamp"] >= 1000 * (10_000 + 420)
    samples["Presented Stimulus name"] = is_shown.map({False: "cross", True: "offer"})
    samples.loc[~is_shown, samples.filter(like="AOI").columns] = -1
    assert dwells(check("agent", samples)) == [[900, 300]]


@pytest.mark.slow
def test_the_paper_s_trials_give_the_same_fit_from_a_tracker_s_file(people, tmp_path):
    table = pd.read_csv(people("krajbich2010.csv")).query("subject < 16")
    for subject, own in table.groupby("subject"):
        trials = [
            Trial(
                *rows.iloc[0][["leftrating", "rightrating"]],
                SIDES[1 - rows["choice"].iloc[0]],
                [(SIDES[roi - 1], ms) for roi, ms in rows[["roi", "event_duration"]].to_numpy()],
                150,
                300,
                rows["rt"].iloc[0],
            )
            for _, rows in own.groupby("trial")
        ]
        (tmp_path / f"{subject}.asc").write_text(asc(trials, lag=12))
    scores = [
        fit("addm", each, hold_out=False, backend="equations").scores.query("kind == 'parameter'")
        for each in (table, tmp_path)
    ]
    widths = scores[0]["high"] - scores[0]["low"]
    assert ((scores[1]["value"] - scores[0]["value"]).abs() < widths / 5).all()
    assert simulate("addm", tmp_path).trials["choice"].notna().mean() > 0.99
