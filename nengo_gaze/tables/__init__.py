"""Reading, checking and writing tables of trials."""

from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.table import Table, read_trials
from nengo_gaze.tables.write import write_csv

__all__ = ["Column", "Fault", "Table", "read_trials", "write_csv"]
