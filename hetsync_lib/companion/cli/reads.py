"""Note the files and folders that a notebook reads, so that the book can tell when one has changed.

The book's kernels load this module as an IPython extension. Python's audit events name all that Python
code opens, lists or imports; what compiled code or another program opens goes unseen.
"""

import json
import os
import sys
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any, TextIO

from ...common.files import cache_folder, user_cache
from .sources import LIBRARY, state_of

#: The environment variable that tells a kernel where to keep its log.
LOG_VARIABLE = "HETSYNC_READS_LOG"


def logged_reads(log: Path) -> dict[str, str]:
    """Return each path in a kernel's log, with its state when it was first read."""
    return dict(json.loads(line) for line in log.read_text(encoding="utf-8").splitlines())


class ReadLogger:
    """An audit hook that logs each path on its first use, unless that use is to write it."""

    def __init__(self, log: TextIO, ignored_folders: Iterable[str]) -> None:
        self._log = log
        self._ignored = tuple(os.path.join(os.path.abspath(folder), "") for folder in ignored_folders)
        self._seen: set[str] = set()

    def __call__(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            name, _, flags = arguments
            self._note(name, is_read=not flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL))
        elif event in ("os.listdir", "os.scandir"):
            # Imports list the working folder, and a new file beside the notebooks is no reason to rerun.
            caller = sys._getframe(1).f_globals.get("__name__", "")
            if "importlib" not in caller:
                self._note(arguments[0] or ".", is_read=True)

    def _note(self, name: Any, is_read: bool) -> None:
        if isinstance(name, int):  # a file that is open already
            return
        path = os.path.abspath(os.fsdecode(name))
        if path.endswith(".pyc"):  # A second import opens only the cached bytecode of a module.
            with suppress(ValueError):
                path = source_from_cache(path)
        if path in self._seen or os.path.join(path, "").startswith(self._ignored):
            return
        self._seen.add(path)
        if is_read:
            self._log.write(json.dumps([path, state_of(path)]) + "\n")


def _ignored_folders() -> list[str]:
    """Return the folders whose changes are noticed by other means, or alter no result."""
    versioned = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    folders = [LIBRARY, *versioned, cache_folder(), user_cache() / "matplotlib", "/dev", "/proc", "/sys"]
    if numba_cache := os.environ.get("NUMBA_CACHE_DIR"):
        folders.append(os.path.expanduser(numba_cache))
    return list(map(str, folders))


def load_ipython_extension(shell: object) -> None:
    """Log this kernel's reads for as long as it lives, except in the log's folder, which is the run's own."""
    log = Path(os.environ[LOG_VARIABLE])
    lines = log.open("w", buffering=1, encoding="utf-8")
    sys.addaudithook(ReadLogger(lines, [str(log.parent), *_ignored_folders()]))
