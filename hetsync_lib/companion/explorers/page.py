"""The explorer for a page without a kernel: style, data and scripts in one piece of HTML."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from ...common.ranges import Boundary
from ...measure.result import SweepResult
from ..study.case import Case
from .data import explorer_data
from .javascript import VIEW, web_source


class StaticExplorer:
    """An explorer that sweeps in the reader's browser and fetches nothing.

    Attributes:
        data: All that the scripts know of the case.
    """

    def __init__(
        self, case: Case, result: SweepResult | None, boundaries: Mapping[str, Boundary], view: str = "full"
    ) -> None:
        self.data = explorer_data(case, result, boundaries, view)

    def __repr__(self) -> str:
        return "An explorer for the web page of this chapter."

    def _repr_html_(self) -> str:
        return embedded(VIEW, "new View(parent, data, browserEngine)", self.data)


def embedded(scripts: Sequence[str], call: str, data: dict[str, Any]) -> str:
    """Return HTML that runs the ``scripts`` and then a ``call``, which may use ``data`` and the element ``parent``."""
    written = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return (
        f"<style>{web_source('explorer.css')}</style>\n"
        "<div><noscript>This explorer runs in your browser, and needs JavaScript.</noscript></div>"
        f'<script>((parent, data) => {{\n"use strict";\n{web_source(*scripts)}\n{call};\n'
        f"}})(document.currentScript.previousElementSibling, {written});</script>"
    )
