import re
import shlex

import pytest

from nengo_gaze.models import find_model


@pytest.fixture
def read(tmp_path):
    """A model's `Table` for a path or a frame, or for text that is first written to a file."""

    def table(source, model="addm", **renames):
        if isinstance(source, str):
            (tmp_path / "lab.csv").write_text(source, "utf-8")
            source = tmp_path / "lab.csv"
        return find_model(model)().read(source, renames)[0]

    return table


@pytest.fixture
def offered():
    """The ``--column`` options in a message, each as a mapping, once a shell has read it."""

    def options(message):
        found = re.findall(r"--column (\w+=(?:'[^']*'|\S*[^\s.,]))", str(message))
        return [dict([shlex.split(option)[0].split("=", 1)]) for option in found]

    return options
