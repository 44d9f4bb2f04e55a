"""Nengo's pytest plugin, less one report hook whose signature pytest 9 refuses."""

from pytest_nengo import *  # noqa: F403

del pytest_report_collectionfinish  # noqa: F821
