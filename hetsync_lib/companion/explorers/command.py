"""The papermill command that reruns a chapter, in parts that the view can exchange as its controls move."""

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


def command_parts(case: Case) -> dict[str, Any] | None:
    """Return the command's start and its options for the system, quoted for a POSIX shell, if there is one."""
    if case.name not in EXAMPLES:
        return None
    example, network = EXAMPLES[case.name], case.system.network
    values = {name: case.given.get(name) for name in ("network", "read_options", "delta")}
    if not isinstance(values["network"], str | os.PathLike | None):
        if len(network) > INLINE_NODES:
            return None
        values["network"] = network.adjacency.toarray()
        values["read_options"] = {"directed": True} if network.directed else None
    left_to_chance = unset(values["delta"]) and len(network) != len(example.delta)
    if left_to_chance or str(values["delta"]).strip() == "random":
        values["delta"] = f"random:{case.seed}"  # the same draw, whatever seed the reader picks
    elif not isinstance(values["delta"], str | os.PathLike | None):
        values["delta"] = case.system.delta.round(6)  # in the nodes' order, even if it was given by label
    return {
        "start": f"papermill notebooks/{example.notebook}.ipynb out.ipynb",
        "options": {name: _option(name, value) for name, value in values.items() if not unset(value)},
        "renamed": RENAMED.get(case.name, {}),
    }


def _option(name: str, value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return shlex.join(["-r" if _CONVERTED.fullmatch(str(value)) else "-p", name, str(value)])
    text = json.dumps(value, separators=(",", ":"), default=lambda array: np.asarray(array).tolist())
    return shlex.join(["-p", name, text])
