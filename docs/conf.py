"""Sphinx's settings. Neither the build nor the pages use the network."""

import os
import sys
from pathlib import Path
from typing import Any

from nengo_gaze import __version__

_EXTENSIONS = Path(__file__).resolve().parent / "_extensions"
sys.path.insert(0, str(_EXTENSIONS))
os.environ["PYTHONSTARTUP"] = str(_EXTENSIONS / "kernel_start.py")

project, release, author = "nengo_gaze", __version__, "The nengo_gaze developers"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinxarg.ext",
    "from_code",
    "gallery",
    "glossary",
    "repository_links",
]
suppress_warnings = ["myst.domains"]  # sphinx-argparse lacks a hook that no page needs
exclude_patterns = ["_*"]

myst_heading_anchors = 3
smartquotes_action = "qe"  # a flag keeps its two hyphens
nb_execution_mode, nb_execution_in_temp, nb_execution_timeout = "cache", True, 600
nb_execution_raise_on_error, nb_output_stderr = True, "warn"
nb_execution_excludepatterns = ["tour.ipynb"]  # stored with its outputs, which a test renews
nb_merge_streams = True

autodoc_member_order, autodoc_typehints = "bysource", "none"
napoleon_use_ivar, napoleon_use_rtype = True, False
default_role, python_maximum_signature_line_length = "code", 88

html_theme, html_title = "furo", f"nengo_gaze {release}"
html_static_path, html_css_files = ["_static"], ["manual.css"]
html_search_scorer = str(_EXTENSIONS / "scorer.js")
html_show_copyright = html_show_sourcelink = False
html_math_renderer = "none"  # equations are plain text, and MathJax would come from the network


def _refuse_mathematics(translator: Any, node: Any) -> None:
    raise ValueError(f"write {node.astext()} as plain text")


def setup(app: Any) -> None:
    """Sphinx calls this."""
    app.add_html_math_renderer("none", inline_renderers=(_refuse_mathematics, None))
