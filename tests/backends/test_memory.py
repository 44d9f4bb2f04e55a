import re
import subprocess
import sys
import tracemalloc

import pytest

from nengo_gaze import InputError, simulate
from nengo_gaze.backends import BACKENDS
from nengo_gaze.machine import memory
from nengo_gaze.running import simulation


@pytest.mark.parametrize("backend", BACKENDS)
def test_too_large_a_recording_is_refused_before_the_build(drift, backend, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 10**7)
    monkeypatch.delattr(simulation, "build_backend")
    with pytest.raises(InputError, match=r"40,000 trials.* need \d+ MB.* 8 MB.*at most [\d,]+ "):
        simulate(drift, repeats=10_000, record="total", backend=backend)


@pytest.mark.parametrize(("backend", "spare"), [("fast", 10**8), ("equations", 10**7)])
def test_the_number_of_trials_that_it_offers_fits(drift, backend, spare, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: spare)
    table = drift().design()[2:3]
    options = simulation.Options(backend=backend, record=("all",))
    with simulation.Simulation(drift, options) as built:
        built.run(table)
        with pytest.raises(InputError) as refusal:
            built.run(table, 10**5)
        offered = int(re.search(r"at most ([\d,]+)", str(refusal.value))[1].replace(",", ""))
        with pytest.raises(InputError):
            built.run(table, offered + 1)
        tracemalloc.start()
        try:
            built.run(table, offered)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert spare / 2 < peak < spare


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
