"""The release's imports, signatures, columns, parameters and units."""

import json
import pkgutil
from pathlib import Path

import pytest

import nengo_gaze

PINNED = Path(__file__).parent / "pinned"
NAMES = json.loads((PINNED / "names.json").read_text())
MODELS = json.loads((PINNED / "models.json").read_text())


def positional(signature):
    ends = [place for place, word in enumerate(signature) if word.startswith("*")]
    return [word.partition("=")[0] for word in signature[: min(ends, default=None)]]


def accepts_old_calls(old, new):
    """Whether ``new`` differs only by what is optional."""
    kept = all(
        word in new or word == "*" or any(each.startswith(f"{word}=") for each in new)
        for word in old
    )
    before, after = positional(old), positional(new)
    in_place = after == before if "*args" in old else after[: len(before)] == before
    return kept and in_place and all(word in old for word in new if word.isidentifier())


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        ("a b=1 * c=2 **", True),
        ("a=0 b=1 c=2 d=3 **", True),
        ("a d=3 b=1 * c=2 **", False),
        ("a b=2 * c=2 **", False),
        ("a b * c=2 **", False),
        ("z b=1 * c=2 **", False),
        ("a * b=1 c=2 **", False),
        ("a b=1 * c=2 d **", False),
        ("a b=1 * c=2", False),
    ],
)
def test_only_optional_parameters_may_be_added(new, accepted):
    assert accepts_old_calls(["a", "b=1", "*", "c=2", "**"], new.split()) == accepted


@pytest.mark.parametrize("path", NAMES)
def test_a_name_is_where_it_was_and_takes_what_it_took(path, pin):
    if path == "nengo_gaze.gui.layout":
        pytest.importorskip("nengo_gui")
    old, new = NAMES[path], pin.describe(pkgutil.resolve_name(path))
    if "signature" in old:
        assert accepts_old_calls(old["signature"], new["signature"]), (old, new)
    if "members" in old:
        assert set(old["members"]) <= set(new["members"])
        assert set(old["bases"]) <= set(new["bases"])
        assert set(old["parts"]) <= set(new["parts"])
        assert set(new["abstract"]) <= set(old["abstract"])
        for name, signature in old["members"].items():
            assert signature is None or accepts_old_calls(signature, new["members"][name]), name


@pytest.mark.parametrize("package", [nengo_gaze, nengo_gaze.units], ids=lambda p: p.__name__)
def test_a_star_import_gives_what_it_gave(package):
    exported = json.loads((PINNED / "exports.json").read_text())[package.__name__]
    assert set(exported) <= set(package.__all__)


CORRECTED_DEFAULTS = {
    "addm": {"first_fixation": 0.36, "later_fixation": 0.79},  # they ignored censoring
    "action-fields": {"effector_inhibition": 0.8},  # it was set beside a link that the paper lacks
}


@pytest.mark.parametrize("name", MODELS)
def test_a_model_keeps_its_columns_parameters_and_units(name, pin):
    old, new = MODELS[name], pin.describe_model(name)
    old = old | {"parameters": old["parameters"] | CORRECTED_DEFAULTS.get(name, {})}
    for part in ("inputs", "outputs"):  # a category may gain choices, after those that it had
        assert {c: new[part].get(c, [])[: len(was)] for c, was in old[part].items()} == old[part]
    for part in ("parameters", "recordable"):
        assert {key: new[part].get(key) for key in old[part]} == old[part]
    assert set(new["required"]) <= set(old["required"])
    assert set(old["lesionable"]) <= set(new["lesionable"])
