"""Computed sentences and tables for notebooks. What goes in is shown as text, never as markup."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np
from IPython.display import display

from ..paper.ledger import Claim
from ..ranges import describe
from ..stability import Boundary
from .style import LINES

# These classes keep MathJax from reading a pair of dollar signs in a label as mathematics.
_PLAIN = "tex2jax_ignore mathjax_ignore"


class Link(NamedTuple):
    """A table cell that links to another page of the book."""

    text: str
    target: str


def say(*paragraphs: str) -> None:
    """Show sentences whose numbers were just computed."""
    body = "".join(f"<p>{_text(paragraph)}</p>" for paragraph in paragraphs)
    _show(f'<div class="hetsync-say {_PLAIN}">{body}</div>', "\n".join(paragraphs))


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], kind: str = "") -> None:
    """Show a table; numbers get four significant digits. ``kind`` is an extra CSS class."""
    rows = list(rows)
    head = "".join(f"<th>{_text(name)}</th>" for name in header)
    body = "".join("<tr>" + "".join(f"<td>{_cell(value)}</td>" for value in row) + "</tr>" for row in rows)
    markup = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    plain = "\n".join(" | ".join(map(_format, row)) for row in [header, *rows])
    _show(f'<div class="hetsync-table {escape(kind)} {_PLAIN}">{markup}</div>', plain)


def edge_table(boundaries: Iterable[Boundary], rows: Sequence[float]) -> None:
    """Show each method's stable range of σ at the ε in ``rows``, which every boundary must include."""

    def cell(found: Boundary, epsilon: float) -> str:
        intervals = found.intervals[int(np.abs(found.epsilon - epsilon).argmin())]
        return describe(intervals, "σ", digits=3)

    header = ["Stable range by", *(f"ε = {_format(float(epsilon))}" for epsilon in rows)]
    table(header, ([LINES[b.method]["label"], *(cell(b, epsilon) for epsilon in rows)] for b in boundaries))


def claims_table(claims: Iterable[Claim]) -> None:
    """Show claims on the book's ledger page, each verdict linking to the cell that shows it."""
    rows = []
    for claim in claims:
        page, anchor = claim.link.split("#")
        target = f"#{anchor}" if page == "claims" else f"../notebooks/{page}.html#{anchor}"
        texts = (claim.statement, claim.paper, claim.ours, claim.rule)
        unbroken = (text.replace("|ε|", "|\u2060ε|").replace("Fig. ", "Fig.\u00a0") for text in texts)
        rows.append((*unbroken, Link(claim.verdict, target)))
    table(["Statement", "Paper", "Ours", "Tolerance", "Verdict"], rows, kind="hetsync-claims")


def _show(markup: str, plain: str) -> None:
    display({"text/html": markup, "text/plain": plain}, raw=True)


def _format(value: Any) -> str:
    if isinstance(value, float):
        return "–" if value != value else f"{value:.4g}".replace("inf", "∞").replace("-", "−")
    return value.text if isinstance(value, Link) else str(value)


def _text(value: Any) -> str:
    # JupyterLab looks for pairs of dollar signs within one element, whatever its class.
    return escape(re.sub(r"(?<![^\s(\[])-(?=\d)", "−", _format(value))).replace("$", "<span>$</span>")


def _cell(value: Any) -> str:
    if isinstance(value, Link):
        return f'<a href="{escape(value.target)}" data-text="{escape(value.text)}">{_text(value)}</a>'
    return _text(value)
