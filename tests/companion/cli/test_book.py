import re
import signal
import sys

import pytest

TOC = """\
format: jb-book
root: book/index
chapters:
  - file: notebooks/02_frequency_mismatches
  - file: book/api
"""

PROSE = """\
# Opening

<span id="shows-x"></span>As in {cite:t}`paper`; see [the class](api.md#networks).

<details><summary>Solution</summary>

It is **plainly** $c_2 < 0$.

</details>
"""

CELLS = [
    'from IPython.display import HTML, Markdown\nMarkdown("| a | b |\\n|---|---|\\n| $x_7$ | 2 |")',
    "HTML('<p id=\"explorer\"></p><script>explorer.textContent = 6 * 7</script>')",
    "import ipywidgets\nipywidgets.IntSlider()",
    "import matplotlib.pyplot as plt\nplt.plot([0, 1]);",
    'import os, sys, warnings\nwarnings.warn("mind the " + "gap")\nprint(os.getcwd(), sys.prefix)',
    'print("static", os.environ["HETSYNC_STATIC"], os.environ["TQDM_DISABLE"])',
]

API = """\
# API

## Networks

```{eval-rst}
.. autofunction:: textwrap.dedent
```

```{bibliography}
```
"""


def add_book(project):
    project.write("book/_toc.yml", TOC)
    project.write("book/api.md", API)
    project.write("book/references.bib", "@misc{paper, author={A. Writer}, title={T}, year={2023}}")
    project.write("book/_static/hetsync.css", "p { margin: 0 }")


@pytest.fixture(scope="module")
def built(new_project):
    project = new_project()
    add_book(project)
    project.notebook("book/index.ipynb", *CELLS, prose=PROSE)
    project.notebook("notebooks/Untitled.ipynb", "1 / 0")
    project.write("_build/html/stale.html", "from an earlier book")
    project.environment["MPLBACKEND"] = "Agg"
    project.before = project.contents(".")
    project.output = project.hetsync("book")
    project.pages = project.contents("_build/html")
    return project


@pytest.fixture
def published(project):
    add_book(project)
    project.write("book/index.md", PROSE)
    project.write("_build/html/index.html", "the earlier book")
    yield project
    assert project.contents("_build/html") == {"index.html": b"the earlier book"}
    assert not list(project.root.glob("_build/.unfinished-*"))


def test_the_front_page_leads_to_the_opening_page(built):
    assert b"url=book/index.html" in built.pages["index.html"]
    assert "stale.html" not in built.pages


@pytest.mark.parametrize(
    "expected",
    [
        r"<td><p><span class=\"math[^>]*>\\\(x_7\\\)",
        r"<strong>plainly</strong> <span class=\"math",
        r"<span id=\"shows-x\">",
        r"<script>explorer.textContent",
        r"<img [^>]*_images/\w+\.png",
        r"static 1 1",
        r"Writer \[",
        r"_static/hetsync\.css",
        r"_static/mathjax/tex-chtml\.js",
    ],
)
def test_the_page_renders(built, expected):
    assert re.search(expected, built.pages["book/index.html"].decode())


def test_the_api_page_documents_objects(built):
    assert b"common leading whitespace" in built.pages["book/api.html"]


def test_pages_carry_no_trace_of_the_run_and_fetch_nothing(built):
    pages = {name: data.decode() for name, data in built.pages.items() if name.endswith((".html", ".ipynb"))}
    assert "Wrote results/facts.json" in pages["notebooks/02_frequency_mismatches.html"]
    for name, text in pages.items():
        for trace in [
            str(built.root.parent),
            sys.prefix,
            "unfinished",
            "jupyter.widget",
            "# Parameters",
            "unpkg",
        ]:
            assert trace not in text, name
        assert not re.search(r"<(script|link|img)[^>]*(src|href)=\"(https?:)?//", text), name


def test_the_build_reports_times_warnings_and_pages_left_out(built):
    assert re.search(r"\d s  notebooks/02_frequency_mismatches.ipynb", built.output)
    assert "mind the gap" in built.output
    assert "Leaving out notebooks/Untitled.ipynb" in built.output


def test_the_build_changes_nothing_but_the_book(built):
    changed = {name for name, _ in built.contents(".").items() ^ built.before.items()}
    assert all(name.startswith(("_build/html/", "_build/cache/")) for name in changed)


def test_an_unchanged_rebuild_executes_nothing_and_gives_the_same_book_and_warnings(built):
    output = built.hetsync("book")
    assert "Executing 0 of 2 notebooks" in output
    assert "mind the gap" in output
    pages = built.contents("_build/html")
    assert pages.keys() == built.pages.keys()
    assert all(pages[name] == built.pages[name] for name in pages if name.endswith((".html", ".ipynb")))


def test_a_failing_cell_stops_the_build_and_the_other_notebook(published):
    (published.root / "book/index.md").unlink()
    published.chapter("book/index.ipynb", ending="hang")
    published.chapter(ending="error")
    output = published.hetsync("book", status=1)
    assert "ValueError: the network is disconnected" in output
    assert "_build/failed/02_frequency_mismatches.ipynb" in output
    assert b"disconnected" in published.contents("_build/failed")["02_frequency_mismatches.ipynb"]


def test_a_warning_fails_the_build(published):
    published.write("book/_toc.yml", TOC.replace("  - file: notebooks/02_frequency_mismatches\n", ""))
    published.write("book/api.md", API + "\n[Gone](nowhere.md)\n")
    output = published.hetsync("book", status=1)
    assert re.search(r"^book/api.md:\d+: WARNING.*nowhere", output, re.MULTILINE)
    assert "Traceback" not in output


def test_a_missing_page_is_refused_before_anything_runs(published):
    (published.root / "book/api.md").unlink()
    output = published.hetsync("book", status=1)
    assert "do not exist: book/api" in output
    assert "Executing" not in output


def test_a_damaged_notebook_is_refused_before_anything_runs(published):
    published.write("notebooks/02_frequency_mismatches.ipynb", "<<<<<<< a merge conflict")
    output = published.hetsync("book", status=1)
    assert "cannot be read as a notebook" in output
    assert "Executing" not in output


def test_an_interrupted_build_stops_its_kernels(published):
    published.chapter(ending="hang")
    assert published.interrupt(signal.SIGTERM, "book") == 130
