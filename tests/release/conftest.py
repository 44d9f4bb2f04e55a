"""Programs written against a release, and files that it stored, keep working.

``pinned/`` has a folder for each release, as ``scripts/pin_release.py`` wrote it down.
"""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest


@pytest.fixture(scope="session")
def pin():
    """The script's functions, so that the release and the checkout are described alike."""
    return SimpleNamespace(**runpy.run_path(Path(__file__).parents[2] / "scripts/pin_release.py"))
