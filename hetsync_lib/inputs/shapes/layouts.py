"""Tell whether a table is an edge list or a matrix, and which of a matrix's margins are labels."""

from itertools import zip_longest

import numpy as np

from .attributes import TRUTH
from .cells import is_fraction, is_index, is_number, is_numbering, plain, to_labels, to_number, to_numbers
from .edge_lists import announces_edges, edge_list_links
from .links import Links
from .matrices import check_not_edges, match_sides, matrix_links
from .options import Options
from .tables import Table


def table_links(table: Table, options: Options) -> Links:
    """Read a table in the layout that ``options`` or its shape gives."""
    announced = options.layout is None and announces_edges(table)
    if announced or options.layout == "edges" or options.source is not None:
        return edge_list_links(table, options)
    if options.layout is None and _lists_neighbours(table.rows):
        raise ValueError('Rows seem to list neighbours. Pass layout="adjacency_list" if so, else "edges".')
    if margins := _margins(table, options):
        return _matrix_links(table, *margins, options)
    if options.layout is None:
        return edge_list_links(table, options)
    raise ValueError(
        f"A matrix must be square apart from its labels, and this table has {len(table.rows)} rows of "
        f'{len(table.rows[-1])} cells. Complete it, check header=, or pass layout="edges" if its rows are edges.'
    )


