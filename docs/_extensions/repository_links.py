"""Offers a file of the repository for download, where a page links to one outside the manual."""

import re
from typing import Any

_OUTSIDE = re.compile(r"\[`?([^\]`]+)`?\]\((\.\./[^)]*(?:\.ipynb|\.cff|LICENSE))\)")


def _rewrite(app: Any, page: str, source: list[str]) -> None:
    source[0] = _OUTSIDE.sub(r"{download}`\1 <\2>`", source[0])


def setup(app: Any) -> dict[str, bool]:
    """Sphinx calls this."""
    app.connect("source-read", _rewrite)
    return {"parallel_read_safe": True}
