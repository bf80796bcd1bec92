"""A missing file is refused before a kernel starts, and nothing that the notebook understands is."""

import pytest
from click import ClickException

from hetsync_lib.companion.cli.parameters import checked_inputs
from hetsync_lib.companion.cli.sources import SHIPPED

CHAPTER = SHIPPED / "notebooks/08_your_own_system.ipynb"


@pytest.fixture(autouse=True)
def inside(project, monkeypatch):
    for name in ["edges.csv", "no_suffix", "paper/draft.tex"]:
        project.write(name, "")
    monkeypatch.chdir(project.root)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("network", "egdes.csv", "Did you mean 'edges.csv'?"),
        ("network", "edges", "Did you mean 'edges.csv'?"),
        ("network", "karat", "Did you mean 'karate'?"),
        ("network", "data/edges", "no network file 'data/edges'"),
        ("network", "C:\\data\\edges.csv", "no network file"),
        ("network", "paper/", "is a folder"),
        ("model", "my_model.py", "no model file 'my_model.py'"),
        ("values", "my values.xlsx", "no values file"),
        ("delta", "pattern.txt.gz", "no delta file"),
        ("checkpoint", "edges.csv", "Name a folder"),
    ],
)
def test_a_missing_file_is_refused_before_anything_runs(project, name, value, message):
    output = project.hetsync("run", str(CHAPTER), "-p", name, value, status=1)
    assert message in output
    assert "Running" not in output and not (project.root / "results").exists()


@pytest.mark.parametrize(
    ("name", "accepted"),
    [
        ("network", ["karate", "paper", "ring:8", "random:8:3", "None", "edges.csv", "no_suffix"]),
        ("network", ['[["a.x", "b/y"]]', " [[0, 1.5], [1.5, 0]]", [[0, 1]]]),
        ("model", ["chua", "hindmarsh_rose"]),
        ("delta", ["random", "random:3", "paper", "", "0.7 −0.7", "(1.e-1, -1.e-1)"]),
        ("values", ["1.5;2.5", "1 2.e1", None]),
        ("checkpoint", ["paper", "new/folder"]),
    ],
)
def test_names_lists_and_existing_files_pass_unchanged(name, accepted):
    assert [checked_inputs(CHAPTER, {name: value})[name] for value in accepted] == accepted


def test_the_home_folder_is_expanded(project, monkeypatch):
    monkeypatch.setenv("HOME", str(project.root))
    assert checked_inputs(CHAPTER, {"network": "~/edges.csv"}) == {"network": str(project.root / "edges.csv")}


def test_an_edited_chapter_may_know_other_names(project):
    edited = project.notebook(f"notebooks/{CHAPTER.name}", "import hetsync_lib")
    assert checked_inputs(edited, {"network": "lattice"}) == {"network": "lattice"}
    with pytest.raises(ClickException, match="no network file"):
        checked_inputs(edited, {"network": "lattice.csv"})


def test_an_unrelated_notebooks_parameters_may_mean_anything(project):
    assert checked_inputs(project.notebook("other.ipynb"), {"model": "a/b.c"}) == {"model": "a/b.c"}
