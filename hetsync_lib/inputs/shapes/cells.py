"""What a cell of text means: a number, a node's label or a column's name."""

import math
import re
import unicodedata
import warnings
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence

import numpy as np

_WITH_POINT = r"[+-]?(([1-9]\d?\d?([, ']\d{3})+|\d+)([.]\d*)?|[.]\d+)([eE][+-]?\d+)?"
_NUMBER = {".": re.compile(_WITH_POINT), ",": re.compile(_WITH_POINT.translate(str.maketrans(".,", ",.")))}
_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,29})(\.0+)?|(-?[0-9]\.[0-9]+[eE]\+[01]?[0-9])")


def to_number(cell: str, mark: str = ".") -> float | None:
    """Read ``cell`` with the decimal ``mark``; give ``None`` unless it is a finite number."""
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if not _NUMBER[mark].fullmatch(cell):
        return None
    value = float(re.sub(rf"[^\deE+\-{mark}]", "", cell).replace(",", "."))
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    """Whether ``cell`` is a number with either decimal mark."""
    return to_number(cell) is not None or to_number(cell, ",") is not None


def is_fraction(cell: str) -> bool:
    """Whether ``cell`` is a number that is not whole, and so is unlikely to name a node."""
    return is_number(cell) and not cell.isdecimal() and not isinstance(label_key(cell), int)


def to_numbers(
    cells: Sequence[str], place: Callable[[int], str], decimal: str | None, usual: str = ".", advice: str = ""
) -> list[float]:
    """Read cells that share one decimal mark, which is most likely ``usual``. ``place`` locates a cell."""
    distinct = dict.fromkeys(cells)
    other = "," if usual == "." else "."
    marks = [decimal or usual]
    if not decimal and any(other in cell for cell in distinct):
        marks.append(other)
    readings = [{cell: n for cell in distinct if (n := to_number(cell, mark)) is not None} for mark in marks]
    best = max(readings, key=len)
    for cell in distinct:
        if cell not in best and is_number(cell):
            fault = "has another decimal mark than the rest. Use one, and name it with decimal=."
        elif cell not in best:
            fault = f"is not a finite real number. Mend it{advice}."
        elif any(len(reading) == len(best) and reading.get(cell) != best[cell] for reading in readings):
            fault = 'is ambiguous: its mark may set off decimals or thousands. Pass decimal="." or ",".'
        else:
            continue
        raise ValueError(f"{cell!r:.60} ({place(cells.index(cell))}) {fault}")
    return [best[cell] for cell in cells]


def to_cell(value: object, mark: str = ".") -> str:
    """Write a value from a sheet or an object as text that reads back to the same."""
    if value is None:
        return ""
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if not isinstance(value, float | np.floating):
        return str(value).strip()
    text = repr(float(value)).removesuffix(".0")
    if re.search(r"\.\d{3}$", text):
        text += "0"  # 1.125 could be taken for thousands
    return "" if text == "nan" else text.replace(".", mark)


def label_key(label: object) -> int | str:
    """One spelling per node: ``7``, ``"7"`` and ``"7.0"`` agree, while ``"007"`` stays text."""
    text = unicodedata.normalize("NFC", str(label)).strip()
    if not (match := _WHOLE.fullmatch(text)):
        return text
    if match[3]:
        return int(float(text)) if float(text).is_integer() else text
    return int(text.partition(".")[0])


def to_labels(names: Iterable[object]) -> list[Hashable]:
    """Return integers if every name is one, else strings."""
    keys = [label_key(name) for name in names]
    return list(keys) if all(isinstance(key, int) for key in keys) else [str(key) for key in keys]


def number_nodes(mentions: Iterable[str]) -> tuple[list[Hashable], dict[str, int]]:
    """The labels, ascending if they are integers and else by first mention, and each name's position."""
    names = dict.fromkeys(mentions)
    label_of = dict(zip(names, to_labels(names), strict=True))
    labels = list(dict.fromkeys(label_of.values()))
    if isinstance(labels[0], int):
        labels.sort(key=label_key)
    if gaps := [name for name in ("NA", "NaN", "nan", "None", "NULL", "#N/A", "N/A", "n/a") if name in names]:
        warn(f"{gaps[0]!r} was read as a node. If it marks a missing one, remove its rows.")
    spelled: dict[str, object] = {}
    for label in labels:
        spelling = " ".join(unicodedata.normalize("NFKC", str(label)).casefold().rstrip(".").split())
        if (other := spelled.setdefault(spelling, label)) != label:
            warn(f"{other!r} and {label!r} were read as two nodes; respell one if not.")
            break
    position = {label: i for i, label in enumerate(labels)}
    return labels, {name: position[label] for name, label in label_of.items()}


def is_numbering(names: Sequence[object]) -> bool:
    """Whether ``names`` only count, as pandas's 0, 1, … and R's 1, 2, … or V1, V2, … do."""
    numbers = (re.sub(r"^(V|X|Var|Column)(?=\d)", "", str(name)) for name in names)
    start = label_key(next(numbers, ""))
    return start in (0, 1) and all(label_key(n) == i for i, n in enumerate(numbers, int(start) + 1))


def is_index(name: object) -> bool:
    """Whether ``name`` is what pandas or R calls a column of row names."""
    return re.fullmatch(r"|Unnamed: \d|index|level_0|\.\.\.1", str(name)) is not None


def plain(name: object) -> str:
    """A name without its case, punctuation or bracketed unit."""
    return re.sub(r"(?<=.)[(\[][^(\[]*[)\]]|[\W_]", "", unicodedata.normalize("NFKC", str(name)).casefold())


def find_name(names: Collection[str], wanted: object, argument: str) -> str:
    """Return the one of ``names`` that the user's ``argument`` means."""
    found = [name for name in names if name == str(wanted)]
    found = found or [name for name in names if plain(name) == plain(wanted)]
    if len(found) != 1:
        raise ValueError(f"{argument}={wanted!r} must name exactly one of {some(names)}.")
    return found[0]


def is_asked(name: str, wanted: object) -> bool:
    """Whether a part of a file may be the one that the user wants. If none is named, any may."""
    return wanted is None or plain(name) == plain(wanted)


def some(items: Collection[object]) -> str:
    """List the first few of ``items`` for a message."""
    shown = ", ".join(f"{item!r:.60}" for item in list(items)[:10]) or "(none)"
    return f"{shown} and {len(items) - 10} more" if len(items) > 10 else shown


def warn(message: str) -> None:
    """Announce a guess."""
    warnings.warn(message, stacklevel=2)
