"""From text to rows of cells: separators, quotes and comments."""

import csv
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from ..shapes.cells import is_number, number_nodes, some, warn
from ..shapes.edge_lists import end_columns, stated_direction, take_names
from ..shapes.layouts import table_links
from ..shapes.links import Links
from ..shapes.options import Options
from ..shapes.tables import Table
from .files import MAX_NODES, check_nodes, parsing

_WORD = re.compile(r'"([^"]*)"|#\s.*|([^ \t]+)')
_DICT = re.compile(r"""(?m)(?<=[ \t,;|])(\{(?:\s*['"].*)?\}) *$""")


class Text:
    """The lines of a table, with its comments set aside and its separator found."""

    def __init__(self, text: str, comments: str) -> None:
        if "{" in text:  # networkx's {'weight': 2} is one cell
            text = _DICT.sub(lambda match: '"' + match[1].replace('"', "'") + '"', text)
        self.lines = text.split("\n")
        self.comments = {}
        marks = (*comments, "```")
        for i, line in enumerate(self.lines):
            if line.lstrip().startswith(marks):
                self.comments[i + 1] = line.strip()
                self.lines[i] = ""
        self.separator = _separator(list(islice(filter(str.strip, reversed(self.lines)), 200)))

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Split the lines one at a time, and give each row with its line's number."""
        if self.separator is None:
            yield from enumerate(map(words, self.lines), 1)
            return
        # Spaces after a closing quote would stop the strict reader, which is what catches an open quote.
        padded = re.compile(rf'" +(?=[{self.separator}]|$)')
        tidy = (padded.sub('"', line) + "\n" for line in self.lines)
        reader = csv.reader(tidy, delimiter=self.separator, skipinitialspace=True, strict=True)
        with parsing("CSV: check its quotes"):
            for row in reader:
                yield reader.line_num, [cell.strip() for cell in row]

    def table(self, most: int | None = None) -> Table:
        """The table, or its first rows, without the titles above it."""
        table = Table(islice(self.rows(), most), self.separator)
        table.comments = [comment for line, comment in self.comments.items() if line < table.lines[0]]
        table.drop_titles()
        for line, comment in self.comments.items():
            cells = comment.split(self.separator)
            like_a_row = re.match(r".\w", comment) and len(cells) == len(table.rows[-1])
            if like_a_row and (line > table.lines[0] or any(cell in table.counts for cell in cells)):
                warn(f'Skipped line {line} as a comment; pass comments="" if it is data.')
                break
        return table


def read_table_links(content: str, options: Options) -> Links:
    """Read an edge list, a matrix or an adjacency list."""
    if options.layout == "adjacency_list":
        return _adjacency_list_links(content, options)
    text = Text(content, options.comments)
    if len(text.lines) > MAX_NODES / 2:  # too long for a matrix, and long enough for too many nodes
        _count_nodes(text, options)
    return table_links(text.table(), options)


def words(line: str) -> list[str]:
    """Split at spaces and tabs, keeping quoted text whole and leaving out a closing comment."""
    if '"' not in line and "#" not in line:
        return list(filter(None, line.replace("\t", " ").split(" ")))
    return [match[match.lastindex] for match in _WORD.finditer(line) if match.lastindex]


def _count_nodes(text: Text, options: Options) -> None:
    """Refuse an edge list at its first node too many, without keeping its rows."""
    for header in (options.header, True):  # whether one row is a header hardly changes the count
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):
            sample = text.table(1000)
            names = take_names(sample, replace(options, header=header))
            width = len(sample.columns(len(names or sample.rows[-1])))
            first, second = end_columns(names or [str(i + 1) for i in range(width)], sample.rows, options)
            break
    else:
        return  # reading the whole table will name the fault
    nodes: set[str] = set()
    for line, row in text.rows():
        if len(row) == width and line >= sample.lines[0]:
            nodes.update((row[first], row[second]))
            check_nodes(len(nodes))


def _adjacency_list_links(content: str, options: Options) -> Links:
    """Read rows that each give a node, perhaps a colon, and its neighbours."""
    options.ignore("an adjacency list", "weight")
    text = Text(content, options.comments)
    text.separator = _separator([max(text.lines, key=len)])  # many lines may hold one node only
    text.lines = [re.sub(r"^([^\s:]+):(\s|$)", rf"\1{text.separator or ' '}", line) for line in text.lines]
    table = Table(text.rows())
    if options.header:
        table.start_at(1)
    rows = [list(filter(None, row)) for row in table.rows]
    labels, position = number_nodes(name for row in rows for name in row)
    rowless = position.keys() - {row[0] for row in rows}
    if rowless and any(len(row) == 1 for row in rows):
        warn(f"The neighbours {some(sorted(rowless))} have no row. Put quotes around labels with blanks.")
    sources = [position[row[0]] for row in rows for _ in row[1:]]
    targets = [position[name] for row in rows for name in row[1:]]
    return Links(labels, sources, targets, [1.0] * len(sources), stated_direction(text.comments.values()))


def _separator(sample: list[str]) -> str | None:
    """The character that most lines are split by, or ``None`` for runs of blanks."""
    bare = [re.sub(r'"[^"]*"', "x", line)[:2000] for line in sample]
    for mark in "\t;,|":
        marked = [line.split() for line in bare if mark in line]
        if not marked or 2 * len(marked) < len(bare):
            continue
        if mark == "\t" and any(re.match(r"\s*\d+ +\d+(\s|$)", line) for line in bare):
            return None  # numbers set apart by both spaces and tabs
        if mark == "," and all(len(line) > 1 and all(map(_decimal_comma, line)) for line in marked):
            return None
        return mark
    return None


def _decimal_comma(word: str) -> bool:
    return "," not in word or (word[0] != "," and word[-1] != "," and is_number(word))
