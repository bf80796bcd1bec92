"""MATLAB files of every version, with the matrices inside their structs and cells."""

import io
import re
import struct
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import sparse

from ..shapes.links import Links
from ..shapes.matrices import Array
from ..shapes.options import Options
from .arrays import Unread, variable_links
from .files import check_unpacked, parsing

MATPOWER = (
    "A MATPOWER case is not read, since its weights are yours to choose. Save the buses and weights of its "
    "lines, as with writematrix([mpc.branch(:, 1:2), 1 ./ mpc.branch(:, 4)], 'lines.csv'), "
    'and read that with repeats="sum", since parallel lines add up.'
)
_CLASSES = {"graph", "digraph", "table"}
_OBJECT = Unread("Only MATLAB reads its graphs and tables. Save adjacency(G, 'weighted'), or use writetable.")


def is_mat(data: bytes) -> bool:
    """Whether ``data`` is a MATLAB file. Version 4 has no signature, and starts with a small type code."""
    return re.match(rb"MATLAB \d\.\d MAT-file|[\0-\x34]\0\0\0.{8}[\0\1]\0\0\0", data, re.DOTALL) is not None


def read_mat(data: bytes, options: Options) -> Links:
    """Read one matrix, or list of edges, of a MATLAB file."""
    # The libraries warn of every object that they cannot load, and most such objects are of no use here.
    with parsing("MATLAB data"), warnings.catch_warnings(action="ignore"):
        content = _load_hdf5(data) if data.startswith(b"\x89HDF", 512) else _load_classic(data)
        variables = dict(found for name, value in content.items() for found in _arrays(name, value))
    if options.variable is None and {"bus", "branch"} <= {name.rpartition(".")[2] for name in variables}:
        raise ValueError(f"{MATPOWER} To read another matrix of this file, name it with variable=.")
    return variable_links(variables, options)


def _arrays(name: str, value: object) -> Iterator[tuple[str, Array | Unread]]:
    """Every array in a variable, with a name such as ``SC.A`` or ``subjects{2}``."""
    if type(value).__name__ == "MatlabOpaque":  # an object, of which SciPy gives little but the class
        if {_text(field) for field in np.asarray(value).flat[0]} & _CLASSES:
            yield name, _OBJECT
    elif type(value).__name__ in ("MatlabFunction", "MatlabObject"):
        return
    elif isinstance(value, dict):
        for field, item in value.items():
            yield from _arrays(f"{name}.{field}", item)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and _holds_arrays(value)):
        for i, item in enumerate(value, 1):
            yield from _arrays(f"{name}{{{i}}}", item)
    elif isinstance(value, np.ndarray | sparse.sparray | Unread):
        yield name, value


def _holds_arrays(cell: np.ndarray) -> bool:
    """Whether a cell array holds more than labels and single numbers."""
    return cell.dtype == object and cell.ndim > 0 and not all(map(np.isscalar, cell.flat))


def _text(value: object) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def _load_classic(data: bytes) -> dict[str, object]:
    from scipy.io.matlab import loadmat, varmats_from_mat

    parts = [("", io.BytesIO(data))]
    if data.startswith(b"MATLAB"):
        _check_inflated(data)
        parts = varmats_from_mat(io.BytesIO(data))  # one by one, since SciPy calls every object "None"
    content = {}
    for _, part in parts:
        for name, value in loadmat(part, simplify_cells=True, spmatrix=False).items():
            if not name.startswith("__"):
                content[_text(value[0][0]) if name == "None" else name] = value
    return content


def _check_inflated(data: bytes) -> None:
    """Add up the variables, inflating compressed ones piecewise and only up to the limit."""
    tag, start, total = "<II" if data[126:128] == b"IM" else ">II", 128, 0
    while start + 8 <= len(data):
        kind, length = struct.unpack_from(tag, data, start)
        content, start = memoryview(data)[start + 8 : start + 8 + length], start + 8 + length
        inflater = zlib.decompressobj()
        for i in range(0, len(content), 8192):
            piece = content[i : i + 8192]
            total += len(inflater.decompress(piece) if kind == 15 else piece)  # 15 marks compression
            check_unpacked(total)


def _load_hdf5(data: bytes) -> dict[str, object]:
    import h5py
    from pymatreader import read_mat

    size, objects = 0, {}
    with h5py.File(io.BytesIO(data)) as file:
        links: dict[str, object] = {}
        file.visititems_links(links.__setitem__)
        for name, link in links.items():
            if not isinstance(link, h5py.HardLink):
                raise ValueError("it refers to data elsewhere")
            if isinstance(item := file[name], h5py.Dataset):
                if item.external or item.is_virtual:
                    raise ValueError("it refers to data elsewhere")
                check_unpacked(size := size + item.nbytes)
            if _text(item.attrs.get("MATLAB_class")) in _CLASSES:
                objects[name.replace("/", ".")] = _OBJECT
    with tempfile.TemporaryDirectory() as folder:  # pymatreader takes only a path, and ours may be gzipped
        (path := Path(folder, "copy.mat")).write_bytes(data)
        content = read_mat(path, ignore_fields=["#subsystem#"])
    return dict(sorted(content.items())) | objects
