"""Hands blocks of trials to a cluster's workers, and puts their results back in order."""

import contextlib
import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from nengo_gaze.backends.base import Backend, Batch, Progress, Trials
from nengo_gaze.backends.cluster import worker
from nengo_gaze.backends.cluster.connection import connect
from nengo_gaze.errors import InputError, option, spelled_as_here

NO_WORKER_SECONDS = 120.0
"""How long a cluster may be without workers before the run is given up."""

_QUEUED = 2
"""Blocks handed out per worker: one to run, and one so that it never waits."""

_POLL_SECONDS = 1.0


class ClusterBackend:
    """A backend that every worker builds for itself.

    Dask runs a lost worker's blocks again elsewhere. A trial depends only on its
    settings and its key, so it comes out the same wherever it runs.

    Parameters
    ----------
    address : str
        A scheduler's address, or ``"local"``.
    build : callable
        Makes the backend, given a worker's number of threads.
    block_sizes : (int, int)
        The fewest trials worth sending, and the most to send for each of a worker's threads.
    modules : iterable of str
        Modules that ``build`` needs and that the workers may lack.
    """

    def __init__(
        self,
        address: str,
        build: Callable[[int], Backend],
        block_sizes: tuple[int, int],
        modules: Iterable[str] = (),
    ) -> None:
        self._address, self._block_sizes = address, block_sizes
        self._recipe = worker.Recipe.of(build, modules)
        with contextlib.ExitStack() as stack:
            self._client = stack.enter_context(connect(address))
            stack.callback(self._release)
            with self._explained():
                builds = self._on_each_worker(worker.prepare, self._recipe, self._workers())
                while builds:
                    for build_done in self._finished(builds):
                        build_done.result()
                        builds.remove(build_done)
            self._stack = stack.pop_all()

    def run(self, trials: Trials, progress: Progress) -> Batch:
        batch = None
        for place, part in self._blocks(trials):
            batch = batch or part.blank_for(trials)
            batch.fill(place, part)
            progress(len(part.steps))
        assert batch is not None
        return batch

    def close(self) -> None:
        self._stack.close()

    def _blocks(self, trials: Trials) -> Iterator[tuple[slice, Batch]]:
        """Each block's place and result, exactly once, in the order in which they finish."""
        fewest, most = self._block_sizes
        pending: dict[Any, slice] = {}
        sent = 0
        with self._explained():
            try:
                while pending or sent < len(trials):
                    threads = self._workers().values()
                    slots = _QUEUED * len(threads)
                    share = fewest * math.ceil(len(trials) / slots / fewest)
                    size = min(share, most * min(threads))
                    while sent < len(trials) and len(pending) < slots:
                        place, sent = slice(sent, sent + size), sent + size
                        task = spelled_as_here(worker.run_block), self._recipe, trials[place]
                        pending[self._client.submit(*task, pure=False)] = place
                    for future in self._finished(pending):
                        yield pending.pop(future), future.result()
                        future.release()
            finally:
                for future in pending:
                    future.release()

    def _finished(self, futures: Iterable[Any]) -> list[Any]:
        """Those that are done, after a wait that is short enough to notice workers come and go."""
        from distributed import wait

        try:
            with self._client.as_current():
                wait(list(futures), timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
        except TimeoutError:
            self._workers()
        return [future for future in futures if future.done()]

    def _workers(self) -> dict[str, int]:
        """The threads of each worker, once there is any."""
        deadline = time.monotonic() + NO_WORKER_SECONDS
        while not (workers := self._client.nthreads()):
            if time.monotonic() > deadline:
                raise InputError(
                    f"{option('scheduler', self._address)} has had no worker for "
                    f"{NO_WORKER_SECONDS:g} s. Start some with 'dask worker ADDRESS', and check "
                    "that they have memory enough."
                )
            time.sleep(0.1)
        return workers

    def _on_each_worker(
        self, function: Callable, argument: object, workers: Iterable[str]
    ) -> set[Any]:
        return {
            self._client.submit(
                spelled_as_here(function),
                argument,
                workers=[address],
                allow_other_workers=True,
                pure=False,
            )
            for address in workers
        }

    def _release(self) -> None:
        from distributed import fire_and_forget

        if self._client.status == "running":
            with contextlib.suppress(OSError):  # no scheduler, so nothing to free
                workers = list(self._client.nthreads())
                fire_and_forget(self._on_each_worker(worker.release, self._recipe.token, workers))

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        where = option("scheduler", self._address)
        try:
            yield
        except ImportError as error:
            raise InputError(
                f"{where}: {error}. Install the same packages on the scheduler and every worker."
            ) from None
        except KilledWorker:
            raise InputError(
                f"{where}: the same trials ended one worker after another. "
                "Give the workers more memory, or record less."
            ) from None
        except InputError:
            raise
        except Exception as error:
            lost = self._client.status != "running" or self._client.scheduler is None
            if lost or isinstance(error, CancelledError):
                raise ConnectionError(f"{where}: the connection was lost.") from error
            raise
