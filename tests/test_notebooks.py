import json
import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import nengo_gaze

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def without_pictures(text):
    return re.sub(r"[\w+/=]{200,}", "", text)


def shown(notebook):
    """Each cell's outputs, without what another processor would round differently."""
    data = [[each.get("data") for each in cell.get("outputs", [])] for cell in notebook.cells]
    text = [json.dumps(each, sort_keys=True) for each in data]
    return [re.sub(r"-?[\d.,]*\d| ", "", without_pictures(each)) for each in text]


@each_notebook
def test_a_notebook_is_stored_clean(path):
    cells = nbformat.read(path, 4).cells
    assert any(cell.get("outputs") for cell in cells) == (path.stem == "tour")
    assert not re.search(
        r"token=|/(home|Users|tmp|work)/", without_pictures(path.read_text("utf-8"))
    )


@pytest.mark.slow
@each_notebook
def test_a_notebook_runs_and_draws(path, tmp_path):
    client = NotebookClient(nbformat.read(path, 4), resources={"metadata": {"path": tmp_path}})
    outputs = [output for cell in client.execute().cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert sum("image/png" in str(output.get("data")) for output in outputs) >= 2
    if path.stem == "tour":
        assert shown(client.nb) == shown(nbformat.read(path, 4)), "run: make pictures"


def test_a_result_shows_itself_and_its_text_stays_text():
    table = pd.DataFrame({"target_azimuth_deg": [9], "target_elevation_deg": 0, "who": "<b>me"})
    result = nengo_gaze.simulate("eye-head", table)
    assert "&lt;b&gt;me" in result._repr_html_()
    assert "data:image/png" in result._repr_html_()
    assert result.plot()._repr_png_().startswith(b"\x89PNG")
