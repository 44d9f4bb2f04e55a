"""Event logs: which rows are trials, and which columns hold the response."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from nengo_gaze import InputError, check, simulate

NAN = np.nan
LOG = """participant,phase,block,left_value,right_value,rt
007,welcome,,,,900
007,practice,1.0,1,2,510
007,"main, timed",2.0,3,4,520
7,main,2.0,5,6,530
7,Main,3.0,7,8,
"""


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def observed(table, name="choice"):
    return table.kept[f"observed_{name}"].astype(object).fillna("").tolist()


def test_rows_without_inputs_are_skipped_and_counted(read):
    table = read(LOG)
    assert table.rows["left_value"].tolist() == [1, 3, 5, 7]
    assert "Skipped 1 row with none of the model's inputs." in table.remarks
    with pytest.raises(InputError, match="line 4, column right_value: it is empty"):
        read(LOG.replace("3,4", "3,"))


def test_a_setting_of_the_whole_session_makes_no_trial(read):
    table = read("stimulus_side,task\nn/a,pro\nleft,pro\n", "antisaccade")
    assert table.kept.to_numpy().tolist() == [["left", "pro"]]
    with pytest.raises(InputError, match="line 2, column stimulus_side: it is empty"):
        read("stimulus_side,task\n,anti\nleft,pro\n", "antisaccade")


def test_responses_on_rows_of_their_own_are_not_dropped_in_silence(read):
    table = read("left_value,right_value,choice\n1,2,\n,,left\n3,4,\n,,right\n")
    assert "line 3, column choice: this column has entries only in rows" in table.unread["choice"]


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("phase=main", [5]),
        ("Phase=MAIN", [5, 7]),
        ("phase=main, timed", [3]),
        ("phase!=practice,main", [3, 7]),
        ("block=2,3", [3, 5, 7]),
        ("subject=007", [1, 3]),
        (["block=2", "participant!=7"], [3]),
        ({"block": [1, 3.0]}, [1, 7]),
        ("rt!=", [1, 3, 5]),
        ("phase!=test", [1, 3, 5, 7]),
    ],
)
def test_where_keeps_the_rows_that_it_names(where, kept):
    result = simulate("addm", frame(LOG), where=where, backend="equations")
    assert result.trials["left_value"].tolist() == kept


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("phaze=main", "Did you mean 'phase'"),
        ("phase=mian", "no row has 'mian'.*'welcome', 'practice'"),
        ("rt>=500", "must have the form"),
        ("main", "must have the form"),
        (["block=1", "subject=7"], "leaves no row"),
    ],
)
def test_a_condition_that_cannot_be_met_is_refused(where, message):
    with pytest.raises(InputError, match=message):
        check("addm", frame(LOG), where=where)


KEYS = "left_value,right_value,{}\n1,2,space,0.3,{},1.5\n3,4,space,0.4,{},2.5\n"


@pytest.mark.parametrize(
    ("headers", "renames"),
    [
        ("key_resp.keys,key_resp.rt,pick.keys,pick.rt", {}),
        ("key_resp.keys,key_resp.rt,pick.keys,pick.rt", {"rt_s": "pick.rt"}),
        ("key_resp_keys,key_resp_rt,key_resp_2_keys,key_resp_2_rt", {}),
        ("Fix.RESP,RT,Stim.RESP,Stim.RT", {"choice": "Stim.RESP"}),
        ("response,response_time,response_pick,response_time_pick", {"choice": "response_pick"}),
        ("key,rt,key2,rt2", {"choice": "key2"}),
        ("key_resp.keys,key_resp.rt,mouse.clicked_name,mouse.time", {}),
    ],
)
def test_a_time_comes_from_its_response_s_component(read, headers, renames):
    table = read(KEYS.format(headers, "left", "right"), **renames)
    assert observed(table) == ["left", "right"]
    assert observed(table, "rt_ms") == [1500, 2500]


def test_another_component_s_time_is_never_taken(read):
    text = KEYS.format("key_resp.keys,key_resp.rt,pick.keys,pick.rt", "f", "j")
    assert "'key_resp.rt' and 'pick.rt' both read as rt_ms" in read(text).unread["rt_ms"]
    untimed = read(text.replace("pick.rt", "other"), choice="pick.keys:left=f,right=j")
    assert "observed_rt_ms" not in untimed.kept

    text = "stimulus_side,key_resp.corr,key_resp.rt,sacc.corr,sacc.rt\nleft,1,0.9,0,0.2\n"
    assert observed(read(text, "antisaccade", correct="sacc.corr"), "rt_ms") == [200]


def test_two_unknown_keys_are_asked_about(read, offered):
    text = "left_value,right_value,Pick.RESP,Pick.RT\n1,2,f,700\n3,4,j,800\n"
    table = read(text, **offered(read(text).unread["choice"])[0])
    assert (observed(table), observed(table, "rt_ms")) == (["left", "right"], [700, 800])


def test_a_cell_may_hold_a_list_of_one_but_not_of_two(read):
    cells = {"choice": [["left"], '["right"]', []], "rt": ["[np.float64(0.5)]", [0.6], []]}
    table = read(pd.DataFrame({"left_value": 1, "right_value": 2, **cells}))
    assert (observed(table), observed(table, "rt_ms")) == (["left", "right", ""], [500, 600, ""])
    table = read(pd.DataFrame({"left_value": 1, "right_value": 2, "choice": ["['left', 'left']"]}))
    assert "holds several values" in table.unread["choice"]


def test_units_under_the_header_are_used(read):
    table = read("left_value,right_value,duration\n,,s\n1,2,30\n", "closed-loop")
    assert table.rows["duration_ms"].tolist() == [30_000]
    assert observed(read("left_value,right_value,RT\n,,(ms)\n1,2,50\n"), "rt_ms") == [50]
    with pytest.raises(InputError, match="the unit written under this header is rad"):
        read("target_azimuth_deg,target_elevation\nrad,deg\n0.5,0\n", "eye-head")
    with pytest.raises(InputError, match="line 2, column left_value"):
        read("left_value,right_value,size\nl,O,s\n1,2,m\n")


SIGNED = "left_value,right_value,rt\n1,2,0.8\n1,2,-1\n1,2,-0.7\n1,2,-1.3\n1,2,-999\n"


def test_signs_with_no_response_beside_them_are_asked_about(read, offered):
    yes, no, choice = (read(SIGNED, **each) for each in offered(read(SIGNED).unread["rt_ms"]))
    assert observed(yes, "rt_ms") == observed(choice, "rt_ms") == [800, 1000, 700, 1300, ""]
    assert observed(no, "rt_ms") == [800, "", "", "", ""]
    assert observed(choice) == ["left", "right", "right", "right", ""]


def test_a_sign_may_stand_for_an_error_but_an_anticipation_stays(read):
    text = "stimulus_side,correct,rt_ms\nleft,1,280\nleft,0,{}\nleft,1,300\nleft,0,{}\n"
    assert observed(read(text.format(-190, -210), "antisaccade"), "rt_ms")[1] == 190
    assert observed(read(text.format(-20, -45), "antisaccade"), "rt_ms")[1] == -20


@pytest.mark.parametrize("model", ["addm", "agent", "closed-loop"])
def test_accuracy_stands_in_for_the_choice(read, model):
    text = "left_value,right_value,{}\n5,1,1\n5,1,0\n1,5,1\n3,3,1\n1,5,NA\n"
    for table in (read(text.format("ACC"), model), read(text.format("won"), model, correct="won")):
        assert observed(table) == ["left", "right", "right", "", ""]
    assert "ACC" in read(text.format("ACC"), model).kept


def test_the_better_side_is_not_taken_for_accuracy(read):
    table = read("left_value,right_value,correct\n" + "5,1,0\n1,5,1\n" * 6)
    assert "which side is better" in table.unread["choice"]


def test_a_placeholder_on_a_missed_trial_is_no_response(read):
    text = "left_value,right_value,choice,rt\n1,2,left,900\n1,2,right,-999\n1,2,{},0\n1,2,left,\n"
    assert observed(read(text.format("right"))) == ["left", "", "", "left"]
    assert observed(read(text.format("left"))) == ["left", "right", "left", "left"]
    errors = read("stimulus_side,acc,rt\nleft,0,200\nleft,0,0\n", "antisaccade").kept
    assert_array_equal(errors["observed_correct"].astype(float), [0, NAN])


def test_a_cell_may_hold_a_whole_trial_s_gaze(read):
    gaze = "{'x': 1, 'y': 2}, " * 20_000
    assert read(f'left_value,right_value,gaze\n1,2,"{gaze}"\n').kept["gaze"][0] == gaze.strip()
