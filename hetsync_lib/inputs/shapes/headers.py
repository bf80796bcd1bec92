"""Whether an edge list has a header, and which of its columns hold an edge's two ends."""

import re
from itertools import compress

from .cells import find_name, is_index, is_number, is_numbering, plain, some, warn
from .options import Options
from .tables import Table
from .weights import WEIGHT_NAMES

KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_END = r"(?:node|vertex|bus)?(?:{})(?:node|vertex|bus)?(?:id|name|label)?"
_ENDS = [("source", "target"), ("from", "to"), ("src|source|origin", "dst|dest|destination|tgt|trg")]


def announces_edges(table: Table) -> bool:
    """Whether a header or a comment says that the table lists edges, whatever its shape."""
    if KONECT.match("".join(table.comments[:1])) or _comment_header(table):
        return True
    ends = named_ends(table.rows[0])
    return ends is not None and table.counts[table.rows[0][ends[0]]] == 1


def take_names(table: Table, options: Options) -> list[str]:
    """Remove the header and whatever stands above it, and return its names; none if there is no header."""
    if options.header is False:
        return []
    by_name = options.source is not None and not is_number(str(options.source))
    for i, row in enumerate(table.rows[:30]):
        ends = named_ends(row)
        announced = ends and (i == 0 or all(table.counts[row[end]] == 1 for end in ends))
        if announced or (by_name and plain(options.source) in map(plain, row)):
            table.start_at(i)
            return table.take_header()
    first = table.rows[0]
    numbers_columns = len(first) == len(table.rows[-1]) - 1 and is_numbering(first)
    if options.header or first[0] in ("", "Unnamed: 0") or numbers_columns:
        return table.take_header()
    if names := _comment_header(table):
        return names
    return table.take_header() if _starts_with_names(table) else []


def end_columns(names: list[str], rows: list[list[str]], options: Options) -> tuple[int, int]:
    """The positions of the source and the target."""
    if options.source is not None:
        source, target = (
            find_name(names, options.source, "source"),
            find_name(names, options.target, "target"),
        )
        return names.index(source), names.index(target)
    if ends := named_ends(names):
        return ends
    free = [i for i, name in enumerate(names) if not is_index(name)]
    if len(free) > 1 and is_numbering([names[i] for i in free]):
        return free[0], free[1]
    weights = WEIGHT_NAMES if options.weight is None else (plain(options.weight),)
    free = [i for i in free if plain(names[i]) not in weights]
    stems = {i: re.sub("[0-3ab]$", "", plain(names[i])) for i in free}  # node1 and node2, geneA and geneB
    twins = [i for i in free if list(stems.values()).count(stems[i]) == 2]
    text = [i for i in free if not _is_weight(rows[0][i])]
    if len(free) == 2:
        return free[0], free[1]
    if len(twins) == 2 and twins[0] in free[:2]:
        return twins[0], twins[1]
    if len(text) == 2 and text == free[:2]:
        return text[0], text[1]
    raise ValueError(f"Which of {some(names)} hold an edge's two nodes? Name them with source= and target=.")


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns whose names say that they hold the source and the target."""
    plains = [plain(name) for name in names[:100]]
    for pair in _ENDS:
        for form in ("{}", _END):
            found = [[i for i, name in enumerate(plains) if re.fullmatch(form.format(w), name)] for w in pair]
            if len(found[0]) == len(found[1]) == 1:
                return found[0][0], found[1][0]
    return None


def _comment_header(table: Table) -> list[str]:
    """The names in a comment just above the rows, as SNAP writes them."""
    comment = "".join(table.comments[-1:]).lstrip("#% \t")
    names = re.split(r"\s*[,;\t]\s*" if re.search("[,;\t]", comment) else " +", comment)
    return names if len(names) == len(table.rows[0]) and named_ends(names) else []


def _starts_with_names(table: Table) -> bool:
    """Judge a first row whose words say nothing: names do not recur, and they stand above numbers."""
    row, body = table.rows[0], table.rows[1:200]
    if len({len(other) for other in body}) != 1:
        return False
    numeric = [all(_is_weight(other[i]) for other in body if i < len(other)) for i in range(len(row))]
    above_numbers = [numbers and not _is_weight(cell) for cell, numbers in zip(row, numeric, strict=True)]
    unique = all(table.counts[cell] == 1 for cell in row[:2]) and not any(map(_is_weight, row))
    if any(plain(cell) in WEIGHT_NAMES for cell in compress(row[2:], above_numbers[2:])):
        return True
    numbers_above_labels = row[0] == "0" and not any(is_number(cell) for other in body for cell in other[:2])
    if (unique and any(above_numbers)) or (numbers_above_labels and is_numbering(row)):
        return True
    if unique or (any(above_numbers[:2]) and all(numeric[:2])):
        raise ValueError(
            f"Line {table.lines[0]} ({some(row)}) can be a header or an edge. Pass header=True or header=False."
        )
    as_pandas_numbers = row == ["0", "1", "2"] or (row == ["0", "1"] and table.counts["0"] == 1)
    if as_pandas_numbers and table.separator:
        warn(
            f"Read {','.join(row)} as an edge. Pass header=True if pandas numbered the columns, else header=False."
        )
    return False


def _is_weight(cell: str) -> bool:
    return is_number(cell) or cell.startswith("{")
