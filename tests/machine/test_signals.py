"""SIGTERM is like Ctrl-C."""

import ctypes
import signal
import sys
import threading
from pathlib import Path

import psutil
import pytest

from nengo_gaze.fitting.methods import Method
from nengo_gaze.machine import signals

STALL = """
import sys, time, nengo_gaze
from matplotlib.figure import Figure
from nengo_gaze.cli import main
from nengo_gaze.fitting.store import Store

def stall(*_):
    print("stalled", flush=True)
    while True:
        time.sleep(0.01)
"""


def terminated(process):
    """The status and errors of a program that is signalled once it stalls, and its children."""
    assert process.stdout.readline() == "stalled\n", process.stderr.read()
    children = psutil.Process(process.pid).children(recursive=True)
    process.terminate()
    process.wait()
    left = [child for child in children if child.is_running()]
    for child in left:
        child.kill()
    assert left == []
    return process.returncode, process.stderr.read(), children


def test_a_command_leaves_no_partial_file(python, quick_run, tmp_path):
    process = python(STALL + "Figure.savefig = stall; sys.exit(main())", *quick_run)
    assert terminated(process)[:2] == (143, "nengo-gaze: stopped by SIGTERM\n")
    assert not (tmp_path / "results").exists()


def test_a_program_is_tidied_and_still_ends_by_the_signal(python, tmp_path):
    code = "Figure.savefig = stall; nengo_gaze.simulate('eye-head', backend='equations').save('o')"
    assert terminated(python(STALL + code))[:2] == (-signal.SIGTERM, "")
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize("cluster", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_fit_says_how_to_go_on_and_leaves_no_worker(cluster, python, cli, heads, monkeypatch):
    if cluster:
        pytest.importorskip("distributed")
    code = "keep = Store.keep; Store.keep = lambda *a: stall(keep(*a)); sys.exit(main())"
    process = python(STALL + code, *heads, *["--scheduler", "local"] * cluster)
    status, errors, workers = terminated(process)
    assert (status, bool(workers)) == (143, cluster)
    assert "run again with --out results/eye-head-fit\n" in errors
    calls, run = [], Method.fit
    monkeypatch.setattr(Method, "fit", lambda *job: calls.append(job) or run(*job))
    assert cli(*heads, "--out", "results/eye-head-fit")[0] == 0
    assert len(calls) == 1


def test_an_interrupt_between_two_files_does_not_mix_results(cli, quick_run, monkeypatch):
    cli(*quick_run, "--out", "out", "--record", "all")
    replace = Path.replace

    def interrupted(*paths):
        replace(*paths)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Path, "replace", interrupted)
    assert cli(*quick_run, "--out", "out", "--force")[0] == 130
    assert {path.name for path in Path("out").iterdir()} == {
        "fixations.csv",
        "run.json",
        "saccades.csv",
        "summary.png",
        "trials.csv",
    }


def in_a_callback(function):
    """As LLVM calls back into Python while Numba compiles."""
    ctypes.CFUNCTYPE(None)(function)()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("goes_on", [False, True])
def test_a_signal_that_lands_in_a_callback_still_stops_the_work(number, goes_on):
    finished = False
    with pytest.raises(KeyboardInterrupt) as caught, signals.raising():
        in_a_callback(lambda: signal.raise_signal(number))
        if goes_on:
            threading.Event().wait(30)
            finished = True
    assert not finished
    assert getattr(caught.value, "number", signal.SIGINT) == number


def test_other_errors_in_a_callback_are_still_reported(monkeypatch):
    reported = []
    monkeypatch.setattr(sys, "unraisablehook", reported.append)
    with signals.raising():
        in_a_callback(lambda: 1 / 0)
    assert [each.exc_type for each in reported] == [ZeroDivisionError]
    assert sys.unraisablehook == reported.append
