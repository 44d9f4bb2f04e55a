"""Runs independent calls here, or on a Dask cluster."""

from collections.abc import Callable, Generator, Mapping
from typing import TypeVar

from nengo_gaze.backends.cluster.connection import connect
from nengo_gaze.errors import spelled_as_here

Name = TypeVar("Name")
Outcome = TypeVar("Outcome")


def as_finished(
    calls: Mapping[Name, Callable[[], Outcome]], scheduler: str | None
) -> Generator[tuple[Name, Outcome], None, None]:
    """Each call's name and outcome, as it finishes."""
    if scheduler is None or not calls:
        yield from ((name, call()) for name, call in calls.items())
        return
    with connect(scheduler) as client:
        from distributed import as_completed

        futures = {
            client.submit(spelled_as_here(call), pure=False): name for name, call in calls.items()
        }
        try:
            for future in as_completed(futures, loop=client.loop):
                yield futures[future], future.result()
        finally:
            client.cancel(list(futures))
