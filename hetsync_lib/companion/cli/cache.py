"""Executed notebooks, kept between builds of the book for as long as nothing they depend on changes."""

import hashlib
import json
import math
import os
import sys
from importlib import metadata
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from .sources import LIBRARY, source_files, state_of

#: The beginnings of the environment variables that can change a number, a figure or a warning.
SETTINGS = (
    "HETSYNC_",
    "NUMBA_",
    "NPY_",
    "OPENBLAS_",
    "MKL_",
    "MPL",
    "MATPLOTLIB",
    "PYTHONPATH",
    "PYTHONWARNINGS",
    "PYTHONHASHSEED",
)
_RECORD = "record.json"
_UNUSABLE = (OSError, ValueError, TypeError)  # missing, damaged, or with another version's record


class Record(NamedTuple):
    """What one execution of a notebook depended on, and what it had to say."""

    notebook: str  # The digest of its source.
    surroundings: str
    reads: dict[str, str]
    seconds: float
    warnings: str


def surroundings(root: Path) -> str:
    """Return a digest of what all notebooks depend on: the library, Python, packages and settings."""
    library = [name for name in source_files(LIBRARY, ["."]) if name.parts[0] != "_sources"]
    packages = (package.metadata for package in metadata.distributions())
    facts = {
        "library": {name.as_posix(): state_of(LIBRARY / name) for name in library},
        "python": sys.version,
        "packages": sorted({f"{package['Name']} {package['Version']}" for package in packages}),
        "settings": {name: value for name, value in os.environ.items() if name.startswith(SETTINGS)},
        "folders": [str(root), os.getcwd()],  # which give a relative path its meaning
    }
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


class Cache:
    """One zip archive per notebook, with its record, its page and its results.

    Each file starts with a digest of the rest, since zip's own checksums leave out the list of members.
    A damaged file counts as a missing one.
    """

    def __init__(self, root: Path) -> None:
        self._root = root
        self.surroundings = surroundings(root)

    def seconds(self, name: Path) -> float:
        """Return how long the notebook took last time, or infinity if that is unknown."""
        try:
            return self._load(name)[0].seconds
        except _UNUSABLE:
            return math.inf

    def restore(self, name: Path, stage: Path) -> Record | None:
        """Put the executed notebook and its results in place of the staged source, if they are current."""
        try:
            record, archive = self._load(name)
        except _UNUSABLE:
            return None
        if record.surroundings != self.surroundings or record.notebook != state_of(stage / name):
            return None
        if any(state_of(path) != state for path, state in record.reads.items()):
            return None
        archive.extractall(stage, [member for member in archive.namelist() if member != _RECORD])
        return record

    def store(self, name: Path, made: Path, record: Record) -> None:
        """Keep the files under ``made``, unless the surroundings changed while the notebook ran."""
        if surroundings(self._root) != record.surroundings:
            return
        buffer = BytesIO()
        with ZipFile(buffer, "w", strict_timestamps=False) as archive:
            archive.writestr(_RECORD, json.dumps(record._asdict()))
            for file in made.rglob("*"):
                archive.write(file, file.relative_to(made))
        content = buffer.getvalue()
        self._file(name).parent.mkdir(parents=True, exist_ok=True)
        self._file(name).write_bytes(_seal(name, content) + b"\n" + content)

    def forget(self, name: Path) -> None:
        self._file(name).unlink(missing_ok=True)

    def _file(self, name: Path) -> Path:
        return self._root / "_build" / "cache" / name.with_suffix(".zip")

    def _load(self, name: Path) -> tuple[Record, ZipFile]:
        seal, _, content = self._file(name).read_bytes().partition(b"\n")
        if seal != _seal(name, content):
            raise ValueError(f"The cached {name} is damaged.")
        archive = ZipFile(BytesIO(content))
        return Record(**json.loads(archive.read(_RECORD))), archive


def _seal(name: Path, content: bytes) -> bytes:
    return hashlib.sha256(os.fsencode(name) + content).hexdigest().encode()
