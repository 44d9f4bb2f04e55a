"""Runs any backend on the workers of a Dask cluster. Dask is imported only on use."""

from nengo_gaze.backends.cluster.backend import ClusterBackend
from nengo_gaze.backends.cluster.connection import check_address

__all__ = ["ClusterBackend", "check_address"]
