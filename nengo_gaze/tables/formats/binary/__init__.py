"""Readers for workbooks, and for the files of statistics programs."""
