"""The parameters a notebook declares, and the values a user gives them. No text is run as code."""

import ast
import json
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from click import ClickException

from .sources import is_as_shipped, unknown_name

_CONSTANTS = {"true": True, "false": False, "none": None}
_PATHS = {"checkpoint", "output_dir"}  # Text even where the default is None.
_FILE_PARAMETERS = ("network", "model", "values", "delta")
# Every plain word that the shipped chapters take in place of a file. Models are named in the notebook.
_WORDS = {"network": ["karate", "paper"], "delta": ["random", "paper"], "values": []}
_UNSET = ("", "none", "null")
_LIST = re.compile(r"\s*[\[({].*|[\d\s,;.eE+−-]+", re.DOTALL)
_PATH = re.compile(r".*[/\\].*|.*\.[A-Za-z]\w*")  # It has a folder or a suffix.


class Parameter(NamedTuple):
    source: str  # The default as it is written.
    default: Any  # Its value, or None unless it is a literal.
    help: str


def declared_parameters(notebook: Path) -> dict[str, Parameter]:
    """Return the assignments in the cell tagged ``parameters``.

    papermill's own inspection is slow to import, and drops a line with a second ``=`` in it.
    """
    lines = _parameter_lines(notebook)
    try:
        statements = ast.parse("\n".join(lines)).body
    except SyntaxError as error:
        raise ClickException(f"The parameters cell of {notebook.name} is not Python: {error}") from error

    declared = {}
    for statement in statements:
        match statement:
            case (
                ast.Assign(targets=[ast.Name(name)], value=value)
                | ast.AnnAssign(target=ast.Name(name), value=ast.expr() as value)
            ):
                declared[name] = Parameter(
                    source=ast.unparse(value), default=_literal(value), help=_comment(statement, lines)
                )
    return declared


def _parameter_lines(notebook: Path) -> list[str]:
    """Return the lines of the cell tagged ``parameters``, with IPython's magics blanked."""
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
        tagged = [cell for cell in cells if "parameters" in cell["metadata"].get("tags", [])]
        source = "".join(tagged[0]["source"]) if tagged else ""
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ClickException(f"{notebook.name} cannot be read as a notebook: {error}") from error
    return ["" if line.startswith(("%", "!")) else line for line in source.split("\n")]


def _comment(statement: ast.stmt, lines: list[str]) -> str:
    """Return the comment that follows a statement on its last line."""
    last_line = lines[(statement.end_lineno or 1) - 1]
    rest = last_line.encode()[statement.end_col_offset :].decode()  # The parser counts columns in bytes.
    return rest.partition("#")[2].strip()


def _literal(node: ast.expr) -> Any:
    try:
        return ast.literal_eval(node)
    except ValueError:
        return None


def choose_values(notebook: Path, pairs: Iterable[tuple[str, str]], file: Path | None) -> dict[str, Any]:
    """Return the values from a YAML file and the command line, refusing a name the notebook lacks."""
    declared = declared_parameters(notebook)
    values = _read_yaml(file) if file else {}
    values.update(pairs)
    for name in values:
        if name not in declared:
            raise unknown_name(f"{notebook.stem} has no parameter '{name}'.", name, declared)
    return {name: _interpret(name, value, declared[name]) for name, value in values.items()}


def _interpret(name: str, value: Any, parameter: Parameter) -> Any:
    """Return the number, truth value, None or JSON list that text spells, unless the parameter is text itself."""
    if not isinstance(value, str) or isinstance(parameter.default, str):
        return value
    if name in _PATHS:
        return None if value.lower() == "none" or value.strip() == "null" else value
    for convert in (int, float, json.loads):
        with suppress(ValueError):
            return convert(value)
    return _CONSTANTS.get(value.lower(), value)


def _read_yaml(file: Path) -> dict[str, Any]:
    """Return the file's mapping, with single values as written: YAML makes 010 eight and 1e-6 text."""
    import yaml

    try:
        content = file.read_bytes()
        typed = yaml.safe_load(content) or {}
        written = yaml.load(content, yaml.BaseLoader) or {}
    except (yaml.YAMLError, ValueError) as error:
        raise ClickException(f"{file} is not valid YAML: {error}") from error
    if not isinstance(typed, dict):
        raise ClickException(f"{file} must hold lines of the form 'name: value'.")
    values = {}
    for name, text in written.items():
        is_single_value = isinstance(text, str) and typed.get(name) is not None
        values[name] = text if is_single_value else typed.get(name)
    return values


def checked_inputs(notebook: Path, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values with ``~`` expanded in files' names, refusing an unreadable file before a kernel starts."""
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
