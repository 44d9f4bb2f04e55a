"""Machine code is kept between processes, and never used for other code or constants."""

import os
import subprocess
import sys

from nengo_gaze.backends.fast.routines import base, signals

WOULD_LOAD_A_ROUTINE = """
import sys
from llvmlite import binding
from numba.core.registry import cpu_target

cpu_target.target_context.codegen()  # the target is fixed first, as NUMBA_CPU_NAME fixes it
features = binding.get_host_cpu_features()
if sys.argv[1] == "other":
    features["avx512f"] = not features.get("avx512f")
binding.get_host_cpu_features = lambda: features

from nengo_gaze.backends.fast.routines import base, signals
from nengo_gaze.machine import waiting

with waiting.shown_by(lambda _: sys.exit(3)):
    base.routine_address(signals.copy, False)
"""


def test_a_processor_with_other_lanes_does_not_load_this_ones_routines():
    base.routine_address(signals.copy, False)
    command = [sys.executable, "-c", WOULD_LOAD_A_ROUTINE]
    assert [subprocess.call([*command, host]) for host in ("same", "other")] == [0, 3]


def test_a_change_to_a_global_of_a_callee_is_noticed_and_so_is_damage(tmp_path):
    (tmp_path / "outer.py").write_text(
        "import inner\n"
        "from nengo_gaze.steps.cache import cached\n"
        "twice = cached()(lambda: 2 * inner.gain())\n"
        "print(twice(), 'loaded' if twice.stats.cache_hits else 'compiled')\n"
    )

    def run(gain):
        (tmp_path / "inner.py").write_text(
            f"import numba\nGAIN = {gain}\ngain = numba.njit(lambda: GAIN)\n"
        )
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", tmp_path / "outer.py"]
        return subprocess.check_output(command, env=environment, text=True).strip()

    assert [run(1), run(1), run(2)] == ["2 compiled", "2 loaded", "4 compiled"]
    for path in tmp_path.rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:-9])
    assert run(2) == "4 compiled"
