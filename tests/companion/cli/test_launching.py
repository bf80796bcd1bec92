import subprocess

import pytest
import yaml

from hetsync_lib.companion.cli.book import add_launch_buttons


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("git@github.com:someone/book.git", "https://github.com/someone/book"),
        ("https://name:secret@github.com/someone/book", "https://github.com/someone/book"),
        ("../elsewhere", None),
    ],
)
def test_launch_buttons_appear_when_the_address_is_known(tmp_path, monkeypatch, remote, address):
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    for command in (["init", "--quiet"], ["remote", "add", "origin", remote]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True)
    (config := tmp_path / "_config.yml").write_text("title: A book")
    add_launch_buttons(config, tmp_path)
    settings = yaml.safe_load(config.read_text())
    assert settings.get("repository", {}).get("url") == address and ("launch_buttons" in settings) == bool(
        address
    )
