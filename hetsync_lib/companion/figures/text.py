"""Computed sentences and tables for notebooks. What goes in is shown as text, never as markup."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import zip_longest
from typing import Any, NamedTuple

from IPython.display import display

from ...common.ranges import Boundary
from ..paper.ledger import Claim
from .style import line_style

# These classes keep MathJax from reading a pair of dollar signs in a label as mathematics.
_PLAIN = "tex2jax_ignore mathjax_ignore"
# A table with more columns than this is too wide for a phone, which shows its rows as cards.
_PHONE_COLUMNS = 4


class Link(NamedTuple):
    """A table cell that links to another page of the book."""

    text: str
    target: str


@dataclass(frozen=True, repr=False)
class Text:
    """Computed sentences and, after them, perhaps a table. As a cell's last line it displays itself."""

    paragraphs: Sequence[str]
    header: Sequence[str] = ()
    rows: Sequence[Sequence[Any]] = ()
    kind: str = ""  #: an extra CSS class for the table

    def __repr__(self) -> str:
        lines = [" | ".join(map(_format, row)) for row in [self.header, *self.rows] if len(row)]
        return "\n".join([*self.paragraphs, *lines])

    def _repr_html_(self) -> str:
        markup = ""
        if self.paragraphs:
            body = "".join(f"<p>{_text(paragraph)}</p>" for paragraph in self.paragraphs)
            markup += f'<div class="hetsync-say {_PLAIN}">{body}</div>'
        if self.header:
            head = "".join(f"<th>{_text(name)}</th>" for name in self.header)
            body = "".join(f"<tr>{self._cells(row)}</tr>" for row in self.rows)
            grid = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
            markup += f'<div class="hetsync-table {escape(self.kind)} {_PLAIN}">{grid}</div>'
        return markup

    def _cells(self, row: Sequence[Any]) -> str:
        """Each cell names its column, so that a narrow screen can stack them."""
        named = zip_longest(map(_format, self.header), row, fillvalue="")
        return "".join(f'<td data-column="{_attribute(name)}">{_cell(value)}</td>' for name, value in named)


def _attribute(text: str) -> str:
    return escape(text).replace("$", "&#36;")


def say(*paragraphs: str) -> None:
    """Show sentences whose numbers were just computed."""
    if paragraphs:
        _show(Text(paragraphs))


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], kind: str = "") -> None:
    """Show a table; numbers get four significant digits. ``kind`` is an extra CSS class."""
    if not kind and len(header) > _PHONE_COLUMNS:
        kind = "hetsync-stacked"
    _show(Text((), header, list(rows), kind))


def edge_table(boundaries: Iterable[Boundary], rows: Sequence[float]) -> None:
    """Show each method's range of σ at the ε in ``rows``, which every boundary must include."""
    header = ["Method", *(f"ε = {_format(float(epsilon))}" for epsilon in rows)]
    body = [[line_style(found)["label"], *(found.describe(row) for row in rows)] for found in boundaries]
    table(header, body, kind="hetsync-stacked")
    if any("*" in cell for row in body for cell in row):
        say(
            "* This edge moved by over 1% between runs of a quarter and of the full length, and may move further."
        )


def claims_table(claims: Iterable[Claim]) -> None:
    """Show claims on the book's ledger page, each verdict linking to the cell that shows it."""
    rows = []
    for claim in claims:
        page, anchor = claim.link.split("#")
        target = f"#{anchor}" if page == "claims" else f"../notebooks/{page}.html#{anchor}"
        texts = (claim.statement, claim.paper, claim.ours, claim.rule)
        unbroken = (text.replace("Fig. ", "Fig.\u00a0") for text in texts)
        rows.append((*unbroken, Link(claim.verdict, target)))
    table(["Statement", "Paper", "Ours", "Tolerance", "Verdict"], rows, kind="hetsync-claims")


def _show(text: Text) -> None:
    display({"text/html": text._repr_html_(), "text/plain": repr(text)}, raw=True)


def _format(value: Any) -> str:
    if isinstance(value, float):
        return "–" if value != value else f"{value:.4g}".replace("inf", "∞").replace("-", "−")
    return value.text if isinstance(value, Link) else str(value)


def _text(value: Any) -> str:
    text = re.sub(r"(?<![^\s(\[])-(?=\d)", "−", _format(value))
    unbroken = text.replace("|ε|", "|\u2060ε|")  # browsers break a line after a bar
    # JupyterLab looks for pairs of dollar signs within one element, whatever its class.
    return escape(unbroken).replace("$", "<span>$</span>")


def _cell(value: Any) -> str:
    if isinstance(value, Link):
        return f'<a href="{escape(value.target)}" data-text="{escape(value.text)}">{_text(value)}</a>'
    return _text(value)
