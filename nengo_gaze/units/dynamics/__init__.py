"""Recurrent units, whose value depends on their past."""
