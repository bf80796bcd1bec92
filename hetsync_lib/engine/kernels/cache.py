"""Compile generated source once per machine.

numba caches only functions that live in a file, and notices edits to that file alone. So each kernel
is written to its own folder, named by a hash of everything that shapes its machine code.
"""

import atexit
import hashlib
import logging
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
from llvmlite import binding
from numba.core.compiler_lock import global_compiler_lock

from ...common.files import atomic_write, cache_folder
from ...common.waiting import on_another_thread
from . import lanes
from .arguments import signature
from .vectors import FEATURES

_LOADED: dict[str, ModuleType] = {}
_LOG = logging.getLogger(__name__)
#: numba compares timestamps, so racing writers must leave the same ones.
_TIMESTAMPS = (1e9, 1e9)


def load_kernel(source: str) -> ModuleType:
    """Return ``source`` as a module whose ``advance`` is compiled."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        raise ValueError("hetsync's kernels run only compiled, and NUMBA_DISABLE_JIT forbids that. Unset it.")
    if source not in _LOADED:
        on_another_thread(lambda: _load_once(source), daemon=False)  # numba can swallow a KeyboardInterrupt
    return _LOADED[source]


def _load_once(source: str) -> None:
    with global_compiler_lock:
        if source not in _LOADED:
            _LOADED[source] = _load(source)


def _fingerprint(source: str) -> str:
    """Hash the source, the compiler, the processor, and every module of this package: a kernel may use any."""
    machine = f"{sys.version} {numba.__version__} {binding.get_host_cpu_name()} {FEATURES}"
    digest = hashlib.sha256((source + machine).encode())
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:24]


def _load(source: str) -> ModuleType:
    name = f"hetsync_kernel_{_fingerprint(source)}"
    try:
        return _cached(source, cache_folder() / name / f"{name}.py")
    except Exception as error:  # numba's errors about its cache are of any kind
        scratch = tempfile.mkdtemp(prefix="hetsync-")
        atexit.register(shutil.rmtree, scratch, ignore_errors=True)
        module = _cached(source, Path(scratch) / f"{name}.py")
        _LOG.warning(
            f"Cannot keep compiled kernels in {cache_folder()} ({error}), so the next process compiles again. "
            "Set HETSYNC_CACHE to a folder you can write to."
        )
        return module


def _cached(source: str, path: Path) -> ModuleType:
    """Compile ``source`` as ``path``. numba runs whatever machine code it finds, so a checksum guards it."""
    if not _holds(path, source.encode()):
        with atomic_write(path) as file:
            file.write(source.encode())
            file.flush()
            os.utime(file.name, _TIMESTAMPS)
    module = sys.modules[path.stem] = ModuleType(path.stem)
    exec(compile(source, path, "exec"), vars(module))  # an import would trust a .pyc, which may be damaged
    kinds = signature(module.advance, module.PARAMETERS)
    advance = vars(module)["advance"] = numba.njit(cache=True, nogil=True, **lanes.OPTIONS)(module.advance)

    compiled = Path(advance.stats.cache_path)  # beside the source, or under NUMBA_CACHE_DIR
    seal = compiled / "checksum"
    if not _holds(seal, _checksum(compiled)):
        for stale in compiled.glob("*.nb[ic]"):
            stale.unlink(missing_ok=True)
    _compile(advance, kinds)
    if not _holds(seal, checksum := _checksum(compiled)):
        with atomic_write(seal) as file:
            file.write(checksum)
    return module


def _holds(path: Path, content: bytes) -> bool:
    return path.exists() and path.read_bytes() == content


def _checksum(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.nb[ic]")):
        with suppress(FileNotFoundError):  # another process is renewing it
            digest.update(path.read_bytes())
    return digest.hexdigest().encode()


def _compile(advance: Any, kinds: Any) -> None:
    # Before it looks in its cache, numba imports its whole compiler, which is most of a first sweep's time.
    # The way past that is private; in a version without it, compile() finds the cached code all the same.
    with suppress(AttributeError, TypeError):
        if (found := advance._cache._load_overload(kinds, advance.targetctx)) is not None:
            advance.add_overload(found)
    advance.compile(kinds)
    advance.disable_compile()
