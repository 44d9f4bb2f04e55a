"""What ``scripts/pin_release.py`` wrote down of each release."""

import json
from pathlib import Path

import pytest

PINNED = Path(__file__).parents[1] / "release" / "pinned"
RELEASES = [PINNED / name for name in ("bba9e51", "71279d7")]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def pinned(release, name):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def each_entry(name):
    """Parametrises ``key`` and ``old`` over a pinned file. What releases share comes once."""
    found = {}
    for release in RELEASES:
        for key, old in pinned(release, name).items():
            found.setdefault(repr((key, old)), pytest.param(key, old, id=f"{release.name}-{key}"))
    return pytest.mark.parametrize(("key", "old"), list(found.values()))
