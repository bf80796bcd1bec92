"""Notebooks run under plain papermill, from another folder, with changed parameters."""

import gc
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture
def run(tmp_path):
    return partial(run_in, tmp_path)


def ipython_folder(parent):
    """Make a profile whose kernels collect garbage as seldom as the tests do."""
    startup = parent / "ipython/profile_default/startup"
    startup.mkdir(parents=True, exist_ok=True)
    (startup / "garbage.py").write_text(f"import gc\ngc.set_threshold{gc.get_threshold()}\ndel gc")
    return parent / "ipython"


def run_in(folder, number, **parameters):
    """Run a notebook; return everything that it displayed as HTML."""
    [source] = (ROOT / "notebooks").glob(f"{number}_*.ipynb")
    options = [word for name, value in parameters.items() for word in ("-p", name, str(value))]
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment["IPYTHONDIR"] = str(ipython_folder(folder))
    papermill = [sys.executable, "-m", "papermill", "--no-request-save-on-cell-execute"]
    command = [*papermill, source, "out.ipynb", "-p", "output_dir", "made/here", *options]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and "unknown parameter" not in done.stderr, done.stderr[-3000:]
    cells = nbformat.read(folder / "out.ipynb", 4).cells
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    figures, saved = sum("image/png" in data for data in shown), list((folder / "made/here").glob("*.png"))
    assert figures == len(saved) > 0
    assert all(path.with_suffix(suffix).exists() for path in saved for suffix in (".pdf", ".npz", ".json"))
    return "".join(data.get("text/html", "") for data in shown)
