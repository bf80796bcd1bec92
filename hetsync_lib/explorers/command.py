"""The papermill command that reruns a chapter on a given case."""

import json
import os
import re
import shlex
from typing import Any

import numpy as np

from ..paper.cases import EXAMPLES
from ..study.case import Case
from ..study.parameters import unset

#: Parameters that a notebook with two maps calls by another name for its second one.
RENAMED = {"rossler_y": {"sigma_min": "sigma_min_y", "sigma_max": "sigma_max_y"}}
#: The most nodes whose adjacency matrix is written into a command.
INLINE_NODES = 60
# papermill's -p would turn text like this into a number or a constant; -r keeps it text.
_CONVERTED = re.compile(r"[-+\d\s._eE]+|[-+]?(inf|infinity|nan)|true|false|none", re.IGNORECASE)


def papermill_command(case: Case) -> str:
    """Return the command, quoted for a POSIX shell, or a comment that says why there is none."""
    if case.name not in EXAMPLES:
        return "# This case belongs to none of the paper's chapters, so no command reproduces it."
    values = case.parameters | {"delta": case.given.get("delta")}
    if not isinstance(network := values.get("network"), str | os.PathLike | None):
        if len(case.system.network) > INLINE_NODES:
            return (
                f"# The network ({type(network).__name__}) is too large for a command. Load it from a file."
            )
        values["network"] = case.system.network.adjacency.toarray()
    words = ["papermill", f"notebooks/{EXAMPLES[case.name].notebook}.ipynb", "out.ipynb"]
    for name, value in values.items():
        if not unset(value):
            text = _text(value)
            flag = "-r" if isinstance(value, str | os.PathLike) and _CONVERTED.fullmatch(text) else "-p"
            words += [flag, RENAMED.get(case.name, {}).get(name, name), text]
    return shlex.join(words)


def _text(value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return str(value)
    return json.dumps(value, separators=(",", ":"), default=lambda array: np.asarray(array).tolist())
