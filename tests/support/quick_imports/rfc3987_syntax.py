"""Hides an optional package from the tests' subprocesses.

Beside JupyterLab, ``import nengo`` reaches it through jsonschema, and it takes seconds to import.
"""

raise ImportError("hidden from the tests")
