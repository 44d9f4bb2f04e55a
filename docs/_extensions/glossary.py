"""Links the first use of each term on each page to its entry in ``glossary.md``.

An entry's heading lists the forms of its term, as in ``Lesion, silence`` or ``Seed (RNG)``.
"""

import re
from typing import Any, NamedTuple

from docutils import nodes

_GLOSSARY = "glossary"
_OTHER_MEANINGS = {
    "unit": {"tables", "eye-trackers", "reference/tables", "reference/eye-trackers"},
    "sampler": {"pictures", "reference/pictures"},
    "drift": {"action-fields", "fast", "recordings"},
}
"""The pages on which a word is not used in the glossary's sense."""

_LEFT_ALONE = (nodes.reference, nodes.literal, nodes.FixedTextElement, nodes.title, nodes.thead)


class _Entry(NamedTuple):
    anchor: str
    summary: str


def _entries(glossary: nodes.document) -> dict[str, _Entry]:
    """By each form of a term. Only an abbreviation keeps its capitals."""
    found = {}
    for section in glossary.findall(nodes.section):
        if isinstance(section.parent.parent, nodes.section):  # a heading of the third level
            entry = _Entry(section["ids"][0], " ".join(section[1].astext().split()))
            for form in filter(None, map(str.strip, re.split(r"[,()]", section[0].astext()))):
                found[form if form.isupper() else form.lower()] = entry
    return found


def _is_prose(text: nodes.Text) -> bool:
    part, in_paragraph = text, False
    while (part := part.parent) is not None:
        if isinstance(part, _LEFT_ALONE) or "cell" in part.get("classes", ()):
            return False
        in_paragraph |= isinstance(part, nodes.paragraph)
    return in_paragraph


def _link(app: Any, page: nodes.document, name: str) -> None:
    if name in (_GLOSSARY, "gallery/index"):
        return
    entries = _entries(app.env.get_doctree(_GLOSSARY))
    forms = [form for form in entries if name not in _OTHER_MEANINGS.get(form, ())]
    choices = (
        re.escape(form) if form.isupper() else "(?i:" + r"\s+".join(form.split()) + ")"
        for form in sorted(forms, key=len, reverse=True)
    )
    pattern = re.compile(rf"(?<![\w-])({'|'.join(choices)})s?(?![\w-])")
    address, linked = app.builder.get_relative_uri(name, _GLOSSARY), set()
    for text in [each for each in page.findall(nodes.Text) if _is_prose(each)]:
        pieces, done = [], 0
        for match in pattern.finditer(words := str(text)):
            form = " ".join(match[1].split())
            if (entry := entries.get(form) or entries[form.lower()]) not in linked:
                linked.add(entry)
                link = {"refuri": f"{address}#{entry.anchor}", "reftitle": entry.summary}
                pieces += [
                    nodes.Text(words[done : match.start()]),
                    nodes.reference("", match[0], internal=True, classes=["term"], **link),
                ]
                done = match.end()
        if pieces:
            text.parent.replace(text, [*pieces, nodes.Text(words[done:])])


def setup(app: Any) -> dict[str, bool]:
    """Sphinx calls this."""
    app.connect("doctree-resolved", _link)
    return {"parallel_read_safe": True}
