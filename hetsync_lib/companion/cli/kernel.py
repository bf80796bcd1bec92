"""How a notebook's kernel is started: on the Python that hetsync is installed in, and within reach."""

import os
import socket
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir


def prefer_own_kernel() -> None:
    """Put our kernelspec first in Jupyter's search, and this environment's commands first on the PATH.

    The kernelspec names plain ``python``, for which Jupyter substitutes the running interpreter.
    """
    first = {"JUPYTER_PATH": str(Path(__file__).with_name("jupyter")), "PATH": sysconfig.get_path("scripts")}
    for name, folder in first.items():
        os.environ[name] = os.pathsep.join(filter(None, [folder, os.environ.get(name)]))


@contextmanager
def kernel_transport() -> Iterator[dict[str, str]]:
    """Yield the kernel manager's settings for socket files, or none where no folder can hold them.

    Without socket files, kernels that start together race for ports, and warn of plain TCP.
    """
    parent = next(filter(_holds_sockets, [gettempdir(), "/tmp"]), None)
    if parent is None:
        yield {}
        return
    with TemporaryDirectory(dir=parent) as folder:
        yield {"transport": "ipc", "ip": f"{folder}/kernel"}


def _holds_sockets(parent: str) -> bool:
    """Try it: a socket's path has room for about a hundred bytes, and some file systems have no sockets."""
    if sys.platform == "win32":
        return False
    try:
        with TemporaryDirectory(dir=parent) as folder, socket.socket(socket.AF_UNIX) as probe:
            probe.bind(f"{folder}/kernel-99")
    except OSError:
        return False
    return True
