"""Runs before the first cell of each page. It leaves no name for the page to rely on."""


def _prepare() -> None:
    import os
    import shutil
    import sys
    import warnings
    from pathlib import Path

    shutil.copytree(Path(os.environ["PYTHONSTARTUP"]).parents[2] / "examples", "examples")
    # Beside JupyterLab, `import nengo` reaches this optional package, which takes seconds.
    sys.modules["rfc3987_syntax"] = None
    warnings.filterwarnings("ignore", "Decoder cache")  # two pages may use it at once


_prepare()
del _prepare
