"""The explorer for a page without a kernel: style, data and scripts in one piece of HTML."""

import json
from collections.abc import Mapping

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
        data = json.dumps(self.data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
        return (
            f"<style>{web_source('explorer.css')}</style>\n"
            "<div><noscript>This explorer simulates in your browser, and needs JavaScript.</noscript></div>"
            f'<script>(() => {{\n"use strict";\n{web_source(*VIEW)}\n'
            f"new View(document.currentScript.previousElementSibling, {data}, browserEngine);\n}})();</script>"
        )
