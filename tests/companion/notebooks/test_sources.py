"""What every notebook promises its reader, checked without running it."""

import re
from pathlib import Path

import nbformat
import pytest

import hetsync_lib as hs

ROOT = Path(__file__).parents[3]


@pytest.fixture(params=sorted(ROOT.glob("[bn]*/*.ipynb")), ids=lambda path: path.stem)
def notebook(request):
    return nbformat.read(request.param, 4)


def test_notebooks_are_tracked_without_outputs(notebook):
    assert not any(cell.get("outputs") for cell in notebook.cells) and "widgets" not in notebook.metadata


def test_every_figure_has_alt_text_and_a_caption(notebook):
    for cell, following in zip(notebook.cells, notebook.cells[1:], strict=False):
        if "gallery.save(" in cell.source:
            assert len(cell.metadata.mystnb.image.alt) > 60 and following.source.startswith(
                '<div class="hetsync-caption">'
            )


def test_every_displayed_equation_has_a_number_and_an_anchor(notebook):
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    numbers, anchors = re.findall(r"\\tag\{(\d+)\.(\d+)\}", text), re.findall(r'id="eq-(\d+)-(\d+)"', text)
    assert numbers == anchors and 2 * len(numbers) == text.count("$$")
    assert [int(number) for _, number in numbers] == list(range(1, len(numbers) + 1))
    assert set(re.findall(r'href="#eq-(\d+)-(\d+)"', text)) == set(anchors)


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_chapter_has_two_or_three_exercises_with_solutions_that_run(path):
    cells = nbformat.read(path, 4).cells
    solutions = [cell for cell in cells if "solution" in cell.metadata.get("tags", [])]
    asked = sum(len(re.findall(r"\*\*\d\. (?:Warm-up|Standard|Harder)", cell.source)) for cell in cells)
    built = sum(len(re.findall(r"\*\*\d\. Build", cell.source)) for cell in cells)
    starters = [cell for cell in cells if "starter" in cell.metadata.get("tags", [])]
    assert asked in (2, 3) and len(starters) == built
    assert len(solutions) == asked + built and all(cell.cell_type == "code" for cell in solutions)


def test_notebooks_import_only_public_names(notebook):
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert "hetsync_lib." not in code
    imported = [
        name for line in re.findall(r"from hetsync_lib import (.*)", code) for name in line.split(", ")
    ]
    assert {*imported, *re.findall(r"\bhs\.(\w+)", code)} <= set(hs.__all__)
