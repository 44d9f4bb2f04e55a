"""The agent's saccades, looks and trace tell one story."""

import numpy as np
import pandas as pd
import pytest

from nengo_gaze import simulate

PLACES = {"left": (-15, 0), "right": (15, 0), 1: (-15, -5), 2: (0, 12), 3: (15, -5)}
PAIR = {"left_value": 4, "right_value": 4}
SCENE = {
    f"item_{item}_{part}": number
    for item in (1, 2, 3)
    for part, number in zip(
        ("value", "azimuth_deg", "elevation_deg"), (4, *PLACES[item]), strict=True
    )
}


@pytest.mark.parametrize(
    "row", [PAIR, pytest.param(SCENE, marks=pytest.mark.slow)], ids=["pair", "scene"]
)
def test_each_look_begins_as_a_saccade_lands_on_its_item(row):
    result = simulate("agent", pd.DataFrame([row]), repeats=8, backend="equations", trace=True)
    looks, radius = result.fixations, result.model.params.fovea_radius
    assert list(looks) == ["trial", "fix_num", "fixated", "onset_ms", "fixation_ms"]
    assert len(looks) == result.trials["n_fixations"].sum() > len(result.trials)
    saccades = result.saccades.dropna()
    saccades = saccades.assign(landing_ms=saccades["onset_ms"] + saccades["duration_ms"])
    gaze = result.gaze.set_index(["trial", "time_ms"])
    for look in looks.itertuples():
        own = saccades[saccades["trial"] == look.trial]
        saccade = own.loc[(own["landing_ms"] - look.onset_ms).abs().idxmin()]
        assert saccade["landing_ms"] == pytest.approx(look.onset_ms, abs=2)
        end = saccade[["end_azimuth_deg", "end_elevation_deg"]].to_numpy(float)
        assert np.hypot(*(end - PLACES[look.fixated])) <= radius
        traced = gaze.loc[(look.trial, saccade["landing_ms"])].to_numpy(float)
        assert traced == pytest.approx(end, abs=0.01)
