"""Recognise tqdm's progress bars in what a kernel writes to stderr."""

import re
from itertools import groupby

from nbformat import NotebookNode

from .cleaning import is_stderr

#: For the kernel's environment. Left to itself, tqdm cuts a bar to the terminal's size, and its times with it.
#: It redraws seldom, because each redrawing is one of the notebook's outputs until the run ends.
BAR_SETTINGS = {"TQDM_NCOLS": "200", "TQDM_NROWS": "20", "TQDM_MININTERVAL": "0.5"}

# Each redrawing starts with a carriage return and ends with its times, as in "[00:10<00:12, 9.1point/s]".
_FRAME = re.compile(r"\r([^\r\n]*?\[\d+(?::\d\d)+[^\]\r\n]*\]) *")
_ERASURE = re.compile(r"\r +|\r(?!\n)")
_CURSOR_UP = "\x1b[A"  # A bar within another is drawn a line down, and then the cursor goes back.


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
