"""The book reuses a page exactly as long as nothing it depends on has changed."""

import py_compile
import sys
from pathlib import Path
from unittest import mock

import pytest

from hetsync_lib.companion.cli import book, cache, pages
from hetsync_lib.companion.cli.cache import Cache, Record
from hetsync_lib.companion.cli.reads import logged_reads
from hetsync_lib.companion.cli.sources import state_of

NAME = Path("notebooks/a.ipynb")


def keep(project, name=NAME, **changes):
    """Store a page as if its notebook had just read data.csv, found no extra.csv and listed a folder."""
    source = project.write(f"stage/{name}", "the source")
    project.write(f"made/{name}", "the page")
    project.write("made/results/figure.png", "a figure")
    paths = [str(project.root / path) for path in ["data.csv", "extra.csv", "networks"]]
    kept = Cache(project.root)
    record = Record(
        notebook=state_of(str(source)),
        surroundings=kept.surroundings,
        reads={path: state_of(path) for path in paths},
        seconds=1,
        warnings="a warning",
    )
    kept.store(name, project.root / "made", record._replace(**changes))


def restore(project):
    return Cache(project.root).restore(NAME, project.root / "stage")


@pytest.fixture
def kept(project, monkeypatch):
    """A project with a library and installed packages of its own, and one page in its cache."""
    for name in ["hetsync_lib/sweep.py", "hetsync_lib/web/view.js", "data.csv", "networks/ring.csv"]:
        project.write(name, "old")
    project.write("site/solver-1.dist-info/METADATA", "Name: solver\nVersion: 1")
    monkeypatch.setattr(cache, "LIBRARY", project.root / "hetsync_lib")
    distributions = cache.metadata.distributions
    monkeypatch.setattr(cache.metadata, "distributions", lambda: distributions(path=[project.root / "site"]))
    monkeypatch.chdir(project.root)
    keep(project)
    return project


def test_a_page_and_its_results_outlast_changes_that_do_not_concern_it(kept, monkeypatch):
    for name in ["book/api.md", "hetsync_lib/__pycache__/sweep.pyc", "hetsync_lib/_sources/_config.yml"]:
        kept.write(name, "new")
    kept.write("data.csv", "old")
    monkeypatch.setenv("COLUMNS", "17")
    assert restore(kept).warnings == "a warning"
    assert kept.contents("stage") == {str(NAME): b"the page", "results/figure.png": b"a figure"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (f"stage/{NAME}", "edited"),
        ("hetsync_lib/sweep.py", "new"),
        ("hetsync_lib/web/view.js", "new"),
        ("hetsync_lib/web/added.css", "new"),
        ("site/solver-1.dist-info/METADATA", "Name: solver\nVersion: 2"),
        ("data.csv", "new"),
        ("extra.csv", "new"),
        ("networks/star.csv", "new"),
    ],
)
def test_a_changed_file_outdates_the_page(kept, name, text):
    kept.write(name, text)
    assert restore(kept) is None


@pytest.mark.parametrize(
    "variable", ["HETSYNC_MEMORY_GB", "NUMBA_CPU_NAME", "MATPLOTLIBRC", "PYTHONWARNINGS"]
)
def test_a_changed_setting_outdates_the_page(kept, monkeypatch, variable):
    monkeypatch.setenv(variable, "7")
    assert restore(kept) is None


def test_another_python_outdates_the_page(kept, monkeypatch):
    monkeypatch.setattr(sys, "version", "3.99.0")
    assert restore(kept) is None


def test_another_working_folder_outdates_the_page(kept, monkeypatch):
    monkeypatch.chdir("networks")
    assert restore(kept) is None


def test_a_page_is_not_kept_if_the_library_changed_while_it_ran(kept):
    before = Cache(kept.root)
    before.forget(NAME)
    kept.write("hetsync_lib/sweep.py", "new")
    keep(kept, surroundings=before.surroundings)
    kept.write("hetsync_lib/sweep.py", "old")
    assert restore(kept) is None


def test_no_damaged_byte_or_cut_reaches_a_page(kept):
    archive = kept.root / "_build/cache/notebooks/a.zip"
    whole = archive.read_bytes()
    reader = Cache(kept.root)
    for position in range(0, len(whole), 5):
        flipped = whole[:position] + bytes([whole[position] ^ 1]) + whole[position + 1 :]
        for damaged in [flipped, whole[:position]]:
            archive.write_bytes(damaged)
            assert reader.restore(NAME, kept.root / "stage") is None, position
    assert kept.contents("stage") == {str(NAME): b"the source"}

    keep(kept)
    assert restore(kept) is not None


def test_new_notebooks_start_first_and_then_the_slowest(kept, monkeypatch):
    quick, slow, new = map(Path, ["quick.ipynb", "slow.ipynb", "new.ipynb"])
    keep(kept, quick, seconds=2, notebook="outdated")
    keep(kept, slow, seconds=90, notebook="outdated")
    monkeypatch.setattr(pages, "Job", mock.Mock())
    monkeypatch.setattr(pages, "_collect", mock.Mock())
    pages.fill_pages([quick, NAME, slow, new], kept.root / "stage", kept.root, execute_all=False)
    assert [call.args[0] for call in pages.Job.call_args_list] == [new, slow, quick]


READER = """\
import glob, pathlib, helper
pathlib.Path("scratch.txt").write_text("its own")
own = pathlib.Path("scratch.txt").read_text()
print(helper.WORD, open("data.csv").read(), glob.glob("networks/*"))"""


def test_the_book_follows_what_a_notebook_reads_and_all_executes_regardless(project, monkeypatch):
    def publish_unrendered(stage):
        (stage / "_build").mkdir()
        (stage / "book").rename(stage / "_build/html")

    def note_reads(log):
        reads.update(logged_reads(log))
        return reads

    reads = {}
    monkeypatch.setattr(book, "_render", publish_unrendered)
    monkeypatch.setattr(pages, "logged_reads", note_reads)
    project.write("book/_toc.yml", "format: jb-book\nroot: book/index")
    project.notebook("book/index.ipynb", READER)
    py_compile.compile(project.write("helper.py", "WORD = 'hello'"))
    project.write("networks/ring.csv", "")
    data = project.write("data.csv", "first")

    assert "Executing 1 of 1" in project.hetsync("book")
    in_project = {Path(path).name for path in reads if Path(path).is_relative_to(project.root)}
    assert in_project == {"helper.py", "data.csv", "networks"}
    project.write("unrelated.txt", "")
    assert "Executing 0 of 1" in project.hetsync("book")
    assert b"hello first" in project.contents("_build/html")["index.ipynb"]

    data.write_text("second")
    assert "Executing 1 of 1" in project.hetsync("book")
    assert b"hello second" in project.contents("_build/html")["index.ipynb"]
    assert "Executing 1 of 1" in project.hetsync("book", "--all")
