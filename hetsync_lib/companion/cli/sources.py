"""Where the notebooks and the book's sources are, and how they reach a folder that is no checkout."""

import hashlib
import json
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

import click

from .terminal import say

EVERYTHING = ("notebooks", "book", "_config.yml")
RECORD = ".hetsync.json"  # The digest of each file as it was laid out, which tells edited from outdated.

LIBRARY = Path(__file__).resolve().parents[2]
# A wheel carries the sources inside the package; an editable install has them beside it.
SHIPPED = LIBRARY / "_sources" if (LIBRARY / "_sources").is_dir() else LIBRARY.parent


def is_checkout(folder: Path) -> bool:
    return (folder / "hetsync_lib").is_dir() and (folder / "pyproject.toml").is_file()


def project_folder() -> Path:
    """Return the folder that holds ``notebooks/`` and ``book/``, or is about to."""
    here = Path.cwd()
    if here.name in EVERYTHING and (here.parent / RECORD).is_file():
        return here.parent
    return next(filter(is_checkout, [here, *here.parents]), here)


def source_files(root: Path, parts: Iterable[str]) -> list[Path]:
    """Return the files of the named parts, relative to ``root``, without results and hidden files."""
    paths = []
    for part in parts:
        paths += [root / part, *(root / part).rglob("*")]
    names = (path.relative_to(root) for path in paths if path.is_file())
    return sorted(filter(_is_source, names))


def _is_source(name: Path) -> bool:
    return not any(part.startswith(".") or part in {"results", "__pycache__"} for part in name.parts)


def lay_out(parts: Iterable[str]) -> Path:
    """Copy in the shipped files that are missing, or outdated and unedited; return the project folder."""
    root = project_folder()
    if is_checkout(root):
        return root
    try:
        written = _copy_unless_edited(source_files(SHIPPED, parts), root)
    except OSError as error:
        raise click.ClickException(f"Cannot lay out the notebooks in {root}: {error}") from error
    if written:
        say(f"Laid out {', '.join(sorted({name.parts[0] for name in written}))} in {root}")
    return root


def _copy_unless_edited(names: Iterable[Path], root: Path) -> list[Path]:
    try:
        record = dict(json.loads((root / RECORD).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        record = {}
    written = []
    for name in names:
        target, key = root / name, name.as_posix()
        shipped = state_of(SHIPPED / name)
        present = state_of(target) if target.exists() else None
        is_edited = present not in (None, shipped, record.get(key))
        if is_edited:
            say(f"Keeping your version of {key}")
            continue
        if present != shipped:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes((SHIPPED / name).read_bytes())
            written.append(name)
        record[key] = shipped
    if written:
        (root / RECORD).write_text(json.dumps(record, indent=1))
    return written


def is_as_shipped(notebook: Path) -> bool:
    """Tell whether a notebook is one of the package's chapters, unedited."""
    return state_of(SHIPPED / "notebooks" / notebook.name) == state_of(notebook)


def state_of(path: str | Path) -> str:
    """Return a digest of a file's bytes or of a folder's names, or "absent" if there is none to read."""
    with suppress(OSError):
        if os.path.isdir(path):
            return hashlib.sha256(repr(sorted(os.listdir(path))).encode()).hexdigest()
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return "absent"


def chapters() -> list[Path]:
    """Return the project folder's notebooks, and the shipped ones that it would be given."""
    root = project_folder()
    folders = [root] if is_checkout(root) else [SHIPPED, root]
    by_name = {path.name: path for folder in folders for path in folder.glob("notebooks/*.ipynb")}
    return [by_name[name] for name in sorted(by_name)]


def find_notebook(name: str) -> Path:
    """Return the notebook meant by a path, a number, a name or an unambiguous part of a name."""
    path = Path(name).expanduser()
    if path.suffix == ".ipynb" and path.is_file():
        return path.absolute()
    known = {chapter.stem: chapter for chapter in chapters()}
    wanted = name.removeprefix("notebooks/").removesuffix(".ipynb")
    if wanted in known:
        return known[wanted]
    if wanted.isdecimal():
        matches = [stem for stem in known if stem.startswith(f"{int(wanted):02}_")]
    else:  # A missing file of the user's must not be taken for a part of a chapter's name.
        matches = [stem for stem in known if name.lower() in stem.lower()]
    if len(matches) > 1:
        raise click.ClickException(f"'{name}' could mean {' or '.join(matches)}.")
    if not matches:
        raise unknown_name(f"There is no notebook '{name}'.", wanted, known)
    return known[matches[0]]


def unknown_name(problem: str, name: str, known: Collection[str]) -> click.ClickException:
    """Return the refusal that states the problem, suggests the nearest known name and lists them all."""
    message = problem
    if nearest := get_close_matches(name, known, n=1, cutoff=0.5):
        message += f" Did you mean '{nearest[0]}'?"
    if known:
        message += f"\nThe choices are: {', '.join(known)}."
    return click.ClickException(message)


def shown(path: Path) -> str:
    """Return a path as the user would type it: relative when it is inside their folder."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
