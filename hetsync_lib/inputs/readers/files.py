"""From a path to bytes or text, within the limits on size."""

import codecs
import gzip
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...common.checks import require_memory
from ..shapes.cells import warn

MAX_BYTES = 250_000_000  #: of a binary file, and of all that it unpacks to
MAX_TEXT_BYTES = 50_000_000
MAX_LINES = 2_000_000
MAX_NODES = 100_000

#: Maps the bytes that UTF-8 rejects, as "surrogateescape" marks them, to Windows-1252.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}

#: The signatures of binary formats that are not read, and what to say of each.
_UNREAD = {
    rb"\x80[\x02-\x05]|\(dp0\n|\(lp0\n|ccopy_reg\n": "a pickle, which can run code. Save it as CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]": "an archive. Unpack it first",
    rb"RD[XA]\d\n|X\n\0\0\0": "R's own format. Save it with write.csv",
    rb"PAR1.*PAR1\Z|ARROW1\0|\x89HDF": "Parquet, Feather or HDF5. Load it with pandas, and pass it to Network()",
}


class TooLarge(ValueError):
    """A file is over one of the limits."""


def check_size(count: float, limit: int, unit: str) -> None:
    """Refuse a file that holds, or says it holds, more than ``limit``."""
    if count > limit:
        raise TooLarge(
            f"The file is over the limit of {limit:,} {unit}. Save a smaller part of it, or load it "
            "yourself and pass a sparse matrix to Network()."
        )


def check_nodes(count: float) -> None:
    """Refuse too many nodes."""
    check_size(count, MAX_NODES, "nodes")


def check_unpacked(size: float) -> None:
    """Refuse a file that unpacks to too many bytes."""
    check_size(size, MAX_BYTES, "bytes unpacked")


def check_entries(count: int) -> None:
    """Refuse more edges than there is memory to sort and merge."""
    require_memory(16 * count, f"Reading {count:,} edges", "Drop the weakest edges")


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[bytes]:
    """Give the file's bytes, gunzipped if need be, and put its name on any refusal."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file; got {path!r:.80}.")
    try:
        yield _read(Path(os.path.expanduser(path)))
    except OSError as error:
        raise ValueError(f"{path}: The file cannot be opened ({error.strerror}); check its rights.") from None
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever another library's parser raises at a damaged file into a refusal."""
    try:
        yield
    except TooLarge:
        raise
    except Exception as error:
        raise ValueError(f"This is not valid {kind} ({error!s:.200}). Mend it or export it again.") from None


def _read(path: Path) -> bytes:
    if path.is_dir():
        raise ValueError("This is a folder; name a file in it.")
    if not path.is_file():
        raise ValueError(f"There is no such file (looked for {path.absolute()}); check the path.")
    check_size(path.stat().st_size, MAX_BYTES, "bytes")
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        with parsing("gzip"), gzip.open(path) as stream:
            check_unpacked(len(data := stream.read(MAX_BYTES + 1)))
    return data


def decode(data: bytes, encoding: str | None) -> str:
    """Return text with composed accents and ``\\n`` line ends, whatever system saved it."""
    for signature, what in _UNREAD.items():
        if re.match(signature, data, re.DOTALL):
            raise ValueError(f"This format is not read: it is {what}.")
    check_size(len(data), MAX_TEXT_BYTES, "bytes of text")
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(str(encoding)) if encoding else data.decode("utf-8", "surrogateescape")
    except (LookupError, UnicodeError) as error:
        raise ValueError(f"The text is not {encoding} ({error}); pass the right encoding=.") from None
    if re.search("[\x01-\x08\x0e-\x19]", text[:4096]):
        raise ValueError("This binary format is not read. Export the data as CSV.")
    if re.search("[\udc80-\udcff]", text):
        text = text.translate(_WESTERN)
        warn('Not UTF-8, so read as Windows-1252. If labels look wrong, pass e.g. encoding="cp1251".')
    text = re.sub("[\x00\x1a\ufeff\u200b]", "", text).replace("\r\n", "\n").replace("\r", "\n")
    check_size(text.count("\n"), MAX_LINES, "lines")
    return unicodedata.normalize("NFC", text)


def _marked_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"([^\0]\0){2}|(\0[^\0]){2}", data):
        return "utf-16-le" if data[0] else "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", data, re.IGNORECASE)
    return declared[1].decode() if declared else None
