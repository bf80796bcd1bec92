"""Computed sentences and tables that display themselves. What goes in is shown as text, never as markup."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import zip_longest
from typing import Any, NamedTuple

# These classes keep MathJax from reading a pair of dollar signs in a label as mathematics.
_PLAIN = "tex2jax_ignore mathjax_ignore"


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
        lines = [" | ".join(map(plain, row)) for row in [self.header, *self.rows] if len(row)]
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
        named = zip_longest(map(plain, self.header), row, fillvalue="")
        return "".join(f'<td data-column="{_attribute(name)}">{_cell(value)}</td>' for name, value in named)


def _attribute(text: str) -> str:
    return escape(text).replace("$", "&#36;")


def plain(value: Any) -> str:
    if isinstance(value, float):
        return "–" if value != value else f"{value:.4g}".replace("inf", "∞").replace("-", "−")
    return value.text if isinstance(value, Link) else str(value)


def _text(value: Any) -> str:
    text = re.sub(r"(?<![^\s(\[])-(?=\d)", "−", plain(value))
    unbroken = text.replace("|ε|", "|\u2060ε|")  # browsers break a line after a bar
    # JupyterLab looks for pairs of dollar signs within one element, whatever its class.
    return escape(unbroken).replace("$", "<span>$</span>")


def _cell(value: Any) -> str:
    if isinstance(value, Link):
        return f'<a href="{escape(value.target)}" data-text="{escape(value.text)}">{_text(value)}</a>'
    return _text(value)
