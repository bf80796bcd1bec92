"""The files that describe the package agree with each other, and the wheel is complete."""

import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from hetsync_lib.companion.cli.sources import EVERYTHING, source_files

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


PROJECT = tomllib.loads(read("pyproject.toml"))["project"]
SYSTEMS = [("linux", "x86_64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "AMD64")]


def test_the_conda_environment_has_the_packages_dependencies():
    *conda, pip = yaml.safe_load(read("environment.yml"))["dependencies"]
    expected = [*PROJECT["dependencies"], f"python{PROJECT['requires-python']}", "pip", "--editable ."]
    assert sorted(conda + pip["pip"]) == sorted(expected)


@pytest.mark.parametrize("minor", range(11, 16))
@pytest.mark.parametrize(("system", "machine"), SYSTEMS)
def test_every_dependency_is_pinned_once_and_within_its_range(system, machine, minor):
    environment = {"sys_platform": system, "platform_machine": machine, "python_version": f"3.{minor}"}
    lines = [line for line in read("constraints.txt").splitlines() if line and not line.startswith("#")]
    constraints = list(map(Requirement, lines))
    applying = [pin for pin in constraints if not pin.marker or pin.marker.evaluate(environment)]
    assert sorted(pin.name for pin in applying) == sorted({pin.name for pin in constraints})

    pins = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in applying}
    for group in [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]:
        for requirement in map(Requirement, group):
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier, requirement


def test_the_citation_has_the_packages_version_and_licence():
    citation = yaml.safe_load(read("CITATION.cff"))
    assert (citation["version"], citation["license"]) == (PROJECT["version"], PROJECT["license"])


def test_the_wheel_carries_the_library_the_notebooks_and_the_book(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        carried = {name for name in archive.namelist() if ".dist-info/" not in name}
    library = {name.as_posix() for name in source_files(ROOT, ["hetsync_lib"])}
    book = {f"hetsync_lib/_sources/{name.as_posix()}" for name in source_files(ROOT, EVERYTHING)}
    assert carried == library | book
    assert {"hetsync_lib/py.typed", "hetsync_lib/__init__.pyi"} <= carried


PRETENDER = """\
#!{python}
import platform, sys
if sys.argv[1] == "--version":
    sys.exit("Python 3.{minor}.0")
if sys.argv[1] == "-m":
    sys.exit("went on to make an environment")
sys.version_info, sys.platform, platform.machine = (3, {minor}, 0), "{system}", lambda: "{machine}"
exec(sys.argv[2])
"""


@pytest.mark.parametrize(
    ("system", "machine", "minor", "supported"),
    [
        ("linux", "x86_64", 10, False),
        ("linux", "x86_64", 11, True),
        ("linux", "x86_64", 14, True),
        ("linux", "x86_64", 15, False),
        ("darwin", "arm64", 14, True),
        ("darwin", "x86_64", 13, True),
        ("darwin", "x86_64", 14, False),
    ],
)
def test_make_refuses_a_python_without_wheels(tmp_path, system, machine, minor, supported):
    for name in ["Makefile", "pyproject.toml", "constraints.txt"]:
        shutil.copy(ROOT / name, tmp_path)
    python = tmp_path / "python"
    python.write_text(PRETENDER.format(python=sys.executable, system=system, machine=machine, minor=minor))
    python.chmod(0o755)
    result = subprocess.run(
        ["make", "book", f"PYTHON={python}"], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode != 0
    assert ("went on to make an environment" in result.stderr) == supported
    if not supported:
        assert "needs Python 3.11 to 3.14" in result.stderr
        assert f"Python 3.{minor}.0" in result.stderr
