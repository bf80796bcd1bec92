"""What is known of the cell that a reader is running in JupyterLab."""

import sys
from typing import Any


def running_cell() -> dict[str, Any]:
    """Return that cell's metadata, which JupyterLab sends with it. Anywhere else, papermill included, it is empty."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    request = getattr(shell, "parent_header", None) or {}
    metadata: dict[str, Any] = request.get("metadata", {})
    return metadata if "cellId" in metadata else {}
