"""The releases' imports, signatures, columns, parameters and units."""

import pkgutil

import pytest
from releases import each_entry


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


@each_entry("names")
def test_a_name_is_where_it_was_and_takes_what_it_took(key, old, pin):
    if key == "nengo_gaze.gui.layout":
        pytest.importorskip("nengo_gui")
    new = pin.describe(pkgutil.resolve_name(key))
    if "signature" in old:
        assert accepts_old_calls(old["signature"], new["signature"]), (old, new)
    if "members" in old:
        assert set(old["members"]) <= set(new["members"])
        assert set(old["bases"]) <= set(new["bases"])
        assert set(old["parts"]) <= set(new["parts"])
        assert set(new["abstract"]) <= set(old["abstract"])
        for name, signature in old["members"].items():
            assert signature is None or accepts_old_calls(signature, new["members"][name]), name


@each_entry("exports")
def test_a_star_import_gives_what_it_gave(key, old):
    assert set(old) <= set(pkgutil.resolve_name(key).__all__)


CORRECTED_DEFAULTS = {
    "colliculus": {"saccade_base_duration": 0.0175, "saccade_duration_slope": 0.00278},  # people's
    "addm": {"first_fixation": 0.36, "later_fixation": 0.79},  # they ignored censoring
    "action-fields": {  # they missed the paper's Figs 3, 6, 7 and 10B
        "width": 6.5,
        "spatial_input": 7.8,
        "reward_input": 36.0,
        "excitation": 9.8,
        "inhibition": 0.33,
        "effector_inhibition": 0.375,
        "spatial_gain": 3.35,
        "reward_gain": 1.85,
        "cost_gain": 1.7,
        "cue_gain": 2.55,
        "motor_noise": 0.09,
        "onset_threshold": 0.605,
        "eye_policy_threshold": 0.57,
        "reward_learning_rate": 0.008,
    },
}


@each_entry("models")
def test_a_model_keeps_its_columns_parameters_and_units(key, old, pin):
    new = pin.describe_model(key)
    old = old | {"parameters": old["parameters"] | CORRECTED_DEFAULTS.get(key, {})}
    for part in ("inputs", "outputs"):  # a category may gain choices, after those that it had
        assert {c: new[part].get(c, [])[: len(was)] for c, was in old[part].items()} == old[part]
    for part in ("parameters", "recordable"):
        assert {name: new[part].get(name) for name in old[part]} == old[part]
    assert set(new["required"]) <= set(old["required"])
    assert set(old["lesionable"]) <= set(new["lesionable"])
