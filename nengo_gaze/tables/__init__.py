"""Reading, checking and writing tables of trials."""

from nengo_gaze.tables.columns import Column, Fault
from nengo_gaze.tables.stored import input_rows, read_trials
from nengo_gaze.tables.table import Table
from nengo_gaze.tables.write import write_csv

__all__ = ["Column", "Fault", "Table", "input_rows", "read_trials", "write_csv"]
