import re
import subprocess
import sys
from pathlib import Path

import pytest

SETTINGS = Path(__file__).parent / "nengo_suite" / "nengo.ini"


@pytest.mark.slow
def test_nengos_own_tests_pass(tmp_path):
    command = [sys.executable, "-m", "pytest", "-q", "--tb=short", "-c", SETTINGS]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-5000:] + run.stderr
    passed, skipped = map(int, re.findall(r"(\d+) passed, (\d+) skipped", run.stdout)[-1])
    assert skipped < 0.1 * (passed + skipped)
