"""Gives each link in the gallery's lists the last figure of the page that it leads to."""

import posixpath
from typing import Any

from docutils import nodes

_INDEX = "gallery/index"


def _illustrate(app: Any, page: nodes.document, name: str) -> None:
    if name != _INDEX:
        return
    for cards in list(page.findall(nodes.bullet_list)):
        cards["classes"].append("gallery")
        for card in cards:
            address = card.next_node(nodes.reference)["refuri"].partition("#")[0]
            example = posixpath.normpath(f"gallery/{address}").removesuffix(".html")
            figure = list(app.env.get_doctree(example).findall(nodes.image))[-1].deepcopy()
            figure["alt"] = ""
            card.insert(0, nodes.paragraph("", "", nodes.reference("", "", figure, refuri=address)))


def setup(app: Any) -> dict[str, bool]:
    """Sphinx calls this."""
    app.connect("doctree-resolved", _illustrate)
    return {"parallel_read_safe": True}
