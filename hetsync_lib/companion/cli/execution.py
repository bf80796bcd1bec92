"""Execute one notebook with papermill. The book runs this module as a program, once per notebook."""

import logging
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import papermill
from nbclient.exceptions import DeadKernelError
from traitlets.config import Config

from . import reads
from .interruption import interruptible
from .kernel import kernel_transport, prefer_own_kernel
from .parameters import declared_parameters


class NotebookFailed(Exception):
    """A cell raised an error, or the kernel died."""


def execute(
    notebook: Path, *, saved: Path, values: Mapping[str, Any], output_dir: Path, **client_options: Any
) -> None:
    """Run the notebook in the working folder, with ``output_dir`` if it takes one, and save it.

    ``client_options`` go to papermill's notebook client.
    """
    if "output_dir" in declared_parameters(notebook):
        values = {**values, "output_dir": str(output_dir)}
    prefer_own_kernel()
    # Its warnings of unknown parameters come from misread lines; the names are already checked.
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    try:
        with kernel_transport() as transport:
            papermill.execute_notebook(
                _without_placeholders(notebook),
                _without_placeholders(saved),
                dict(values),
                kernel_name="python3",
                language="python",
                progress_bar=False,
                shutdown_kernel="immediate",
                config=Config({"KernelManager": transport}),
                **client_options,
            )
    except papermill.PapermillExecutionError as error:
        raise NotebookFailed(f"failed in cell [{error.exec_count}]: {error.ename}: {error.evalue}") from error
    except DeadKernelError as error:
        raise NotebookFailed("failed: its kernel died, perhaps for lack of memory.") from error
    except RuntimeError as error:
        if not str(error).startswith("Kernel"):  # jupyter_client has no error of its own for this.
            raise
        raise NotebookFailed(
            f"failed: its kernel did not start ({error}). To see why, run: {sys.executable} -m ipykernel"
        ) from error


def _without_placeholders(path: Path) -> str:
    """Escape the braces that papermill would fill with parameters."""
    return str(path).replace("{", "{{").replace("}", "}}")


if __name__ == "__main__":
    source, page, results = map(Path, sys.argv[1:])
    with interruptible("was interrupted."):
        try:
            execute(
                source, saved=page, values={}, output_dir=results, extra_arguments=[f"--ext={reads.__name__}"]
            )
        except NotebookFailed as failure:
            sys.exit(str(failure))
