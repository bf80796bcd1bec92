"""``hetsync book``: copy the sources, execute them, build the pages and only then replace the old book."""

import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path

import click
import yaml
from sphinx_external_toc.parsing import MalformedError, parse_toc_yaml

from .pages import PYTHON, UTF8_OUTPUT, fill_pages
from .parameters import declared_parameters
from .sources import EVERYTHING, source_files
from .staging import staging_folder, stops_handled_by
from .terminal import say

TOC = Path("book/_toc.yml")
_GITHUB = re.compile(r"github\.com[:/]([\w.-]+/[\w.-]+?)(?:\.git)?/?$")


def build_book(root: Path, *, execute_all: bool = False) -> Path:
    """Build the book of a project folder, and return its front page."""
    files = source_files(root, EVERYTHING)
    notebooks = [page for page in _pages(root, files) if page.suffix == ".ipynb"]
    for name in notebooks:
        declared_parameters(root / name)  # A damaged notebook is refused before any other runs.
    build = root / "_build"
    with staging_folder(build) as stage:
        for name in files:
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / name, stage / name)
        fill_pages(notebooks, stage, root, execute_all=execute_all)
        add_launch_buttons(stage / "_config.yml", root)
        _render(stage)
        with stops_handled_by(signal.SIG_IGN):
            if (build / "html").exists():
                (build / "html").rename(stage / "earlier")
            (stage / "_build" / "html").rename(build / "html")
    shutil.rmtree(build / "failed", ignore_errors=True)
    return build / "html" / "index.html"


def _pages(root: Path, files: list[Path]) -> list[Path]:
    """Return the files that the table of contents lists, refusing at once if it names a missing one."""
    try:
        toc = parse_toc_yaml(root / TOC)
    except (OSError, MalformedError, yaml.YAMLError) as error:
        raise click.ClickException(f"Cannot read {TOC}: {error}") from error
    present = {name.with_suffix("").as_posix(): name for name in files if name.suffix in {".md", ".ipynb"}}
    listed = {name.removesuffix(".md").removesuffix(".ipynb") for name in toc}
    listed.update(name for name in present for pattern in toc.globs() if fnmatch(name, pattern))
    if missing := sorted(listed - present.keys()):
        raise click.ClickException(f"{TOC} lists pages that do not exist: {', '.join(missing)}")
    for name in sorted(present.keys() - listed):
        say(f"Leaving out {present[name]}, which {TOC} does not list")
    return [page for name, page in present.items() if name in listed]


def add_launch_buttons(config: Path, root: Path) -> None:
    """Give chapters a Binder button in a staged ``_config.yml``, if it names a repository or one is on GitHub."""
    settings = yaml.safe_load(config.read_bytes())
    address = settings.get("repository", {}).get("url") or _github_address(root)
    if address is None:
        return
    settings["repository"] = {"url": address, "branch": "main"} | settings.get("repository", {})
    binder = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
    settings["launch_buttons"] = binder | settings.get("launch_buttons", {})
    config.write_text(yaml.safe_dump(settings), encoding="utf-8")


def _github_address(root: Path) -> str | None:
    """Return the address that a GitHub workflow gives, or that of the folder's own ``origin``, without credentials."""
    if not (root / ".git").exists():
        return None
    if repository := os.environ.get("GITHUB_REPOSITORY"):
        return f"https://github.com/{repository}"
    with suppress(OSError):  # no git
        command = ["git", "config", "--get", "remote.origin.url"]
        origin = subprocess.run(command, cwd=root, capture_output=True, text=True).stdout
        if found := _GITHUB.search(origin.strip()):
            return f"https://github.com/{found[1]}"
    return None


def _render(stage: Path) -> None:
    """Run jupyter-book on the staged sources, with warnings as errors."""
    say("Building the pages")
    start = time.monotonic()
    entry = "from jupyter_book.cli.main import main; main()"
    options = ["--toc", str(stage / TOC), "--warningiserror", "--keep-going", "--quiet"]
    command = [*PYTHON, "-c", entry, "build", str(stage), *options]
    result = subprocess.run(
        command, env=os.environ | UTF8_OUTPUT, capture_output=True, encoding="utf-8", errors="replace"
    )
    if result.returncode:
        # jupyter-book follows Sphinx's messages with a traceback of its own that adds nothing.
        messages = result.stderr.rpartition("Traceback (most recent call last)")[0] or result.stderr
        say(click.unstyle(messages).replace(f"{stage}{os.sep}", "").strip(), err=True)
        raise click.ClickException("The pages did not build cleanly. Any earlier book is untouched.")
    say(f"{time.monotonic() - start:7.1f} s  jupyter-book")
