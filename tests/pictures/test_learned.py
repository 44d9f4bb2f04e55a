"""The learned front end. Its weights are downloaded, so these are skipped with no network."""

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from nengo_gaze.pictures import dinov2, priority_map, scores


@pytest.fixture(autouse=True)
def _weights():
    try:
        dinov2.weights()
    except dinov2.UnavailableError as error:
        pytest.skip(str(error))


def test_the_forward_pass_gives_what_transformers_5_17_gives():
    pixels = np.arange(42 * 70 * 3).reshape(42, 70, 3) ** 2 % 251
    layers, attention = dinov2.forward(Image.fromarray(pixels.astype(np.uint8)))
    found = [*layers[7][[0, 6, 15], 0], *layers[11][[0, 6, 15], 0], *attention[:3, 0]]
    known = [-0.082, 0.0703, 0.0764, -0.1696, -0.4031, -0.0764, 0.1861, 0.6325, 0.6236]
    assert found == pytest.approx(known, abs=2e-4)


def test_it_finds_people_s_fixations_far_better_than_the_classical_map(people):
    table = pd.read_csv(people("osie/fixations.csv")).query("part == 'test'")
    found = {"learned": [], "classical": []}
    for name, own in list(table.groupby("picture"))[:3]:
        for front_end, each in found.items():
            values = priority_map(people(f"osie/pictures/{name}"), front_end)
            cells = scores.cells_of(own[["x_px", "y_px"]].to_numpy(), (512, 384), values.shape)
            each.append(scores.nss(values, cells).mean())
    assert np.mean(found["learned"]) > 1.5 * np.mean(found["classical"]) > 0.75
