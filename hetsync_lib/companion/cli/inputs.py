"""Refuse a missing input file at once, before a kernel starts and imports the library."""

import os
import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from click import ClickException

from .sources import is_as_shipped

_FILE_PARAMETERS = ("network", "model", "values", "delta")
# Every plain word that the shipped chapters take in place of a file. Models are named in the notebook.
_WORDS = {"network": ["karate", "paper"], "delta": ["random", "paper"], "values": []}
_UNSET = ("", "none", "null")
_LIST = re.compile(r"\s*[\[({].*|[\d\s,;.eE+−-]+", re.DOTALL)
_PATH = re.compile(r".*[/\\].*|.*\.[A-Za-z]\w*")  # It has a folder or a suffix.


def checked_inputs(notebook: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values with ``~`` expanded in files' names, refusing a file that cannot be read."""
    checked = dict(values)
    if b"hetsync_lib" not in notebook.read_bytes():
        return checked  # Its parameters may mean anything.
    for name, value in values.items():
        if not isinstance(value, str) or value.strip().lower() in _UNSET:
            continue
        if name in _FILE_PARAMETERS and _means_a_file(name, value, notebook):
            checked[name] = os.path.expanduser(value)
            _require_file(name, checked[name])
        if name == "checkpoint" and os.path.isfile(value):
            raise ClickException(f"checkpoint '{value}' is a file. Name a folder, which need not exist yet.")
    return checked


def _means_a_file(name: str, value: str, notebook: Path) -> bool:
    if _LIST.fullmatch(value):
        return False
    if _PATH.fullmatch(value):
        return True
    if ":" in value or name not in _WORDS:
        return False
    # An edited notebook may know other words.
    return value.strip() not in _WORDS[name] and is_as_shipped(notebook)


def _require_file(name: str, path: str) -> None:
    if os.path.isdir(path):
        raise ClickException(f"{name} '{path}' is a folder. Name a file in it.")
    if not os.path.exists(path):
        raise ClickException(
            f"There is no {name} file '{path}' (looked for {os.path.abspath(path)}).{_suggestion(name, path)}\n"
            f"Check the path, or see 'hetsync list' for what else {name} can be."
        )
    if not os.access(path, os.R_OK):
        raise ClickException(f"The {name} file '{path}' cannot be read. Check its permissions.")


def _suggestion(name: str, path: str) -> str:
    folder, file = os.path.split(path)
    try:
        candidates = os.listdir(folder or ".")
    except OSError:
        return ""
    if not folder:
        candidates += _WORDS.get(name, [])
    nearest = get_close_matches(file, candidates, n=1, cutoff=0.7)
    return f" Did you mean '{os.path.join(folder, nearest[0])}'?" if nearest else ""
