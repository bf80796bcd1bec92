"""NumPy, SciPy, MatrixMarket and MATLAB files. Every declared size is checked before it is loaded."""

import io
import math
import re
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from scipy import sparse

from ..shapes.attributes import WEIGHT_NAMES
from ..shapes.cells import find_name, is_asked, plain, some, to_cell, warn
from ..shapes.links import Links
from ..shapes.matrices import Array, array_links, matrix_links
from ..shapes.options import Options
from .files import MAX_LINES, check_entries, check_nodes, check_size, check_unpacked, parsing


class Unread(str):
    """Why a variable cannot be loaded."""


Variables = dict[str, Array | Unread]

MATPOWER = (
    "A MATPOWER case is not read, since its weights are yours to choose. Save the buses and weights of its "
    "lines, as with writematrix([mpc.branch(:, 1:2), 1 ./ mpc.branch(:, 4)], 'lines.csv'), "
    'and read that with repeats="sum", since parallel lines add up.'
)
_CLASSES = {"graph", "digraph", "table"}
_PICKLED = "The array holds pickled objects, which are never loaded. Save it as numbers."
_PICKLED_VECTOR = Unread(_PICKLED)
_SKIPPED = Unread("Name the variable in full, as in SC.A.")
_OBJECT = Unread("Only MATLAB reads its graphs and tables. Save adjacency(G, 'weighted'), or use writetable.")


