"""Runs independent tasks here, or on a Dask cluster."""

from collections.abc import Callable, Generator, Mapping
from typing import TypeVar

from nengo_gaze.backends.cluster.connection import connect

Name = TypeVar("Name")
Outcome = TypeVar("Outcome")


def finishing(
    tasks: Mapping[Name, Callable[[], Outcome]], scheduler: str | None
) -> Generator[tuple[Name, Outcome], None, None]:
    """Each task's name and outcome, as it finishes."""
    if scheduler is None or not tasks:
        yield from ((name, task()) for name, task in tasks.items())
        return
    with connect(scheduler) as client:
        from distributed import as_completed

        futures = {client.submit(task, pure=False): name for name, task in tasks.items()}
        try:
            for future in as_completed(futures, loop=client.loop):
                yield futures[future], future.result()
        finally:
            client.cancel(list(futures))
