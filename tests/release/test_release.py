"""Whatever was written against a release keeps working: nothing that it offered may go missing."""

import json
import pydoc
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import hetsync_lib as hs

HERE = Path(__file__).parent
surface = SimpleNamespace(**runpy.run_path(str(HERE / "surface.py")))
RELEASES = sorted(HERE.glob("*.json"))


def breaks(released, today):
    """List the ways in which a call that fits the ``released`` arguments fails to fit ``today``'s."""
    old, new = released.split(), today.split()
    before, after = ([word.rstrip("=") for word in words if word[0] != "*"] for words in (old, new))
    faults = [] if after[: len(before)] == before else [f"the order was {before}"]
    was, now = ({word.strip("*="): word for word in words} for words in (old, new))
    faults += [f"{name} is gone" for name in was if name not in now]
    for name, word in now.items():
        required = not word.endswith("=") and not word.startswith(("**", "..."))
        if required and was.get(name, "=").endswith("="):
            faults.append(f"{name} is now required")
    return faults


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_bytes())


@pytest.mark.parametrize(
    ("today", "allowed"),
    [
        ("a b= c= *d= *e=", True),
        ("a= b= d=", True),
        ("b= a *d=", False),
        ("a c= b= *d=", False),
        ("a *b= *d=", False),
        ("a b *d=", False),
        ("a b=", False),
        ("a b= *d= *e", False),
    ],
)
def test_the_guard_tells_additions_from_breaks(today, allowed):
    assert (breaks("a b= *d=", today) == []) == allowed


def test_names_arguments_and_import_paths_are_kept(release):
    faults = []
    for entry in release["names"]:
        for path in entry["paths"]:
            today = surface.describe(surface.resolve(path))
            if "arguments" in entry:
                faults += [f"{path}: {fault}" for fault in breaks(entry["arguments"], today["arguments"])]
            for name, arguments in entry.get("members", {}).items():
                if name not in today["members"] or (arguments is None) != (today["members"][name] is None):
                    faults.append(f"{path}.{name} is gone")
                elif arguments is not None:
                    faults += [
                        f"{path}.{name}: {fault}" for fault in breaks(arguments, today["members"][name])
                    ]
    assert faults == []


def test_notebook_parameters_and_flags_are_kept(release):
    now = {"notebooks": surface.notebook_parameters(HERE.parents[1]), "flags": surface.flags()}
    for kind, today in now.items():
        for owner, names in release[kind].items():
            assert set(names) <= set(today[owner]), owner


def test_every_release_is_on_record_with_its_notebooks():
    for folder in (HERE, HERE / "notebooks"):
        assert {path.stem for path in folder.glob("*.json")} == {"037525f", "81b75f0"}


def test_help_and_dir_see_every_name_though_none_loads_on_import():
    page = pydoc.plain(pydoc.render_doc(hs))
    assert "sweep(system" in page and "class Network" in page and {"sweep", "explore"} <= set(dir(hs))
    script = "import sys, hetsync_lib; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "numba", "sympy", "matplotlib"} & set(loaded.split())
