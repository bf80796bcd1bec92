import pytest

from hetsync_lib.companion.cli import sources

CHAPTER = "notebooks/02_frequency_mismatches.ipynb"


@pytest.fixture
def folder(project, tmp_path, monkeypatch):
    """An empty working folder, with the tiny project standing for what the package ships."""
    monkeypatch.setattr(sources, "SHIPPED", project.root)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_sources_are_laid_out_without_results_or_checkpoints(project, folder):
    for name in ["book/_static/a.css", "notebooks/results/a.png", "notebooks/.ipynb_checkpoints/a.ipynb"]:
        project.write(name, "")
    assert sources.lay_out(sources.EVERYTHING) == folder
    laid = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    assert laid == {CHAPTER, "book/_static/a.css", "_config.yml", sources.RECORD}


def test_an_upgrade_renews_only_what_the_user_has_not_edited(project, folder, capsys):
    (folder / "_config.yml").write_text("there before")
    project.write("book/api.md", "old")
    sources.lay_out(sources.EVERYTHING)
    (folder / CHAPTER).write_text("edited")
    for name in [CHAPTER, "book/api.md"]:
        project.write(name, "new")
    sources.lay_out(sources.EVERYTHING)

    texts = [(folder / name).read_text() for name in ["_config.yml", CHAPTER, "book/api.md"]]
    assert texts == ["there before", "edited", "new"]
    assert f"Keeping your version of {CHAPTER}" in capsys.readouterr().out
    assert sources.find_notebook("02") == folder / CHAPTER


@pytest.mark.parametrize("damage", ["{", "[1]", "null"])
def test_a_damaged_record_loses_no_edit(folder, damage):
    sources.lay_out(["notebooks"])
    (folder / CHAPTER).write_text("edited")
    (folder / sources.RECORD).write_text(damage)
    sources.lay_out(["notebooks"])
    assert (folder / CHAPTER).read_text() == "edited"


def test_nothing_is_laid_out_again_inside_the_notebooks_folder(folder, monkeypatch):
    sources.lay_out(["notebooks"])
    monkeypatch.chdir(folder / "notebooks")
    assert sources.lay_out(["notebooks"]) == folder
