"""A folder of finished tiles, from which an interrupted sweep resumes."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from ..common.files import PARTIAL, atomic_write
from .runs import Readings

FORMAT, FORMAT_VERSION = "hetsync-checkpoint", 2


class Checkpoint:
    """``manifest.json`` says which sweep this is; each ``tile-*.bin`` holds a checksum, and then each observable.

    A folder of version 1, whose tiles have only the first observable, stays in that version.

    Args:
        path: The folder, made if it is missing.
        inputs: What the caller asked for. A folder that holds other inputs is refused and left as it is.
        choices: What the library derived from them. A resumed sweep keeps the first run's, in
            :attr:`choices`, since another processor may round a chaotic orbit differently.
        spellings: Other values of some inputs, which mean the same.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        inputs: dict[str, Any],
        choices: dict[str, Any],
        spellings: dict[str, list[Any]] | None = None,
    ) -> None:
        self.folder = Path(path)
        manifest = self.folder / "manifest.json"
        digests = {name: _digest(value) for name, value in inputs.items()}
        if not manifest.exists():
            if self.folder.is_file() or any(not f.name.endswith(PARTIAL) for f in self.folder.glob("*")):
                raise ValueError(f"{path} exists and is not a checkpoint; name a new or empty folder.")
            content = {"format": FORMAT, "format_version": FORMAT_VERSION}
            content.update(inputs=digests, choices=choices)
            self._write(manifest, json.dumps({**content, "checksum": _digest(content)}).encode())
        stored = _read_manifest(manifest)
        self._identity = stored["checksum"]
        same = {
            name: [digest, *map(_digest, (spellings or {}).get(name, ()))] for name, digest in digests.items()
        }
        if changed := [
            name
            for name in digests | stored["inputs"]
            if stored["inputs"].get(name) not in same.get(name, ())
        ]:
            raise ValueError(
                f"The checkpoint {path} belongs to a sweep with different inputs: {', '.join(changed)}. "
                "Repeat the original call, name a new folder, or delete this one."
            )
        self.choices: dict[str, Any] = stored["choices"]
        self.version: int = stored["format_version"]

    def restore(self, index: int, readings: Readings) -> bool:
        """Fill ``readings`` from a tile, with NaN for what it lacks. Return false if it is missing or damaged."""
        try:
            content = self._tile(index).read_bytes()
        except OSError:
            return False
        if content[:32] != self._seal(index, content[32:]):
            return False
        values = np.frombuffer(content[32:], "<f8")
        readings[:] = np.nan
        for name in self._stored(readings):
            own, values = np.split(values, [readings[name].size])
            readings[name] = own.reshape(readings[name].shape)
        return True

    def write(self, index: int, readings: Readings) -> None:
        """Store a finished tile."""
        payload = b"".join(readings[name].tobytes() for name in self._stored(readings))
        self._write(self._tile(index), self._seal(index, payload) + payload)

    def _stored(self, readings: Readings) -> tuple[str, ...]:
        names = readings.dtype.names or ()
        return names[:1] if self.version == 1 else names

    def _tile(self, index: int) -> Path:
        return self.folder / f"tile-{index:06d}.bin"

    def _seal(self, index: int, payload: bytes) -> bytes:
        return hashlib.sha256(f"{self._identity}:{index}:".encode() + payload).digest()

    def _write(self, path: Path, content: bytes) -> None:
        try:
            with atomic_write(path) as file:
                file.write(content)
        except OSError as error:
            advice = "Finished tiles are kept: make room or fix the folder, and repeat the call to resume."
            raise OSError(error.errno, f"Cannot write {path}: {error.strerror}. {advice}") from None


def _read_manifest(path: Path) -> dict[str, Any]:
    try:
        stored: dict[str, Any] = json.loads(path.read_bytes())
        ours = stored["format"] == FORMAT
        newer = ours and stored["format_version"] > FORMAT_VERSION
        intact = ours and stored["checksum"] == _digest({k: v for k, v in stored.items() if k != "checksum"})
    except (ValueError, KeyError, TypeError):
        newer = intact = False
    if newer:
        raise ValueError(f"The checkpoint {path.parent} is from a newer hetsync; upgrade to resume it.")
    if intact:
        return stored
    if not any(path.parent.glob("tile-*.bin")):  # perhaps another program's folder: do not advise deleting it
        raise ValueError(f"{path.parent} exists and is not a checkpoint; name a new or empty folder.")
    raise ValueError(
        f"The checkpoint {path.parent} has a damaged manifest.json, so its tiles cannot be trusted. "
        "Name a new folder, or delete this one."
    )


def _digest(value: Any) -> str:
    text = json.dumps(value, default=np.ndarray.tolist)
    return hashlib.sha256(text.encode()).hexdigest()
