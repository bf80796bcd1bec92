"""The parameters a notebook declares, and the values a user gives them. No text is run as code."""

import ast
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from click import ClickException

from .refusals import unknown_name

_WORDS = {"true": True, "false": False, "none": None}
_PATHS = {"checkpoint", "output_dir"}  # Text even where the default is None.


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
    """Return the value that text stands for, except where the parameter is text itself."""
    if not isinstance(value, str) or isinstance(parameter.default, str):
        return value
    parsed = _parse(value)
    if name in _PATHS and parsed is not None:
        return value
    return parsed


def _parse(text: str) -> Any:
    """Return the number, truth value, None or JSON list that the text spells, or else the text."""
    for convert in (int, float, json.loads):
        with suppress(ValueError):
            return convert(text)
    return _WORDS.get(text.lower(), text)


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
