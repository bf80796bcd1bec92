"""A table with one edge in each row: SNAP, KONECT, Gephi, networkx, pandas, R and spreadsheets."""

import re
from collections.abc import Iterable
from itertools import compress

from .attributes import TRUTH, WEIGHT_NAMES, Columns, attribute_links, to_columns
from .cells import find_name, is_fraction, is_index, is_number, is_numbering, number_nodes, plain, some, warn
from .links import Links
from .options import Options
from .tables import Table

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b *(\w*)")
_END = r"(?:node|vertex|bus)?(?:{})(?:node|vertex|bus)?(?:id|name|label)?"
_ENDS = [("source", "target"), ("from", "to"), ("src|source|origin", "dst|dest|destination|tgt|trg")]
_ATTRIBUTE = re.compile(r"'([^']*)'\s*:\s*(?:np\.\w+\()?(?:'([^']*)'|([^,)}]*))")
_ADJACENCY_LIST = ' For an adjacency list, pass layout="adjacency_list".'


def edge_list_links(table: Table, options: Options) -> Links:
    """Read one edge from each row."""
    header = take_names(table, options)
    columns = table.columns(len(header)) if header else table.columns(len(table.rows[-1]), _ADJACENCY_LIST)
    if len(columns) < 2:
        raise ValueError("An edge list needs two columns, set apart by commas, semicolons, tabs or spaces.")
    names = header or [str(i + 1) for i in range(len(columns))]
    first, second = end_columns(names, table.rows, options)
    konect = _KONECT.match("\n".join(table.comments).lower())
    data = [i for i, name in enumerate(names) if not is_index(name)]
    if is_numbering([names[i] for i in data]) and options.weight is None:
        if not (options.layout or options.source or konect):
            _check_unnamed(columns[first:], options)
        if len(data) > 2 and {first, second} == set(data[:2]):
            names[data[2]] = "weight"
    sources = columns[first]
    targets = columns[second]
    for row, (source, target) in enumerate(zip(sources, targets, strict=True)):
        if not source or not target:
            raise ValueError(f"Line {table.lines[row]} lacks a source or a target; complete or remove it.")
    if konect and konect[1] == "bip":  # each side numbers its nodes from 1
        sources = [f"L{node}" for node in sources]
        targets = [f"R{node}" for node in targets]
    rest: Columns = {name: columns[i] for i, name in enumerate(names) if i not in (first, second)}
    if plain(names[0]) not in (*WEIGHT_NAMES, plain(options.weight)) and is_numbering(columns[0]):
        rest.pop(names[0], None)  # it only counts the rows
    for name in [name for name in rest if all(cell.startswith("{") for cell in rest[name])]:
        rest = to_columns([_attributes(cell) for cell in rest.pop(name)]) | rest
    if konect and konect[2] == "dynamic" and len(columns) > 2:  # 1 adds an edge and -1 removes it
        rest["status"] = columns[2]
    labels, position = number_nodes(name for pair in zip(sources, targets, strict=True) for name in pair)
    links = Links(labels, [position[name] for name in sources], [position[name] for name in targets], 1, None)
    links = attribute_links(links, rest, options, table)
    links.simple = konect is not None and konect[2] in ("unweighted", "posweighted", "signed", "weighted")
    if links.directed is None:
        links.directed = stated_direction(table.comments)
    return links


def stated_direction(comments: Iterable[str]) -> bool | None:
    """Whether the comments declare arcs, as KONECT's and SNAP's do; ``None`` if they do not say."""
    declaration = r"(?m)^[#%]\s*(sym|asym|bip|directed|undirected)\b(\s*[:=]\s*(?:false|no|0)\b)?"
    stated = re.search(declaration, "\n".join(comments).lower())
    return (stated[1] in ("asym", "directed")) != bool(stated[2]) if stated else None


def _check_unnamed(columns: list[list[str]], options: Options) -> None:
    """Refuse columns without names, unless they are plainly source, target and perhaps weight."""
    counted = len(columns) == 3 and is_numbering(columns[0])
    index_first = counted and any(not is_number(cell) for cell in set(columns[1]) & set(columns[2]))
    if len(columns) > 3 or index_first or any(map(is_fraction, columns[0][:100])):
        raise ValueError(
            f"This table of {len(columns[0])} rows and {len(columns)} columns is neither a square matrix nor a "
            'plain edge list. Pass layout="edges" if its rows start with source, target and weight, or else '
            f"name the columns, as in source=2, target=3. Put quotes around labels with blanks.{_ADJACENCY_LIST}"
        )
    if len(columns) == 3 and _has_kind_between_ends(*map(set, columns)):
        advice = 'Pass source=1, target=3 if the middle column is a link type (SIF), else layout="edges".'
        if options.weighted and not is_number(columns[2][0]):
            raise ValueError(f"The third column holds no weights. {advice}")
        warn(f"Read the first two columns as nodes. {advice}")


def _has_kind_between_ends(first: set[str], middle: set[str], last: set[str]) -> bool:
    if first & middle or any(map(is_number, middle)):
        return False
    words = {cell for cell in last if not _is_weight(TRUTH.get(cell.lower(), cell))}
    return bool(first & words) or max(len(words), len(first & last)) > len(middle)


def _attributes(cell: str) -> dict[str, str]:
    """Read networkx's ``{'weight': 2}``."""
    outermost = re.sub(r"\{[^{}]*\}", "", cell[1:].replace('"', "'"))
    return {name: text or number.strip() for name, text, number in _ATTRIBUTE.findall(outermost)}


def announces_edges(table: Table) -> bool:
    """Whether a header or a comment says that the table lists edges, whatever its shape."""
    if _KONECT.match("".join(table.comments[:1])) or _comment_header(table):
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
        source = find_name(names, options.source, "source")
        target = find_name(names, options.target, "target")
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
    if len(twins) == 2 and twins[0] in free[:2]:
        return twins[0], twins[1]
    if len(free) == 2 or (len(text) == 2 and text == free[:2]):
        return free[0], free[1]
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
    row, *body = table.rows[:200]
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
        raise ValueError(f"{some(row)} can be a header or an edge. Pass header=True or header=False.")
    as_pandas_numbers = row == ["0", "1", "2"] or (row == ["0", "1"] and table.counts["0"] == 1)
    if as_pandas_numbers and table.separator:
        warn(f"Read {','.join(row)} as an edge. Pass header=True if pandas wrote it, else header=False.")
    return False


def _is_weight(cell: str) -> bool:
    return is_number(cell) or cell.startswith("{")
