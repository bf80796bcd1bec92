"""Save each figure with what it takes to draw it again."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...common.files import atomic_write, package_versions, write_npz
from ...common.ranges import Boundary
from ...measure.result import SweepResult


class Gallery:
    """A notebook's output folder.

    Args:
        folder: Where files go; made at once, so a bad path fails before any work.
        parameters: The notebook's parameters, its seed among them, to record beside each figure.
    """

    def __init__(self, folder: str | os.PathLike[str], parameters: dict[str, Any]) -> None:
        self.folder, self.parameters = Path(str(folder)), parameters
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            problem = f"Cannot make the folder {str(folder)!r} ({error.strerror})"
            raise ValueError(f"{problem}; change output_dir.") from None

    def save(self, figure: Figure, name: str, **data: Any) -> None:
        """Write ``name.png``, ``name.pdf``, the ``data`` as ``name.npz``, and ``name.json``.

        A sweep goes to a file of its own, ``name_KEY.npz``, and a boundary becomes rows of (ε, lower, upper).
        """
        for kind in ("png", "pdf"):
            with atomic_write(self.folder / f"{name}.{kind}") as file:
                figure.savefig(file, format=kind)
            figure.set_layout_engine("none")  # laying it out again would double each later drawing's time
        figure.stale = False  # or a notebook draws it once more, unseen, before it shows it
        arrays = {}
        for key, value in data.items():
            if isinstance(value, SweepResult):
                value.save(self.folder / f"{name}_{key}.npz")
            elif isinstance(value, Boundary):
                arrays[key] = np.column_stack([value.epsilon, value.lower, value.upper])
            else:
                arrays[key] = np.asarray(value)
        write_npz(self.folder / f"{name}.npz", **arrays)
        record = {"figure": name, "parameters": self.parameters, "versions": package_versions()}
        with atomic_write(self.folder / f"{name}.json") as file:
            file.write(json.dumps(record, indent=2, default=_plain).encode())


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)
