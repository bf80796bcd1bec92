"""The ``hetsync`` command: a thin layer over papermill, jupyter-book and JupyterLab."""

from .commands import main

__all__ = ["main"]
