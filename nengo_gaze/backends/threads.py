"""Threads that share out the trials of one run."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait


def thread_count(wanted: int | None = None) -> int:
    """By default one for each core, or as many as ``NUMBA_NUM_THREADS`` says."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return wanted or max(1, int(os.environ.get("NUMBA_NUM_THREADS") or cores or 1))


def run_threads(work: Callable[[threading.Event], None], n_threads: int) -> None:
    """Run ``work`` on each thread. Its event is set when another fails, or on Ctrl-C."""
    stopped = threading.Event()
    if n_threads == 1:
        work(stopped)
        return
    with ThreadPoolExecutor(n_threads) as pool:
        try:
            workers = [pool.submit(work, stopped) for _ in range(n_threads)]
            for finished in wait(workers, return_when=FIRST_EXCEPTION).done:
                finished.result()
        finally:
            stopped.set()
