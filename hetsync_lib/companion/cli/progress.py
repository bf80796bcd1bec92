"""What ``hetsync run`` shows of a notebook's outputs: how far it is, its warnings and its answers."""

import io
import os
import re
import sys
from collections.abc import Mapping
from itertools import groupby
from time import monotonic
from typing import Any

from nbformat import NotebookNode

from .terminal import printable, say

SECONDS_BETWEEN_LOG_LINES = 30
#: For the kernel's environment. Left to itself, tqdm cuts a bar to the terminal's size, and its times with it.
#: It redraws seldom, because each redrawing is one of the notebook's outputs until the run ends.
BAR_SETTINGS = {"TQDM_NCOLS": "200", "TQDM_NROWS": "20", "TQDM_MININTERVAL": "0.5"}

# Each redrawing starts with a carriage return and ends with its times, as in "[00:10<00:12, 9.1point/s]".
_FRAME = re.compile(r"\r([^\r\n]*?\[\d+(?::\d\d)+[^\]\r\n]*\]) *")
_ERASURE = re.compile(r"\r +|\r(?!\n)")
_CURSOR_UP = "\x1b[A"  # A bar within another is drawn a line down, and then the cursor goes back.


class Progress(io.TextIOBase):
    """Follows a run. papermill calls it at each cell, and writes the kernel's stderr to it as to a file.

    It redraws one line of a terminal in place. A log gets an ordinary line now and then instead.
    """

    def __init__(self, final_paths: Mapping[str, str]) -> None:
        self._final_paths = final_paths
        self._cell_count = 0
        self._position = ""
        self._drawn = 0  # columns
        self._logged_at = monotonic()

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
        self.show(self._position)

    def cell_finished(self, cell: NotebookNode, **_: object) -> None:
        for finding in _findings(cell):
            self._draw("")
            say(replace_paths(finding, self._final_paths))

    def write(self, text: str) -> int:
        bar = latest_progress(text)
        if bar is not None:
            self.show(f"{self._position}  {bar}".rstrip())
        return len(text)

    def close(self) -> None:
        self._draw("")

    def show(self, text: str) -> None:
        if sys.stderr.isatty():
            self._draw(printable(text)[: _columns() - 1])
        elif monotonic() - self._logged_at >= SECONDS_BETWEEN_LOG_LINES:
            self._logged_at = monotonic()
            say(text, err=True)

    def _draw(self, text: str) -> None:
        if text or self._drawn:
            print("\r" + text.ljust(self._drawn), end="\r", file=sys.stderr, flush=True)
        self._drawn = len(text)


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80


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


def latest_progress(text: str) -> str | None:
    """Return the words and numbers of the bar that the text leaves standing.

    That is empty if the text ends by erasing a bar, and None if it does nothing to one.
    """
    frames = list(_FRAME.finditer(text))
    rest = text[frames[-1].end() :] if frames else text
    if "\r " in rest:
        return ""
    if not frames:
        return None
    return re.sub(r"\|.*\|", "", frames[-1][1])


def remove_bars(cell: NotebookNode) -> None:
    """Take the bars out of a code cell's outputs, and keep whatever else went to stderr."""
    kept: list[NotebookNode] = []
    for on_stderr, outputs in groupby(cell.outputs, key=is_stderr):
        if not on_stderr:
            kept.extend(outputs)
            continue
        text = _without_bars("".join(output.text for output in outputs))
        if text.strip():
            kept.append(NotebookNode(output_type="stream", name="stderr", text=text))
    cell.outputs = kept


def _without_bars(text: str) -> str:
    text = _ERASURE.sub("", _FRAME.sub("", text))
    while f"\n{_CURSOR_UP}" in text:
        text = text.replace(f"\n{_CURSOR_UP}", "")
    return text.replace(_CURSOR_UP, "")


def is_stderr(output: NotebookNode) -> bool:
    return output.get("name") == "stderr"


def replace_paths(value: Any, paths: Mapping[str, str]) -> Any:
    """Return a notebook, or any part of one, with each path replaced where it starts a word."""
    if isinstance(value, dict):
        return NotebookNode({key: replace_paths(item, paths) for key, item in value.items()})
    if isinstance(value, list):
        return [replace_paths(item, paths) for item in value]
    if isinstance(value, str):
        for old, new in paths.items():
            if old in value:
                value = new.join(re.split(rf"(?<![\w+/.<]){re.escape(old)}", value))
    return value
