"""Connects to a Dask scheduler, or starts one on this machine."""

import asyncio
import contextlib
import logging
import os
import re
import subprocess
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from typing import Any

from nengo_gaze.errors import InputError, option

LOCAL = "local"
CONNECT_SECONDS = 5.0

_LOOPBACK = "127.0.0.1"
_ADDRESS = re.compile(r"((tcp|tls|ws|wss)://)?([\w.-]+|\[[\da-fA-F:.]+\]):(?P<port>\d{1,5})/?")

_lock = threading.Lock()
_open: dict[str, tuple[Any, contextlib.ExitStack]] = {}
_users: Counter[str] = Counter()


def check_address(address: object) -> None:
    """Refuse what cannot be a scheduler's address, and any address if Dask is missing."""
    match = _ADDRESS.fullmatch(address) if isinstance(address, str) else None
    if address != LOCAL and not (match and 0 < int(match["port"]) < 2**16):
        raise InputError(
            f"{option('scheduler')} must be {LOCAL!r} or an address such as tcp://HOST:8786, "
            f"not {address!r}."
        )
    if not find_spec("distributed"):
        raise InputError(
            f'{option("scheduler")} needs Dask. Run: pip install "nengo-gaze[cluster]"'
        )


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    """A Dask client. Simulations that are open together share it, and so share a local cluster."""
    with _lock:
        if address not in _open:
            with contextlib.ExitStack() as stack:
                client = _start_local(stack) if address == LOCAL else _join(address, stack)
                _open[address] = client, stack.pop_all()
        _users[address] += 1
    try:
        yield _open[address][0]
    finally:
        with _lock:
            _users[address] -= 1
            if not _users[address]:
                _open.pop(address)[1].close()


def _join(address: str, stack: contextlib.ExitStack) -> Any:
    try:
        with ThreadPoolExecutor(1) as thread:  # in a notebook, this thread has an event loop
            thread.submit(asyncio.run, _greet(address)).result()
        return _client(address, stack)
    except Exception as error:  # a server of another kind can cause almost any
        reason = "no answer" if isinstance(error, OSError) else f"{type(error).__name__}: {error}"
        raise InputError(
            f"{option('scheduler')}: cannot reach a Dask scheduler at {address} ({reason}). "
            f"Check the address, or use {option('scheduler', LOCAL)}."
        ) from None


async def _greet(address: str) -> None:
    # Dask's client would wait for ever on a port that accepts and then stays silent.
    from distributed import Security, comm

    async with asyncio.timeout(CONNECT_SECONDS):
        channel = await comm.connect(address, **Security().get_connection_args("client"))
        await channel.close()


def _client(address: str, stack: contextlib.ExitStack) -> Any:
    from distributed import Client

    client = Client(address, set_as_default=False)
    stack.callback(client.close)
    return client


def _start_local(stack: contextlib.ExitStack) -> Any:
    from dask.system import CPU_COUNT

    cluster = stack.enter_context(start_scheduler())
    folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
    for _ in range(CPU_COUNT):
        worker = stack.enter_context(start_worker(cluster.scheduler_address, folder))
        stack.callback(worker.kill)  # it holds nothing of value, and may be deep in a block
    client = _client(cluster.scheduler_address, stack)
    with contextlib.suppress(TimeoutError):  # those that did start can do the work
        client.wait_for_workers(CPU_COUNT, timeout=60)
    return client


def start_scheduler() -> Any:
    """A cluster with no workers and no dashboard, on a free loopback port."""
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=0,
        host=_LOOPBACK,
        scheduler_port=0,
        dashboard_address=f"{_LOOPBACK}:0",  # Dask serves its health and metrics pages regardless
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    )


def start_worker(address: str, folder: str | os.PathLike, threads: int = 1) -> subprocess.Popen:
    """Start a worker that listens on loopback only, and ends when its scheduler does.

    Dask's own way, through `multiprocessing`, would run the user's script again in each worker.
    """
    options = {
        "host": _LOOPBACK,
        "dashboard-address": f"{_LOOPBACK}:0",
        "nthreads": threads,
        "memory-limit": 0,
        "death-timeout": 60,
        "local-directory": folder,
    }
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address]
    command += ["--no-nanny", "--no-dashboard", *(f"--{k}={v}" for k, v in options.items())]
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, sys.path)),
        "OMP_NUM_THREADS": str(threads),
        "OPENBLAS_NUM_THREADS": str(threads),
    }
    return subprocess.Popen(
        command, env=environment, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