def _matrix_links(table: Table, top: bool, left: bool, options: Options) -> Links:
    heads = table.take_header() if top else []
    columns = table.columns(len(heads or table.rows[-1]))
    stubs = columns.pop(0) if left else []
    labels = to_labels(stubs or heads)
    if top and left:
        labels, order = match_sides(to_labels(heads[1:]), labels)
        columns = [columns[i] for i in order]
    size = len(columns)
    cells = [TRUTH.get(cell.lower(), cell) or "0" for row in zip(*columns, strict=True) for cell in row]
    cells[:: size + 1] = [cell if is_number(cell) else "0" for cell in cells[:: size + 1]]  # the diagonal
    numbers = to_numbers(cells, lambda i: table.place(i // size), options.decimal, table.decimal)
    matrix = np.reshape(numbers, (size, size))
    if (not stubs or is_numbering(stubs)) and not np.array_equal(matrix, matrix.T):
        check_not_edges(matrix, options)
    return matrix_links(matrix, options, labels)


def _margins(table: Table, options: Options) -> tuple[bool, bool] | None:
    """Whether the top row and the left column are labels, or ``None`` if the table is no matrix."""
    if options.header is not False and _put_row_names_first(table):
        return True, True
    rows = table.rows
    height = len(rows)
    width = len(rows[-1])
    if abs(height - width) > 1 or width < 2:
        return None
    may_be_matrix = options.layout or _mostly_numbers([row[1:] for row in rows[1:]])
    if height == width > 2 and may_be_matrix and _starts_with_names(rows, options):
        return (True, True) if options.layout or _is_labelled_matrix(rows) else None
    top = height > width
    left = width > height
    if options.header not in (None, top):
        return None
    return (top, left) if options.layout or _is_matrix(rows, top, left) else None


def _starts_with_names(rows: list[list[str]], options: Options) -> bool:
    """Whether a square table's first row is a header. Its corner would otherwise lie on the diagonal."""
    if options.header is not None:
        return options.header
    corner, *heads = rows[0]
    if len(rows[0]) < len(rows) or not any(map(_is_entry, heads)):
        return True
    like_the_diagonal = is_number(corner) or plain(corner) in ("na", "nan", "inf") or rows[1][1:2] == [corner]
    if not like_the_diagonal:
        return _sides_agree(rows) or not any(map(is_fraction, heads))
    if is_number(corner):
        doubtful = len(heads) > 2 and is_numbering(heads) and _sides_agree(rows)
    else:
        doubtful = could_name_nodes(heads) and could_name_nodes([row[0] for row in rows[1:]])
    if doubtful:
        raise ValueError("Pass header=True if the first row and column are labels, or header=False if not.")
    return False


def _is_labelled_matrix(rows: list[list[str]]) -> bool:
    """Whether a square table under a header is a matrix with row names, and not a short edge list."""
    body = [row[1:] for row in rows[1:]]
    if len(body) == 2:
        return _sides_agree(rows) or (_is_symmetric(body) and _is_hollow(body))
    no_corner = not rows[0][0] or len(rows[0]) < len(rows)
    return no_corner or _sides_agree(rows) or _is_symmetric(body)


def _is_matrix(rows: list[list[str]], top: bool, left: bool) -> bool:
    """Whether a table that is square, once one margin or none is set aside, is a matrix."""
    names = rows[0] if top else []
    body = rows[1:] if top else rows
    if left:
        names = [row[0] for row in rows]
        body = [row[1:] for row in rows]
    if not _mostly_numbers(body) or not could_name_nodes(names):
        return False
    narrow = len(rows[-1]) <= 3
    numbered = any(map(is_number, names))
    if top and not _is_hollow(body):  # the first row may be an edge, or an edge list's header
        short_list = narrow and (len(body) == 2 or not _is_symmetric(body))
        if short_list or (numbered and not is_numbering(names)):
            return False
    if left and numbered and narrow:
        return False
    ends = [cell for row in body for cell in row[: 1 if left else 2]]
    if (left and numbered) or (narrow and all(is_number(end) and not is_fraction(end) for end in ends)):
        raise ValueError(
            'This can be a matrix or an edge list. Pass layout="matrix", "laplacian" or "edges".'
        )
    return True


def _sides_agree(rows: list[list[str]]) -> bool:
    heads = to_labels(rows[0][1 - len(rows) :])
    stubs = to_labels(row[0] for row in rows[1:])
    return len(set(heads)) == len(heads) and set(heads) == set(stubs)


def could_name_nodes(cells: list[str]) -> bool:
    """Whether ``cells`` are distinct, and none is blank or a fraction."""
    return all(cells) and len(set(cells)) == len(cells) and not any(map(is_fraction, cells))


def _is_symmetric(rows: list[list[str]]) -> bool:
    return rows == [list(column) for column in zip_longest(*rows)]


def _is_hollow(rows: list[list[str]]) -> bool:
    return not any(to_number(row[i]) for i, row in enumerate(rows) if i < len(row))


def _put_row_names_first(table: Table) -> bool:
    """If a column repeats the header's names, put it first, and drop any index, remarks and group headings."""
    second = set(table.rows[1]) if len(table.rows) > 4 else set()
    top = 1 if len(second) > 3 and "" in table.rows[0] and not any(map(_is_entry, second)) else 0
    heads, *body = table.rows[top:]
    if len(body) > 2 * len(heads) or any(len(row) != len(heads) for row in body):
        return False
    for side in (0, len(heads) - 1, 1)[: len(heads)]:
        stubs = {plain(row[side]) for row in body}
        named = [i for i, head in enumerate(heads) if plain(head) in stubs and head and not _is_entry(head)]
        if len(named) > 2:
            numeric = [i for i, head in enumerate(heads) if is_number(body[0][i]) and not is_index(head)]
            kept = [side, *sorted({*named, *numeric} - {side})]
            table.rows = [[row[i] for i in kept] for row in table.rows]
            table.rows[top][0] = ""
            del table.rows[:top], table.lines[:top]
            return True
    return False


def _lists_neighbours(rows: list[list[str]]) -> bool:
    """Whether each row is a node and two or more others, all of which name it in turn."""
    if any(len(row) < 3 or len(set(row)) < len(row) for row in rows):
        return False
    neighbours = {row[0]: row[1:] for row in rows}
    return all(row[0] in neighbours.get(other, ()) for row in rows for other in row[1:])


def _is_entry(cell: str) -> bool:
    return is_number(TRUTH.get(cell.lower(), cell))


def _mostly_numbers(rows: list[list[str]]) -> bool:
    """Off the diagonal, that is. One bad cell is then reported, and not taken for a label."""
    cells = [cell for i, row in enumerate(rows[:20]) for j, cell in enumerate(row[:20]) if cell and i != j]
    return sum(map(_is_entry, cells)) > 0.8 * len(cells)
