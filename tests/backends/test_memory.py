import re
import subprocess
import sys
import tracemalloc

import pandas as pd
import pytest

from nengo_gaze import InputError, simulate
from nengo_gaze.backends import whole_trials
from nengo_gaze.machine import memory
from nengo_gaze.models import find_model
from nengo_gaze.recording import tape
from nengo_gaze.running import simulation


@pytest.mark.parametrize("backend", ["fast", "equations"])
def test_a_recording_is_written_as_the_run_goes(backend, monkeypatch):
    monkeypatch.setattr(tape, "_IN_MEMORY_BYTES", 1000)
    monkeypatch.setattr(whole_trials, "RECORDED_NUMBERS", 10**5)
    table = pd.DataFrame({"left_value": [0], "right_value": 0})
    options = simulation.Options(backend, params={"noise": 0, "time_limit": 2}, record=("all",))
    with simulation.Simulation(find_model("addm"), options) as built:
        built.run(table)
        tracemalloc.start()
        try:
            # Enough to dwarf the trials in progress, of which wider processors have more.
            recording = built.run(table, 1200).recording
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    tapes = [*recording.values.tapes.values(), *recording.spikes.tapes.values()]
    assert peak < sum(t.n_rows.sum() * t.width * t.dtype.itemsize for t in tapes) / 4


def test_too_much_of_a_recording_at_once_is_refused(drift, monkeypatch):
    result = simulate(drift, repeats=200, record="total")
    monkeypatch.setattr(memory, "available_bytes", lambda: 10**6)
    with pytest.raises(InputError, match=r"800 trials.* need \d+ MB.*recording.trial"):
        result.recording.spikes["total"]
    with pytest.raises(InputError, match=r"spike times need .*fewer trials"):
        result.spike_times("total")
    assert result.recording.trial(799).spikes["total"].any()
    assert len(result.spike_times("total", [799])) > 0


@pytest.mark.parametrize(
    "files",
    [
        {
            "proc/self/cgroup": "0::/job/step\n",
            "sys/fs/cgroup/job/step/memory.max": "max\n",
            "sys/fs/cgroup/job/memory.max": "1000\n",
            "sys/fs/cgroup/job/memory.current": "700\n",
            "sys/fs/cgroup/job/memory.stat": "anon 500\ninactive_file 200\n",
        },
        {
            "proc/self/cgroup": "5:cpu,cpuacct:/\n4:memory:/docker/abc\n",
            "sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
            "sys/fs/cgroup/memory/memory.usage_in_bytes": "500\n",
        },
    ],
    ids=["version 2", "version 1"],
)
def test_a_containers_limit_is_respected(files, tmp_path):
    assert memory.available_bytes(tmp_path) > 10**6
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory.available_bytes(tmp_path) == 500


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
def test_100_000_trials_are_run_and_stored_in_under_a_gigabyte(tmp_path):
    (tmp_path / "t.csv").write_text("left_value,right_value,duration_ms\n3,9,20\n8,2,20\n")
    code = (
        "from nengo_gaze.cli import main\n"
        "assert main('run closed-loop t.csv --repeats 50000'.split()) == 0\n"
        "print(open('/proc/self/status').read())"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert int(re.search(r"VmHWM:\s*(\d+) kB", output)[1]) * 1024 < 1e9
