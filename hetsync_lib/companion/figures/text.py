"""Show computed sentences and tables in a notebook."""

from collections.abc import Iterable, Sequence
from typing import Any

from IPython.display import display

from ...common.notebook import running_cell
from ...common.ranges import Boundary
from ..paper.ledger import Claim
from ..study.text import Link, Text, plain
from .style import line_style

# A table with more columns than this is too wide for a phone, which shows its rows as cards.
_PHONE_COLUMNS = 4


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
    header = ["Method", *(f"ε = {plain(float(epsilon))}" for epsilon in rows)]
    body = [[line_style(found)["label"], *(found.describe(row) for row in rows)] for found in boundaries]
    table(header, body, kind="hetsync-stacked")
    if any("*" in cell for row in body for cell in row):
        say("* This threshold was still moving by over 1% as the runs were made four times longer.")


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
    markup = text._repr_html_()
    if "solution" in running_cell().get(
        "tags", []
    ):  # JupyterLab unfolds a cell's output when it runs the cell
        markup = f"<details><summary>The solution's result</summary>{markup}</details>"
    display({"text/html": markup, "text/plain": repr(text)}, raw=True)
