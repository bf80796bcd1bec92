"""A tiny checkout with tiny notebooks, and the real command run inside it."""

import json
import os
import subprocess
import sys
import time
from contextlib import chdir
from pathlib import Path
from unittest import mock

import nbformat
import psutil
import pytest
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from hetsync_lib.companion.cli import main

PARAMETERS = """\
network = "ring:8"  # a name or a file, with N = 8
resolution = 80  # points along σ
checkpoint = None  # where finished tiles go
ending = "well"  # or "error", "crash", "hang"
output_dir = "results"  # where figures go"""

BODY = """\
import json, os, sys, time
from pathlib import Path

facts = dict(network=network, resolution=resolution, python=sys.executable, folder=os.getcwd())
Path(output_dir, "facts.json").write_text(json.dumps(facts))
print("Wrote", Path(output_dir, "facts.json"))
if checkpoint:
    Path(checkpoint).write_text("a tile")
if ending == "error":
    raise ValueError("the network is disconnected")
if ending == "crash":
    os._exit(1)
if ending == "hang":
    Path("pid").write_text(str(os.getpid()))
    Path("pid").rename("hanging")
    time.sleep(600)"""


class Project:
    """A folder in which to write notebooks and run ``hetsync``."""

    def __init__(self, root):
        self.root = root
        self.environment = dict(os.environ)

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def notebook(self, name, *code, prose="# A chapter", parameters=None, summaries=()):
        cells = [new_markdown_cell(prose)]
        if parameters:
            cells.append(new_code_cell(parameters, metadata={"tags": ["parameters"]}))
        for source in code:
            cells.append(new_code_cell(source, metadata={"tags": ["summary"]} if source in summaries else {}))
        kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernelspec})
        return self.write(name, nbformat.writes(notebook))

    def chapter(self, name="notebooks/02_frequency_mismatches.ipynb", ending="well"):
        return self.notebook(name, BODY, parameters=PARAMETERS.replace('"well"', f'"{ending}"'))

    def start(self, *arguments, folder=".", stderr=subprocess.STDOUT):
        return subprocess.Popen(
            [sys.executable, "-m", "hetsync_lib.companion.cli", *arguments],
            cwd=self.root / folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
        )

    def hetsync(self, *arguments, status=0):
        """Run the command in this process, which saves importing Jupyter again."""
        with chdir(self.root), mock.patch.dict(os.environ, self.environment, clear=True):
            result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    def hetsync_in_a_process(self, *arguments, folder=".", status=0):
        with self.start(*arguments, folder=folder) as process:
            output = process.communicate()[0]
        assert process.returncode == status, output
        return output

    def interrupt(self, number, *arguments):
        """Signal the command once its notebook hangs; return its status when the kernel has gone too."""
        with self.start(*arguments) as process:
            try:
                self.wait_for(lambda: (self.root / "hanging").exists() or process.poll() is not None)
                kernel = int((self.root / "hanging").read_text())
            finally:
                process.send_signal(number)
            process.communicate()
        self.wait_for(lambda: not _is_running(kernel))
        return process.returncode

    @staticmethod
    def wait_for(condition):
        for _ in range(15000):
            if result := condition():
                return result
            time.sleep(0.02)
        pytest.fail("what the test waited for never happened")

    def contents(self, folder):
        files = (path for path in (self.root / folder).rglob("*") if path.is_file())
        return {path.relative_to(self.root / folder).as_posix(): path.read_bytes() for path in files}

    def install_foreign_kernel(self):
        """Give the user a ``python3`` kernelspec of their own, which cannot run anything."""
        spec = {
            "argv": ["no-such-python", "{connection_file}"],
            "display_name": "Other",
            "language": "python",
        }
        self.write("jupyter/kernels/python3/kernel.json", json.dumps(spec))
        self.environment |= {"JUPYTER_PATH": str(self.root / "jupyter"), "PATH": os.defpath}


def _is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture(scope="session")
def new_project(tmp_path_factory):
    def create():
        project = Project(tmp_path_factory.mktemp("checkout").resolve() / "my {book} é")
        (project.root / "hetsync_lib").mkdir(parents=True)
        project.write("pyproject.toml", "")
        project.write("_config.yml", (Path(__file__).parents[3] / "_config.yml").read_text(encoding="utf-8"))
        project.chapter()
        return project

    return create


@pytest.fixture
def project(new_project):
    return new_project()
