import ast
import re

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
    """Each ``columns={...}`` in a message, as Python reads it."""

    def options(message):
        return [
            ast.literal_eval(each) for each in re.findall(r"columns=({.*?['\"]})", str(message))
        ]

    return options
