"""Users keep copies of a release's notebooks, and those must still run.

``notebooks/COMMIT.json`` holds their code cells. Chapter 8, which leans most on the library, is run on a small
system. With ``HETSYNC_ALL_RELEASED=1`` all are run, which takes as long as building both books.
"""

import ast
import json
import os
from pathlib import Path

import pytest
from matplotlib import pyplot as plt

NOTEBOOKS = {
    f"{record.stem} {Path(name).stem}": notebook
    for record in sorted((Path(__file__).parent / "notebooks").glob("*.json"))
    for name, notebook in json.loads(record.read_bytes()).items()
}
RUN = [name for name in NOTEBOOKS if "08_" in name or os.environ.get("HETSYNC_ALL_RELEASED") == "1"]
SMALL = {"network": "path:4", "resolution": 8, "duration": 30}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_what_a_released_notebook_imports_and_names_is_there(name):
    nodes, found = list(ast.walk(ast.parse("\n".join(NOTEBOOKS[name]["cells"])))), {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom) and "hetsync_lib" in ast.unparse(node):
            exec(ast.unparse(node), found)
    used = [node for node in nodes if isinstance(node, ast.Attribute) and ast.unparse(node.value) in found]
    assert len(found) > 1
    assert [ast.unparse(node) for node in used if not hasattr(found[node.value.id], node.attr)] == []


@pytest.mark.parametrize("name", RUN)
def test_a_released_notebook_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HETSYNC_STATIC", "1")
    notebook, variables = NOTEBOOKS[name], {}
    exec(notebook["parameters"], variables)
    variables |= SMALL if "08_" in name else {}
    with plt.rc_context():
        for cell in notebook["cells"]:
            exec(cell, variables)
            plt.close("all")
    assert bool(list(tmp_path.rglob("*.png"))) == any("gallery.save" in cell for cell in notebook["cells"])
