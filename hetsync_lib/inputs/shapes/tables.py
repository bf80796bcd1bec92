"""Rows of cells, from text, a sheet, a DataFrame or a list."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from .cells import is_number, some, to_cell


class Table:
    """The rows that hold anything, and the line on which each stands."""

    def __init__(self, rows: Iterable[tuple[int, list[str]]], separator: str | None = None) -> None:
        self.rows: list[list[str]] = []
        self.lines: list[int] = []
        self.comments: list[str] = []  #: those above the first row
        self.separator = separator
        self.decimal = "," if separator == ";" else "."  #: the mark that usually goes with the separator
        for line, row in rows:
            if any(row):
                self.rows.append(row)
                self.lines.append(line)
        self.start_at(0)

    @classmethod
    def of(cls, rows: Iterable[Iterable[object]]) -> "Table":
        """Make a table of values that are not yet text."""
        return cls((line, [to_cell(value) for value in row]) for line, row in enumerate(rows, 1))

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each text stands in the table. A label tends to recur, and a heading does not."""
        return Counter(cell for row in self.rows for cell in row if cell)

    def place(self, row: int) -> str:
        """Say where a row stands."""
        return f"line {self.lines[row]}"

    def start_at(self, row: int) -> None:
        """Drop the rows above ``row``, and the columns that are empty from there on."""
        del self.rows[:row], self.lines[:row]
        if not self.rows:
            raise ValueError("The table holds no rows of data; export it again.")
        width = max(map(len, self.rows))
        used = [i for i in range(width) if any(i < len(row) and row[i] for row in self.rows)]
        if len(used) < width:
            self.rows = [[row[i] for i in used if i < len(row)] for row in self.rows]

    def drop_titles(self) -> None:
        """Drop the leading rows that have another shape than the table and name none of its nodes."""
        width = Counter(map(len, self.rows[::-1])).most_common(1)[0][0]
        titles = 0
        for row in self.rows[:-1]:
            filled = [cell for cell in row if cell]
            foreign = all(self.counts[cell] == 1 for cell in filled[:2]) and not is_number(filled[0])
            short_header = len(row) == width - 1 > 1 and not any(map(is_number, row))  # as R writes it
            lone = filled == row[:1] and width > 1
            if not foreign or not (lone or (len(row) != width and not short_header)):
                break
            titles += 1
        self.start_at(titles)

    def take_header(self) -> list[str]:
        """Remove the first row and return it, with a blank for R's unnamed column of row names."""
        names = self.rows.pop(0)
        del self.lines[0]
        if not self.rows:
            raise ValueError("The table holds a header but no rows of data; export it again.")
        if repeated := [name for name, count in Counter(names).items() if name and count > 1]:
            raise ValueError(f"The header repeats a name: {some(repeated)}. Give each column its own.")
        if all(len(row) == len(names) + 1 for row in self.rows):
            if len({row[0] for row in self.rows}) < len(self.rows):
                raise ValueError(f"The header {names} is one name short; name every column.")
            return ["", *names]
        return names

    def columns(self, width: int, advice: str = "") -> list[list[str]]:
        """Return the cells by column, refusing a row that does not have ``width`` of them."""
        for row, line in zip(self.rows, self.lines, strict=True):
            if len(row) != width:
                raise ValueError(
                    f"Line {line} has {len(row)} cells where {width} are expected: {row!r:.80}. Complete "
                    f"or remove it, and put quotes around labels that contain blanks or the separator.{advice}"
                )
        return [[row[i] for row in self.rows] for i in range(width)]
