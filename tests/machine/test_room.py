"""Too little memory or disk gives one message, and exit status 1."""

import errno
import shutil
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest
from matplotlib.figure import Figure

from nengo_gaze import InputError
from nengo_gaze.fitting.methods import Method
from nengo_gaze.machine import memory
from nengo_gaze.recording import Recording
from nengo_gaze.running.simulation import Simulation

linux = pytest.mark.skipif(sys.platform != "linux", reason="others do not enforce these limits")


@pytest.fixture
def failed(cli):
    def message(*arguments):
        status, _, errors = cli(*arguments, "--out", "out")
        assert (status, errors.count("\n"), Path("out").exists()) == (1, 1, False), errors
        return errors

    return message


@linux
@pytest.mark.parametrize(
    ("kind", "counted", "name"), [("RLIMIT_AS", "vms", "-v"), ("RLIMIT_DATA", "data", "-d")]
)
def test_the_check_on_dense_recordings_sees_ulimit(kind, counted, name):
    recording = Recording(np.arange(400_000.0), spikes={"wide": np.zeros((1, 2, 1000), bool)})
    process, kind = psutil.Process(), getattr(psutil, kind)
    before = process.rlimit(kind)
    process.rlimit(kind, (getattr(process.memory_info(), counted) + 300_000_000, before[1]))
    try:
        with pytest.raises(InputError, match=f"spared under ulimit {name} of"):
            recording.spikes["wide"]
    finally:
        process.rlimit(kind, before)


@pytest.mark.parametrize("record", [(), ("--record", "all")])
def test_a_run_too_large_for_memory_is_not_started(record, failed, quick_run, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 10**7)
    monkeypatch.delattr(Simulation, "_built")
    assert "of memory" in failed(*quick_run, "--repeats", 20_000, *record)


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        OSError(errno.ENOMEM, "Cannot allocate memory"),
        RuntimeError("can't start new thread"),
        ImportError("libllvmlite.so: failed to map segment from shared object"),
    ],
    ids=lambda error: type(error).__name__,
)
def test_memory_that_runs_out_is_explained(error, failed, quick_run, monkeypatch):
    def build(*_):
        try:
            raise error
        except ImportError:
            raise OSError("Could not find/load shared object file") from None  # as llvmlite does

    monkeypatch.setattr(Simulation, "_built", build)
    assert "out of memory" in failed(*quick_run)


def test_a_fault_of_the_program_keeps_its_traceback(cli, quick_run, monkeypatch):
    monkeypatch.setattr(Simulation, "_built", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cli(*quick_run)


def test_a_result_that_would_not_fit_on_disk_is_not_started(failed, quick_run, heads, monkeypatch):
    usage = shutil.disk_usage(".")
    monkeypatch.delattr(Simulation, "_built")
    monkeypatch.delattr(Method, "fit")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=2_000_000))
    assert "2 MB is free" in failed(*quick_run, "--repeats", 50_000)
    assert "2 MB is free" in failed("train", "action-fields", "--trials", 50_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=0))
    assert "no space" in failed(*heads)
    assert "no space" in failed("reproduce", "eye-head")


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EDQUOT])
def test_a_disk_that_fills_is_explained(number, failed, quick_run, monkeypatch):
    def fill(*_):
        raise OSError(number, "No room")

    monkeypatch.setattr(Figure, "savefig", fill)
    assert "out: No room. Free some space" in failed(*quick_run)


@linux
def test_printing_to_a_full_disk_is_explained(python):
    code = "import sys, nengo_gaze.cli as c; sys.stdout = open('/dev/full', 'w'); exit(c.main())"
    process = python(code, "models")
    _, errors = process.communicate()
    assert (process.returncode, errors.count("\n")) == (1, 1)
