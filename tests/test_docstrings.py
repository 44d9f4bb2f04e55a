"""Every export says what it takes and gives, and has an example that runs."""

import dataclasses
import doctest
import inspect
import re

import pytest

import nengo_gaze
from nengo_gaze import models, units

EXPORTS = {
    name: found
    for package in (nengo_gaze, units)
    for name in package.__all__
    if callable(found := getattr(package, name))
}
COSTLY = "ActionFields Agent AudioVisual CollicularMap Colliculus Comparison Interneuron SceneAgent"
"""Their examples build a large network, or repeat another's fits."""


def docstring(name):
    """Its own, and never a parent's."""
    return inspect.cleandoc(EXPORTS[name].__doc__ or "")


def sections(text):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", text, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(section):
    """The names that a section documents, as in ``low, high : float`` or ``**kwargs``."""
    heads = re.findall(r"^[^\s:][^:\n]*", section, re.MULTILINE)
    return {name.strip(" *\\") for head in heads for name in head.split(",")}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_documents_what_it_takes_and_gives(name):
    export, found = EXPORTS[name], sections(docstring(name))
    assert re.match(r".+\.\n\n", docstring(name)), "a first line that stands alone"
    if inspect.isclass(export) and issubclass(export, Exception):
        return
    documented = entries(found.get("Parameters", ""))
    if dataclasses.is_dataclass(export):  # its arguments are its attributes, and are listed once
        documented |= entries(found.get("Attributes", ""))
    else:
        assert found.get("Attributes" if inspect.isclass(export) else "Returns")
    assert set(inspect.signature(export).parameters) - documented == set()


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n in COSTLY.split())) for n in EXPORTS]
)
def test_an_export_s_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(models, "_registered", dict(models._registered))
    text = sections(docstring(name)).get("Examples", "")
    test = doctest.DocTestParser().get_doctest(text, {"__name__": "__main__"}, name, None, 0)
    assert test.examples
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert runner.run(test).failed == 0
