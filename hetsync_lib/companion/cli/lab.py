"""``hetsync lab``."""

import os
from collections.abc import Iterable
from pathlib import Path

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyterlab.labapp import LabApp

from .execution import prefer_own_kernel


class KernelsInUsersFolder(AsyncMappingKernelManager):
    """Start kernels where the command was typed, so that a relative path means what it does in a run."""

    def cwd_for_path(self, path: str, **kwargs: object) -> str:
        return os.getcwd()


def open_lab(root: Path, options: Iterable[str]) -> None:
    """Serve the project folder, showing its notebooks, until the user stops JupyterLab."""
    prefer_own_kernel()
    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={root}",
            f"--ServerApp.kernel_manager_class={__name__}.{KernelsInUsersFolder.__name__}",
            "--LabApp.default_url=/lab/tree/notebooks",
            *options,
        ]
    )
