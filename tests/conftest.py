import ast
import gc
import os
import re
import signal
from pathlib import Path

import nengo
import pytest
from hypothesis import settings

from nengo_gaze.cli import main
from nengo_gaze.models import find_model

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Workers share Nengo's cache, and tests that read a subprocess's errors must not see them meet.
os.environ["PYTHONWARNINGS"] = "ignore:Decoder cache"
# Building networks makes millions of objects, and collecting them took a tenth of the time.
gc.set_threshold(50_000, 20, 20)

ROOT = Path(__file__).parent.parent
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [os.environ.get("PYTHONPATH"), str(ROOT / "tests/support/quick_imports")])
)


@pytest.fixture(autouse=True)
def _interruptible():
    """A job in the background ignores Ctrl-C, and so would the commands that tests interrupt."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True, scope="session")
def _own_cache(tmp_path_factory):
    """An emulator that an earlier run trained would hide a fault in the training.

    The workers of one run share the folder, so that each network is built only once.
    """
    own = tmp_path_factory.getbasetemp()
    of_run = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    os.environ["NENGO_GAZE_CACHE"] = str(of_run / "cache")


@pytest.fixture
def people():
    """The path of a file of people's trials. They are not ours to ship, so they may be absent."""

    def find(name):
        path = ROOT.parent / "shared" / "data" / name
        if not path.exists():
            pytest.skip(f"{name} is not beside this checkout")
        return path

    return find


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def probe():
    """Drives a unit's inputs with functions of time, and gives the times and its output."""

    def run(unit, seconds, synapse=0.01, **inputs):
        with nengo.Network(seed=11) as network:
            network.add(unit)
            for name, course in inputs.items():
                nengo.Connection(nengo.Node(course), getattr(unit, name), synapse=None)
            output = nengo.Probe(unit.output, synapse=synapse)
        with nengo.Simulator(network, progress_bar=False) as simulator:
            simulator.run(seconds)
        return simulator.trange(), simulator.data[output]

    return run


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
