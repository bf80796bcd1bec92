"""Write files whole or not at all, record what wrote them, and say where caches go."""

import os
import platform
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

#: Ends the name of a file that is still being written.
PARTIAL = ".partial"


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that replaces ``path`` only once it is complete and on disk."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}{PARTIAL}")
    try:
        with open(draft, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def write_npz(path: str | os.PathLike[str], **arrays: Any) -> None:
    """Write arrays atomically to an ``.npz`` archive that needs no pickle."""
    with atomic_write(path) as file:
        np.savez(file, allow_pickle=False, **arrays)


def user_cache() -> Path:
    """Return the folder in which the user's programs keep their caches."""
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    return Path(os.path.expanduser(base))


def cache_folder() -> Path:
    """Return where compiled kernels go: ``HETSYNC_CACHE``, or else ``hetsync`` in the :func:`user_cache`."""
    if chosen := os.environ.get("HETSYNC_CACHE"):
        return Path(os.path.expanduser(chosen))
    return user_cache() / "hetsync"


@cache
def package_versions() -> dict[str, str]:
    """Return the versions of Python and of the packages that shape the numbers and figures."""
    versions = {"python": platform.python_version()}
    for name in ("hetsync", "numpy", "scipy", "numba", "sympy", "networkx", "matplotlib"):
        versions[name] = next((found.version for found in metadata.distributions(name=name)), "not installed")
    return versions
