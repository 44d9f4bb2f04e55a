import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import mannwhitneyu

from nengo_gaze import InputError
from nengo_gaze.pictures import scores
from nengo_gaze.pictures.people import read_paths

SIDES = np.array([16.0, 12.0])
bins = st.lists(st.tuples(st.integers(0, 15), st.integers(0, 11)), min_size=1, max_size=5)


def best_alignment(one, other):
    if not (one and other):
        return 0
    gain = 3.5 - np.hypot(*np.subtract(one[0], other[0]))
    skipping = best_alignment(one[1:], other), best_alignment(one, other[1:])
    return max(gain + best_alignment(one[1:], other[1:]), *skipping)


@given(bins, bins, bins)
def test_scan_match_is_the_best_of_all_alignments(one, other, third):
    paths = [np.array(each) + 0.5 for each in (one, other, third)]
    expected = [best_alignment(one, b) / (3.5 * max(len(one), len(b))) for b in (one, other, third)]
    assert expected[0] == pytest.approx(1)
    np.testing.assert_allclose(scores.scan_match(paths, paths, SIDES)[0], expected, atol=1e-12)


def test_auc_is_the_rank_test_s_and_nss_a_z_score():
    values = np.random.default_rng(0).integers(0, 5, (6, 8)).astype(float)
    cells = np.array([0, 3, 3, 5]), np.array([1, 2, 7, 0])
    ranks = mannwhitneyu(values[cells], values.ravel()).statistic / (4 * values.size)
    assert scores.auc(values, cells).mean() == pytest.approx(ranks)
    assert scores.nss(np.array([[0, 0, 0, 0, 5]]), ([0, 0], [4, 0])).tolist() == [2, -0.5]


def test_people_on_osie_match_each_other_as_published(people):
    table = pd.read_csv(people("osie/fixations.csv")).query("picture < '1100'")
    paths = read_paths(table, dict.fromkeys(table["picture"], (512, 384)))
    pairs = [scores.scan_match(own, own, np.array([512, 384])) for own in paths.values()]
    others = [each[~np.eye(len(each), dtype=bool)].mean() for each in pairs]
    assert np.mean(others) == pytest.approx(0.39, abs=0.015)


LOOKS = pd.DataFrame(
    {
        "subject": [1, 2, 1],
        "image": "C:\\lab\\Cat.JPG",
        "x": [30, 5, 10],
        "y": 20,
        "fix_num": [2, 1, 1],
    }
)


def test_a_lab_s_fixations_are_matched_by_file_name_and_put_in_order():
    first, second = read_paths(LOOKS, {"pets/cat.jpg": (90, 60)})["pets/cat.jpg"]
    assert (first[:, 0].tolist(), second[:, 0].tolist()) == ([10, 30], [5])


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        (LOOKS.assign(image="dog.jpg"), "no fixation on any of these pictures"),
        (LOOKS.assign(x=900), "the picture's own pixels"),
        (LOOKS.assign(x=0.5, y=0.25), "the picture's own pixels"),
        (LOOKS.drop(columns="y"), "no column y_px"),
    ],
)
def test_fixations_that_cannot_be_scored_are_refused(table, problem):
    with pytest.raises(InputError, match=problem):
        read_paths(table, {"cat.jpg": (90, 60)})
