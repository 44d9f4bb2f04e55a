"""Directives that take a model's tables and diagram, and the list of public names, from the code.

A model's directive takes its name, and for its form with numbered items also their number.
"""

import importlib
import inspect
from pathlib import Path
from typing import Any

import circuits
from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from nengo_gaze.cli import describe
from nengo_gaze.models import Model, find_model


def _table(head: tuple[str, ...], rows: list[tuple[str, ...]]) -> nodes.table:
    """The first column holds names."""
    group, header, body = nodes.tgroup(cols=len(head)), nodes.thead(), nodes.tbody()
    group += [*(nodes.colspec(colwidth=1) for _ in head), header, body]
    for section, lines in ((header, [head]), (body, rows)):
        for name, *others in lines:
            first = nodes.Text(name) if section is header else nodes.literal(text=name)
            cells = [first, *map(nodes.Text, others)]
            section += nodes.row("", *(nodes.entry("", nodes.paragraph("", "", c)) for c in cells))
    return nodes.table("", group, classes=["colwidths-auto"])


class _OfModel(SphinxDirective):
    required_arguments, optional_arguments = 1, 1

    @property
    def model(self) -> Model:
        return find_model(self.arguments[0])().with_items(sum(map(int, self.arguments[1:])))


class _Columns(_OfModel):
    def run(self) -> list[nodes.Node]:
        return [
            _table(("Input", "If absent", "Values", "Meaning"), describe.inputs(self.model)),
            _table(("Output", "Values", "Meaning"), describe.outputs(self.model)),
        ]


class _Parameters(_OfModel):
    def run(self) -> list[nodes.Node]:
        return [_table(("Name", "Default", "Whose", "Meaning"), describe.parameters(self.model))]


class _Units(_OfModel):
    def run(self) -> list[nodes.Node]:
        network = self.model.network(seed=0)
        return [_table(("Unit", "Size", "Area", "Carries"), describe.units(self.model, network))]


class _Circuit(_OfModel):
    def run(self) -> list[nodes.Node]:
        (page,), folder = self.arguments, Path(self.env.srcdir, "_build", "circuits")
        folder.mkdir(parents=True, exist_ok=True)
        circuits.draw(page).savefig(folder / f"{page}.png", dpi=130)
        image = nodes.image(uri=f"/_build/circuits/{page}.png", alt=f"The circuit of {page}")
        words = (
            "Blue boxes are spiking neurons, and say how many. Grey boxes are nodes, which have "
            "none. An arrow means that one part sends signals to another."
        )
        return [nodes.figure("", image, nodes.caption(text=words))]


class _Names(SphinxDirective):
    """An entry for each name that a module exports. It is for reStructuredText."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        module, entries = importlib.import_module(self.arguments[0]), []
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            found, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(found):
                inherited = "\n   :inherited-members: object" * (name == "Result")
                entries.append(f".. autoclass:: {path}\n   :members:{inherited}")
            elif callable(found):
                entries.append(f".. autofunction:: {path}")
            elif not inspect.ismodule(found):
                entries.append(f".. py:data:: {path}")
        return self.parse_text_to_nodes("\n\n".join(entries))


def setup(app: Any) -> dict[str, bool]:
    """Sphinx calls this."""
    kinds = {"columns": _Columns, "parameters": _Parameters, "units": _Units, "circuit": _Circuit}
    for name, directive in (kinds | {"names": _Names}).items():
        app.add_directive(f"gaze-{name}", directive)
    return {"parallel_read_safe": True}
