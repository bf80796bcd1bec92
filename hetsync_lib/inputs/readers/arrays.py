"""NumPy, SciPy and MatrixMarket files. Every declared size is checked before it is loaded."""

import io
import math
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..shapes.cells import find_name, some
from ..shapes.links import Links
from ..shapes.matrices import Array, array_links, matrix_links
from ..shapes.options import Options
from .files import MAX_LINES, check_entries, check_nodes, check_size, check_unpacked, parsing


@dataclass
class Unread:
    """A variable that cannot be loaded."""

    why: str
    may_be_network: bool = True


def read_npy(data: bytes, options: Options) -> Links:
    """Read the array that ``numpy.save`` wrote."""
    return _checked_links(_load_npy(data), options)


def read_npz(data: bytes, options: Options) -> Links:
    """Read a matrix from ``numpy.savez`` or ``scipy.sparse.save_npz``."""
    with parsing("zip data"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    if not all(member.filename.endswith(".npy") for member in members):
        raise ValueError(
            "Zip archives and .xlsb workbooks are not read. Unpack it, or save it as .xlsx or CSV."
        )
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise ValueError("The archive is not compressed as NumPy does it; save it with numpy.savez.")
    check_unpacked(sum(member.file_size for member in members))
    with parsing("zip data"):
        files = {member.filename[:-4]: archive.open(member).read(member.file_size) for member in members}
    variables = {name: _load_npy(content) for name, content in files.items()}
    if {"format", "shape", "data"} <= variables.keys():
        with parsing("SciPy sparse data"):
            check_nodes(np.asarray(variables["shape"]).max())
            matrix = sparse.load_npz(io.BytesIO(data))
        return _checked_links(matrix, options)
    return variable_links(variables, options)


def read_matrix_market(text: str, options: Options) -> Links:
    """Read a MatrixMarket file, dense or sparse."""
    from scipy.io import mminfo, mmread

    banner, *lines = [line.strip() for line in text.strip().split("\n")]
    body = [line for line in lines if line and not line.startswith("%")]
    kind = re.sub(r"(unsigned-)?integer", "real", banner.lower()).split()[1:]
    data = "\n".join([" ".join(["%%MatrixMarket", *kind]), *body, ""]).encode()
    with parsing("MatrixMarket"):
        rows, columns, entries, form, field, _ = mminfo(io.BytesIO(data))
    check_nodes(max(rows, columns))
    check_size(rows * columns // 2 if form == "array" else entries, MAX_LINES, "lines")
    # SciPy stops at the first character that it does not expect, and would read 1,5 as 1.
    cells = [] if form == "array" else [r"\d+", r"\d+"]
    if field != "pattern":
        cells.append(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|nan|inf(inity)?)")
    entry = re.compile(r"\s+".join(cells), re.IGNORECASE)
    for line in body[1:]:
        if not entry.fullmatch(line):
            raise ValueError(
                f"{line!r:.60} is not an entry of a real or pattern matrix as declared; mend it."
            )
    with parsing("MatrixMarket"):
        matrix = mmread(io.BytesIO(data), spmatrix=False)
    return array_links(matrix, options) if form == "array" else matrix_links(matrix, options)


def variable_links(variables: Mapping[str, Array | Unread], options: Options) -> Links:
    """Read the variable that the user names, or else the only one that may be a network."""
    if options.variable is not None:
        return _checked_links(variables[find_name(variables, options.variable, "variable")], options)
    found = [name for name, value in variables.items() if _may_be_network(value)]
    found = found or [
        name for name, value in variables.items() if not isinstance(value, Unread) and value.ndim > 1
    ]
    if not found:
        raise ValueError(f"None of {some(variables)} is a matrix or a list of edges. Save one that is.")
    if len(found) > 1:
        raise ValueError(f"Any of {some(found)} may be the network. Choose one with variable=.")
    return _checked_links(variables[found[0]], options)


def _may_be_network(value: Array | Unread) -> bool:
    """Whether a variable is a square matrix, a stack of them, or edges in rows or in columns."""
    if isinstance(value, Unread):
        return value.may_be_network
    sides = [side for side in value.shape if side > 1]
    if value.dtype.names or len(set(sides)) < len(sides):
        return True
    if value.ndim != 2 or len(sides) < 2 or min(sides) > 4 or sparse.issparse(value):
        return False
    ends = value[:, :2] if value.shape[0] > value.shape[1] else value[:2].T
    if ends.dtype.kind not in "iuf":
        return ends.dtype.kind in "USO"
    return bool((ends >= 0).all() and (ends == ends.round()).all() and (ends[:, 0] != ends[:, 1]).any())


def _checked_links(array: Array | Unread, options: Options) -> Links:
    if isinstance(array, Unread):
        raise ValueError(array.why)
    if not isinstance(array, np.ndarray):
        check_nodes(max(array.shape))
        check_entries(array.nnz)
        if hasattr(array, "check_format"):
            with parsing("sparse data"):
                array.check_format(full_check=True)
    elif array.ndim == 2 and array.shape[0] == array.shape[1]:
        check_entries(int(np.count_nonzero(array)))
    else:
        check_size(array.size // 3, MAX_LINES, "edges")
    return array_links(array, options)


def _load_npy(data: bytes) -> np.ndarray | Unread:
    stream, npy = io.BytesIO(data), np.lib.format
    with parsing("NumPy data"):
        read = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read(stream)
        check_unpacked(math.prod(shape) * max(dtype.itemsize, 1))
        if dtype.hasobject:  # a vector of them is a list of labels
            why = "The array holds pickled objects, which are never loaded. Save it as numbers."
            return Unread(why, may_be_network=len(shape) != 1)
        return np.load(io.BytesIO(data), allow_pickle=False)
