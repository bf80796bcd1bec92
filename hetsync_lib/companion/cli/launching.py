"""Buttons that open a chapter on Binder, for a book whose repository is on GitHub."""

import os
import re
import subprocess
from pathlib import Path

import yaml

_GITHUB = re.compile(r"github\.com[:/]([\w.-]+/[\w.-]+?)(?:\.git)?/?$")


def repository_address(root: Path) -> str | None:
    """Return the address that a GitHub workflow gives, or that of the folder's own ``origin``, without credentials."""
    if not (root / ".git").exists():
        return None
    remote = (
        f"github.com/{os.environ['GITHUB_REPOSITORY']}"
        if os.environ.get("GITHUB_REPOSITORY")
        else _origin(root)
    )
    found = _GITHUB.search(remote)
    return f"https://github.com/{found[1]}" if found else None


def add_launch_buttons(config: Path, root: Path) -> None:
    """Put the repository into a staged ``_config.yml``, unless that names one already."""
    settings = yaml.safe_load(config.read_bytes())
    address = settings.get("repository", {}).get("url") or repository_address(root)
    if address is None:
        return
    settings["repository"] = {"url": address, "branch": "main"} | settings.get("repository", {})
    binder = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
    settings["launch_buttons"] = binder | settings.get("launch_buttons", {})
    config.write_text(yaml.safe_dump(settings), encoding="utf-8")


def _origin(root: Path) -> str:
    try:
        command = ["git", "config", "--get", "remote.origin.url"]
        return subprocess.run(command, cwd=root, capture_output=True, text=True).stdout.strip()
    except OSError:  # no git
        return ""