def load_npz(data: bytes, wanted: str | None) -> Variables:
    """Load the ``wanted`` variable, or all, from ``numpy.savez`` or ``scipy.sparse.save_npz``."""
    with parsing("zip data"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = {item.filename[:-4]: item for item in archive.infolist() if item.filename.endswith(".npy")}
    if not members:
        raise ValueError("Zip archives and .xlsb are not read. Unpack it, or save it as .xlsx or CSV.")
    is_sparse = {"format", "shape", "data"} <= members.keys()
    if wanted is not None and not is_sparse:
        name = find_name(members, wanted, "variable")
        members = {name: members[name]}
    if any(item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for item in members.values()):
        raise ValueError("The archive is not compressed as NumPy does it; save it with numpy.savez.")
    check_unpacked(sum(item.file_size for item in members.values()))
    with parsing("zip data"):
        files = {name: archive.open(item).read(item.file_size) for name, item in members.items()}
    variables = {name: load_npy(content) for name, content in files.items()}
    if not is_sparse:
        return variables
    with parsing("SciPy sparse data"):
        check_nodes(np.asarray(variables["shape"]).max())
        return {wanted or "": sparse.load_npz(io.BytesIO(data))}


def read_matrix_market(text: str, options: Options) -> Links:
    """Read a MatrixMarket file, dense or sparse."""
    banner, *lines = [line.strip() for line in text.strip().split("\n")]
    body = [line for line in lines if line and not line.startswith("%")]
    kind = re.sub(r"(unsigned-)?integer", "real", banner.lower()).split()[1:]
    data = "\n".join([" ".join(["%%MatrixMarket", *kind]), *body, ""]).encode()
    with parsing("MatrixMarket"):
        rows, columns, entries, form, field, _ = scipy.io.mminfo(io.BytesIO(data))
    check_nodes(max(rows, columns))
    check_size(rows * columns // 2 if form == "array" else entries, MAX_LINES, "lines")
    # SciPy stops at the first character that it does not expect, and would read 1,5 as 1.
    cells = [] if form == "array" else [r"\d+", r"\d+"]
    if field != "pattern":
        cells.append(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|nan|inf(inity)?)")
    entry = re.compile(r"\s+".join(cells), re.IGNORECASE)
    for line in body[1:]:
        if not entry.fullmatch(line):
            raise ValueError(f"{line!r:.60} is not a real or pattern entry as declared; mend it.")
    with parsing("MatrixMarket"):
        matrix = scipy.io.mmread(io.BytesIO(data), spmatrix=False)
    return array_links(matrix, options) if form == "array" else matrix_links(matrix, options)


def choose(variables: Variables, wanted: str | None, fitting: list[str], what: str) -> Array:
    """The variable that the user names, or else the only one of ``fitting``."""
    if wanted is not None:
        fitting = [find_name(variables, wanted, "variable")]
    elif len(variables) == 1:
        fitting = list(variables)
    if not fitting:
        raise ValueError(f"None of {some(variables)} can be {what}. Save a variable that is.")
    if len(fitting) > 1:
        raise ValueError(f"Any of {some(fitting)} may be {what}. Choose one with variable=.")
    if isinstance(array := variables[fitting[0]], Unread):
        raise ValueError(array)
    return array


def variable_links(variables: Variables, options: Options) -> Links:
    """Read the matrix or list of edges among ``variables``."""
    shapes = {name: value.shape for name, value in variables.items() if not isinstance(value, Unread)}
    found = [name for name, value in variables.items() if _may_be_network(value)]
    found = found or [name for name in shapes if len(shapes[name]) > 1]
    array = choose(variables, options.variable, found, "a matrix or a list of edges")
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
        for name, shape in shapes.items():
            beside = options.variable is None and options.weighted and shape == array.shape[:1]
            if beside and plain(name.rpartition(".")[2]) in WEIGHT_NAMES:
                warn(f"Ignored {name!r}. Save it as the edges' third column, or pass variable= to confirm.")
    return array_links(array, options)


def _may_be_network(value: Array | Unread) -> bool:
    """Whether a variable is a square matrix, a stack of them, or edges in rows or in columns."""
    if isinstance(value, Unread):
        return value is not _PICKLED_VECTOR  # such as a list of labels
    sides = [side for side in value.shape if side > 1]
    if value.dtype.names or len(set(sides)) < len(sides):
        return True
    if value.ndim != 2 or len(sides) < 2 or min(sides) > 4 or sparse.issparse(value):
        return False
    ends = value[:, :2] if value.shape[0] > value.shape[1] else value[:2].T
    if ends.dtype.kind not in "iuf":
        return ends.dtype.kind in "USO"
    return bool((ends >= 0).all() and (ends == ends.round()).all() and (ends[:, 0] != ends[:, 1]).any())


def load_npy(data: bytes) -> Array | Unread:
    """Load the array that ``numpy.save`` wrote."""
    stream = io.BytesIO(data)
    npy = np.lib.format
    with parsing("NumPy data"):
        read = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read(stream)
        check_unpacked(math.prod(shape) * max(dtype.itemsize, 1))
        if dtype.hasobject:
            return _PICKLED_VECTOR if len(shape) == 1 else Unread(_PICKLED)
        return np.load(io.BytesIO(data), allow_pickle=False)


def load_mat(data: bytes, wanted: str | None) -> Variables:
    """Load the arrays of the variable in which ``wanted`` lies, or of all."""
    root = None if wanted is None else re.split(r"[.{]", str(wanted))[0]
    load = _load_hdf5 if data.startswith(b"\x89HDF", 512) else _load_classic
    # The libraries warn of every object that they cannot load, and most such objects are of no use here.
    with parsing("MATLAB data"), warnings.catch_warnings(action="ignore"):
        variables = dict(found for name, value in load(data, root).items() for found in _arrays(name, value))
    if wanted is None and {"bus", "branch"} <= {name.rpartition(".")[2] for name in variables}:
        raise ValueError(f"{MATPOWER} To read another matrix of this file, name it with variable=.")
    return variables


def _arrays(name: str, value: Any) -> Iterator[tuple[str, Array | Unread]]:
    """Every array in a variable, with a name such as ``SC.A`` or ``subjects{2}``."""
    is_cell = isinstance(value, np.ndarray) and value.dtype == object and value.ndim > 0
    if type(value).__name__ == "MatlabOpaque":  # an object, of which SciPy gives little but the class
        if {to_cell(field) for field in np.asarray(value).flat[0]} & _CLASSES:
            yield name, _OBJECT
    elif type(value).__name__ in ("MatlabFunction", "MatlabObject"):
        return
    elif isinstance(value, dict):
        for field, item in value.items():
            yield from _arrays(f"{name}.{field}", item)
    elif isinstance(value, list) or (is_cell and not all(map(np.isscalar, value.flat))):  # not just labels
        for i, item in enumerate(value, 1):
            yield from _arrays(f"{name}{{{i}}}", item)
    elif isinstance(value, np.ndarray | sparse.sparray | Unread):
        yield name, value


def _load_classic(data: bytes, root: str | None) -> dict[str, object]:
    if not data.startswith(b"MATLAB"):  # version 4, which holds only plain matrices
        return scipy.io.loadmat(io.BytesIO(data), simplify_cells=True, spmatrix=False)
    content: dict[str, object] = {}
    size = 0
    # One by one, since SciPy calls every object "None".
    for name, part in scipy.io.matlab.varmats_from_mat(io.BytesIO(data)):
        if name != "None" and not is_asked(name, root):
            content[name] = _SKIPPED
        elif name:  # the one without a name holds the objects' insides
            inflater = zlib.decompressobj()
            compressed = 15 in part.getvalue()[128:132]  # its type code, in either byte order
            part.seek(136)
            while piece := part.read(8192):  # so that inflating stops at the limit
                check_unpacked(size := size + len(inflater.decompress(piece) if compressed else piece))
            value = scipy.io.loadmat(part, simplify_cells=True, spmatrix=False)[name]
            content[to_cell(value[0][0]) if name == "None" else name] = value
    return content


def _load_hdf5(data: bytes, root: str | None) -> dict[str, object]:
    import h5py
    from pymatreader import read_mat

    def walk(group: h5py.Group, keys: Iterable[object]) -> Iterator[h5py.Group | h5py.Dataset]:
        for key in keys:
            if isinstance(key, str) and not isinstance(group.get(key, getlink=True), h5py.HardLink):
                raise ValueError("it refers to data elsewhere")
            yield (item := group[key])
            if isinstance(item, h5py.Group):
                yield from walk(item, item)
            elif h5py.check_ref_dtype(item.dtype):  # a cell
                yield from walk(group.file, item[()].flat)

    size = 0
    objects = {}
    with h5py.File(io.BytesIO(data)) as file:
        content = dict.fromkeys((name for name in file if not name.startswith("#")), _SKIPPED)
        asked = [name for name in content if is_asked(name, root)]
        for item in walk(file, asked):
            if isinstance(item, h5py.Dataset):
                if item.external or item.is_virtual:
                    raise ValueError("it refers to data elsewhere")
                check_unpacked(size := size + item.nbytes)
            if to_cell(item.attrs.get("MATLAB_class")) in _CLASSES:
                objects[item.name[1:].replace("/", ".")] = _OBJECT
    with tempfile.TemporaryDirectory() as folder:  # pymatreader takes only a path, and ours may be gzipped
        (path := Path(folder, "copy.mat")).write_bytes(data)
        return content | (read_mat(path, variable_names=asked) if asked else {}) | objects
