"""What ``hetsync run`` shows while a notebook runs: how far it is, its warnings and its answers."""

import os
import re
import sys
from collections.abc import Mapping
from time import monotonic

from nbformat import NotebookNode

from .bars import latest_progress
from .cleaning import replace_paths
from .terminal import printable, say

SECONDS_BETWEEN_LOG_LINES = 30


class StatusLine:
    """A line on stderr that is redrawn in place. A log gets an ordinary line now and then instead."""

    def __init__(self) -> None:
        self._on_terminal = sys.stderr.isatty()
        self._drawn = 0  # columns
        self._logged_at = monotonic()

    def show(self, text: str) -> None:
        if self._on_terminal:
            self._draw(printable(text)[: _columns() - 1])
        elif monotonic() - self._logged_at >= SECONDS_BETWEEN_LOG_LINES:
            self._logged_at = monotonic()
            say(text, err=True)

    def erase(self) -> None:
        if self._drawn:
            self._draw("")

    def _draw(self, text: str) -> None:
        print("\r" + text.ljust(self._drawn), end="\r", file=sys.stderr, flush=True)
        self._drawn = len(text)


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80


class Progress:
    """Follows a run. papermill calls it at each cell, and writes the kernel's stderr to it as to a file."""

    def __init__(self, final_paths: Mapping[str, str]) -> None:
        self._final_paths = final_paths
        self._status = StatusLine()
        self._cell_count = 0
        self._position = ""

    def hooks(self) -> dict[str, object]:
        """Return the options that make papermill's notebook client report here."""
        return {
            "on_notebook_start": self.notebook_started,
            "on_cell_execute": self.cell_started,
            "on_cell_executed": self.cell_finished,
            "stderr_file": self,
        }

    def notebook_started(self, notebook: NotebookNode) -> None:
        self._cell_count = len(notebook.cells)

    def cell_started(self, cell_index: int, **_: object) -> None:
        self._position = f"Cell {cell_index + 1}/{self._cell_count}"
        self._status.show(self._position)

    def cell_finished(self, cell: NotebookNode, **_: object) -> None:
        for finding in _findings(cell):
            self._status.erase()
            say(replace_paths(finding, self._final_paths))

    def write(self, text: str) -> None:
        bar = latest_progress(text)
        if bar is not None:
            self._status.show(f"{self._position}  {bar}".rstrip())

    def flush(self) -> None:
        """Nothing is held back."""

    def close(self) -> None:
        self._status.erase()


def _findings(cell: NotebookNode) -> list[str]:
    """Return a cell's warnings and, if it is tagged ``summary``, its sentences and tables."""
    is_summary = "summary" in cell.metadata.get("tags", [])
    findings = []
    for output in cell.outputs:
        findings += [f"Warning: {line}" for line in re.findall(r"UserWarning: (.*)", output.get("text", ""))]
        data = output.get("data", {})
        if is_summary and "text/html" in data:
            findings += data.get("text/plain", "").splitlines()
    return findings
