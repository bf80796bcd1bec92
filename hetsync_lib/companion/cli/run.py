"""``hetsync run``: the notebook writes to a staging folder, whose files move up only on success."""

import os
import signal
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
from click import ClickException

from .execution import NotebookFailed, execute
from .parameters import declared_parameters
from .progress import BAR_SETTINGS, Progress, remove_bars, replace_paths
from .staging import staging_folder, stops_handled_by
from .terminal import say


def run_notebook(notebook: Path, values: Mapping[str, Any]) -> tuple[Path, list[Path]]:
    """Execute the notebook, and return where it was saved and the files it wrote."""
    folder = _output_folder(notebook, values)
    failed = folder / f"{notebook.stem}.failed.ipynb"
    saved = folder / notebook.name
    if saved.resolve() == notebook.resolve():
        saved = saved.with_suffix(".out.ipynb")

    os.environ.update(BAR_SETTINGS)
    say(f"Running {notebook.stem}")
    with staging_folder(folder) as stage:
        executed, written = stage / "executed.ipynb", stage / "output"
        written.mkdir()
        # The staging folder will be gone, so what the user reads speaks of their own folder.
        final_paths = {str(written.resolve()): str(folder.resolve()), str(written): folder.as_posix()}
        try:
            with Progress(final_paths) as progress:
                execute(notebook, saved=executed, values=values, output_dir=written, **progress.hooks())
        except NotebookFailed as failure:
            _tidy(executed, final_paths)
            executed.replace(failed)
            raise ClickException(
                f"{notebook.stem} {failure}\n"
                f"The notebook is saved at {failed}. Earlier results are untouched."
            ) from failure

        _tidy(executed, final_paths)
        moves = {file: folder / file.relative_to(written) for file in written.rglob("*") if file.is_file()}
        with stops_handled_by(signal.SIG_IGN):
            for file, target in {**moves, executed: saved}.items():
                target.parent.mkdir(parents=True, exist_ok=True)
                file.replace(target)
            failed.unlink(missing_ok=True)
    return saved, sorted(moves.values())


def _output_folder(notebook: Path, values: Mapping[str, Any]) -> Path:
    """Return the ``output_dir`` that was given, or else the notebook's default, or else ``results``."""
    declared = declared_parameters(notebook)
    default = declared["output_dir"].default if "output_dir" in declared else None
    return Path(str(values.get("output_dir") or default or "results")).expanduser()


def _tidy(executed: Path, final_paths: Mapping[str, str]) -> None:
    """Rewrite the notebook without its progress bars, and with the paths that its files will have."""
    notebook = nbformat.read(executed, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            remove_bars(cell)
    nbformat.write(replace_paths(notebook, final_paths), executed)
