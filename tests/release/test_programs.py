"""The releases' examples, scripts and notebooks run unchanged.

One that the checkout still has is run by its own test, or by the build of the manual. Here only
its imports run, and they must give the same objects as the checkout's form does.
"""

import ast
import os
import runpy
from pathlib import Path

import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from releases import RELEASES, each_entry

import nengo_gaze

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = {path.read_bytes(): path for r in RELEASES for path in sorted(r.glob("networks/*.py"))}
FROM_THE_CHECKOUT = f"assert __import__('nengo_gaze').__path__ == [{str(ROOT / 'nengo_gaze')!r}]"


def resolved(block):
    """What a block imports from the package, and its other statements."""
    names, others = {}, []
    for node in ast.parse(block).body:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("nengo_gaze"):
            exec(ast.unparse(node), {}, names)
        else:
            others.append(ast.dump(node))
    return names, others


def is_same_program(old, new):
    (old_names, old_code), (new_names, new_code) = resolved(old), resolved(new)
    return old_code == new_code and all(new_names.get(k) is v for k, v in old_names.items())


def skip_if_unchanged(blocks, path, read):
    current = read(path) if path.exists() else []
    if len(current) >= len(blocks) and all(map(is_same_program, blocks, current)):
        pytest.skip(f"{path.name} still starts with it")


@each_entry("examples")
def test_the_program_of_a_page_runs(key, old, pin, tmp_path, monkeypatch):
    skip_if_unchanged(old, ROOT / key, pin.examples_in)
    monkeypatch.chdir(tmp_path)
    blocks, namespace = [FROM_THE_CHECKOUT, *old], {}
    if key.endswith(".ipynb") or key.startswith(("docs/how-to", "docs/tutorials")):
        monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        NotebookClient(new_notebook(cells=list(map(new_code_cell, blocks)))).execute()
    else:
        for block in blocks:
            exec(compile(block, key, "exec"), namespace)


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=lambda p: f"{p.parts[-3]}-{p.name}")
def test_a_script_of_the_gui_plays(script):
    skip_if_unchanged(
        [script.read_bytes()], ROOT / "networks" / script.name, lambda path: [path.read_bytes()]
    )
    page = runpy.run_path(script)
    # Building is the slow part, and another release's script builds the same circuit.
    if script != [each for each in SCRIPTS.values() if each.name == script.name][-1]:
        assert page["model"].sliders
        return
    with nengo_gaze.Simulator(page["model"], progress_bar=False) as simulator:
        for _ in range(100):
            simulator.step()
            page["on_step"](simulator)
    assert "<svg" in page["model"].scene.output._nengo_html_
