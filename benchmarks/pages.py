"""The share of real time at which each GUI page runs in Chromium: python benchmarks/pages.py"""

import runpy
import sys
import time
from pathlib import Path

from nengo_gaze.models import model_names

BROWSER = runpy.run_path(str(Path(__file__).parents[1] / "scripts" / "browser.py"))
SECONDS = 10


def share_of_real_time(model: str) -> float:
    """Timed from the second trial on, so that building and compiling do not count."""
    with BROWSER["served"](model) as address, BROWSER["playing"](address) as page:
        BROWSER["wait_for_text"](page, "Trial 2")
        first, started = page.evaluate("sim.time"), time.perf_counter()
        page.wait_for_timeout(1000 * SECONDS)
        return (page.evaluate("sim.time") - first) / (time.perf_counter() - started)


if __name__ == "__main__":
    for name in sys.argv[1:] or model_names():
        print(f"{name:15}{share_of_real_time(name):5.2f}", flush=True)
