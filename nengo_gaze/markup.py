"""The frame and the tables that all of the package's web pages share."""

from collections.abc import Iterable
from html import escape

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 3rem; border-bottom: 2px solid #0072B2; }
h3 { margin: 2.5rem 0 0; }
img { max-width: 100%; }
table { border-collapse: collapse; width: 100%; font-size: 0.92rem; }
th, td { text-align: left; vertical-align: top; padding: 0.3rem 0.6rem;
         border-bottom: 1px solid #ddd; }
small { display: block; color: #555; }
"""


def page(title: str, body: str, style: str = "") -> str:
    """A whole page. The title is text, and the body is HTML."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title, quote=False)}</title><style>{_STYLE}{style}</style></head><body>\n"
        f"<h1>{escape(title, quote=False)}</h1>\n{body}</body></html>\n"
    )


def table(name: str, titles: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """A table of the class ``name``, whose titles and cells are HTML."""
    head = "".join(f"<th>{title}</th>" for title in titles)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>\n" for row in rows)
    return f'<table class="{name}"><tr>{head}</tr>\n{body}</table>\n'


def noted(text: str, *notes: str) -> str:
    """Text with smaller lines under it. Empty ones are left out."""
    return escape(text) + "".join(f"<small>{escape(note)}</small>" for note in notes if note)
