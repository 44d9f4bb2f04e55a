"""The release's examples, scripts and notebook run unchanged.

One that the checkout still has word for word is run by its own test, and skipped here.
"""

import json
import runpy
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import nengo_gaze

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PINNED = Path(__file__).parent / "pinned"
EXAMPLES = json.loads((PINNED / "examples.json").read_text())


def skip_if_unchanged(pinned, current, read):
    if current.exists() and read(current)[: len(pinned)] == pinned:
        pytest.skip(f"{current.name} still starts with it")


@pytest.mark.parametrize("page", EXAMPLES)
def test_the_examples_of_a_page_run(page, pin, tmp_path, monkeypatch):
    current = ROOT / page if page == "README.md" else ROOT / "docs" / page
    skip_if_unchanged(EXAMPLES[page], current, pin.examples_in)
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for example in EXAMPLES[page]:
        exec(compile(example, page, "exec"), namespace)


@pytest.mark.parametrize("script", sorted(PINNED.glob("networks/*.py")), ids=lambda p: p.name)
def test_a_script_of_the_gui_plays(script):
    skip_if_unchanged(script.read_bytes(), ROOT / "networks" / script.name, Path.read_bytes)
    page = runpy.run_path(script)
    with nengo_gaze.Simulator(page["model"], progress_bar=False) as simulator:
        for _ in range(100):
            simulator.step()
            page["on_step"](simulator)
    assert "<svg" in page["model"].scene.output._nengo_html_


def test_the_notebook_of_a_new_model_runs(pin, tmp_path):
    path = PINNED / "new_model.ipynb"
    skip_if_unchanged(pin.cells_of(path), ROOT / "notebooks" / path.name, pin.cells_of)
    NotebookClient(nbformat.read(path, 4), resources={"metadata": {"path": tmp_path}}).execute()
