"""Take the traces of one particular run out of an executed notebook."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat

_WIDGET = "application/vnd.jupyter.widget-view+json"


def replace_paths(value: Any, paths: Mapping[str, str]) -> Any:
    """Return a notebook, or any part of one, with each path replaced where it starts a word."""
    if isinstance(value, dict):
        return nbformat.NotebookNode({key: replace_paths(item, paths) for key, item in value.items()})
    if isinstance(value, list):
        return [replace_paths(item, paths) for item in value]
    if isinstance(value, str):
        for old, new in paths.items():
            if old in value:
                value = new.join(re.split(rf"(?<![\w+/.<]){re.escape(old)}", value))
    return value


def prepare_page(path: Path, paths: Mapping[str, str]) -> str:
    """Rewrite an executed notebook for publication, and return the warnings taken out of it.

    Widgets go because a static page shows them frozen and fetches their scripts from the network.
    papermill's records and the warnings go because they name folders of the machine.
    """
    notebook = nbformat.read(path, as_version=4)
    for key in ("widgets", "papermill"):
        notebook.metadata.pop(key, None)
    notebook.cells = [cell for cell in notebook.cells if not _is_injected(cell)]
    warnings = ""
    for cell in notebook.cells:
        for key in ("execution", "papermill"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            warnings += "".join(output.text for output in cell.outputs if is_stderr(output))
            cell.outputs = [
                replace_paths(output, paths) for output in cell.outputs if _is_for_readers(output)
            ]
    nbformat.write(notebook, path)
    return warnings


def is_stderr(output: nbformat.NotebookNode) -> bool:
    return output.get("name") == "stderr"


def _is_for_readers(output: nbformat.NotebookNode) -> bool:
    return not is_stderr(output) and _WIDGET not in output.get("data", {})


def _is_injected(cell: nbformat.NotebookNode) -> bool:
    return "injected-parameters" in cell.metadata.get("tags", [])
