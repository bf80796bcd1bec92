"""What the command does before any kernel starts."""

import subprocess
import sys

import pytest
from click.testing import CliRunner

from hetsync_lib.companion.cli import main
from hetsync_lib.companion.cli.parameters import choose_values
from hetsync_lib.companion.cli.sources import find_notebook


@pytest.fixture(autouse=True)
def inside(project, monkeypatch):
    project.notebook("notebooks/01_local_mismatches.ipynb")
    monkeypatch.chdir(project.root)


def test_list_shows_defaults_and_help():
    lines = [" ".join(line.split()) for line in CliRunner().invoke(main, ["list"]).output.splitlines()]
    assert lines[:2] == ["01_local_mismatches", "(no parameters)"]
    assert "network = 'ring:8' a name or a file, with N = 8" in lines
    assert "resolution = 80 points along σ" in lines


@pytest.mark.parametrize(
    "name", ["2", "02", "frequency", "02_frequency_mismatches", "notebooks/02_frequency_mismatches.ipynb"]
)
def test_a_notebook_is_found_by_number_name_or_path(project, name):
    assert find_notebook(name) == project.root / "notebooks/02_frequency_mismatches.ipynb"


@pytest.mark.parametrize(
    ("arguments", "content", "message"),
    [
        ("02 -p resoluton -1e-3", "", "no parameter 'resoluton'. Did you mean 'resolution'?"),
        ("02 -f file.ipynb", "netwrok: a", "Did you mean 'network'?"),
        ("02 -f file.ipynb", "- 1", "name: value"),
        ("02 -f file.ipynb", "a: [", "not valid YAML"),
        ("02 -f file.ipynb", "network: !!python/name:os.system", "not valid YAML"),
        ("02 -p output_dir file.ipynb", "", "Cannot write to file.ipynb"),
        ("frequncy_mismatches", "", "Did you mean '02_frequency_mismatches'?"),
        ("frequency.ipynb", "", "no notebook 'frequency.ipynb'"),
        ("9", "", "no notebook '9'"),
        ("mismatches", "", "could mean 01_local_mismatches or 02_frequency_mismatches"),
        ("file.ipynb", "not JSON", "cannot be read as a notebook"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(project, arguments, content, message):
    project.write("file.ipynb", content)
    result = CliRunner().invoke(main, ["run", *arguments.split()])
    assert result.exit_code == 1
    assert message in result.output
    assert not (project.root / "results").exists()


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("network", "010", "010"),
        ("network", "no", "no"),
        ("checkpoint", "2024", "2024"),
        ("checkpoint", "None", None),
        ("resolution", "010", 10),
        ("resolution", "1e-6", 1e-6),
        ("resolution", "False", False),
        ("resolution", "[1, -2.5]", [1, -2.5]),
        ("resolution", "2**3", "2**3"),
    ],
)
def test_a_value_reads_the_same_from_the_command_line_and_from_yaml(project, name, text, expected):
    notebook, file = find_notebook("02"), project.write("settings.yml", f"{name}: {text}")
    assert repr(choose_values(notebook, [(name, text)], None)) == repr({name: expected})
    assert repr(choose_values(notebook, [], file)) == repr({name: expected})


@pytest.mark.parametrize(("encoding", "expected"), [("cp1252", "sigma"), ("cp437", "σ"), ("utf-8", "σ")])
def test_output_is_written_in_any_encoding(encoding, expected):
    result = CliRunner(charset=encoding).invoke(main, ["list"], catch_exceptions=False)
    assert f"points along {expected}" in result.output


def test_neither_a_listing_nor_a_refusal_steers_the_terminal(project):
    project.notebook("mine.ipynb", parameters="size = 1  # \x1b]0;title\x07")
    assert "?]0;title?" in project.hetsync("list", "mine.ipynb")
    project.write("settings.yml", '"\\e]0;title\\a": 1')
    assert "?]0;title?" in project.hetsync("run", "mine.ipynb", "-f", "settings.yml", status=1)


def test_starting_the_command_loads_no_jupyter():
    script = "import sys, hetsync_lib.companion.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"papermill", "nbformat", "jupyter_client", "sphinx", "numpy"}.intersection(loaded)
