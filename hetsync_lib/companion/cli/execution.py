"""Execute one notebook with papermill. The book runs this module as a program, once per notebook."""

import logging
import os
import socket
import sys
import sysconfig
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

import papermill
from nbclient.exceptions import DeadKernelError
from traitlets.config import Config

from . import reads
from .parameters import declared_parameters
from .staging import interruptible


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
        parent = _place_for_sockets()
        with TemporaryDirectory(dir=parent) as folder:
            transport = {"transport": "ipc", "ip": f"{folder}/kernel"} if parent else {}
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


def prefer_own_kernel() -> None:
    """Put our kernelspec first in Jupyter's search, and this environment's commands first on the PATH.

    The kernelspec names plain ``python``, for which Jupyter substitutes the running interpreter.
    """
    first = {"JUPYTER_PATH": str(Path(__file__).with_name("jupyter")), "PATH": sysconfig.get_path("scripts")}
    for name, folder in first.items():
        os.environ[name] = os.pathsep.join(filter(None, [folder, os.environ.get(name)]))


def _place_for_sockets() -> str | None:
    """Return a folder that holds socket files. Without them, kernels race for ports, and warn of plain TCP.

    Each is tried: a socket's path has room for about a hundred bytes, and some file systems have no sockets.
    """
    if sys.platform == "win32":
        return None
    for parent in (gettempdir(), "/tmp"):
        with (
            suppress(OSError),
            TemporaryDirectory(dir=parent) as folder,
            socket.socket(socket.AF_UNIX) as probe,
        ):
            probe.bind(f"{folder}/kernel-99")
            return parent
    return None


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
