"""A sheet of an Excel or OpenDocument workbook, as the text that saving it would give."""

import csv
import html
import io
import re
import zipfile
from xml.etree.ElementTree import fromstring

from ..shapes.cells import find_name, is_asked, is_number, some, to_cell, warn
from ..shapes.edge_lists import named_ends
from ..shapes.options import Options
from .files import check_size, check_unpacked, decode, parsing
from .marks import ERROR, MERGED, markup_marks, xls_marks

MAX_CELLS = 10_000_000  #: from A1 to a sheet's last filled row and column, all of which calamine allocates

_XLSX_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ODS_SHEET = re.compile(rb'(?s)<table:table\s[^>]*?table:name="([^"]*)"[^>]*(?<!/)>(.*?)</table:table>')
_ODS_TAG = re.compile(rb"<table:(table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")


def is_workbook(data: bytes) -> bool:
    """Whether ``data`` is an ``.xlsx``, ``.xlsm``, ``.xls`` or ``.ods`` file."""
    if data.startswith(b"PK\x03\x04"):
        return b"xl/workbook.xml" in data or b"META-INF/manifest.xml" in data
    return data.startswith(b"\xd0\xcf\x11\xe0")


def sheet_text(data: bytes, options: Options) -> str:
    """The sheet that the user names, or else the only one that holds anything, with tabs between its cells."""
    from python_calamine import CalamineWorkbook

    markup: dict[str, bytes] = {}
    styles = b""
    with parsing("workbook data"):
        if b"xl/workbook.xml" in data:
            markup, styles = _xlsx_sheets(data, options.sheet)
        elif data.startswith(b"PK"):
            data, markup, styles = _ods_sheets(data)
        # Calamine ends the process when a sheet does not fit in memory, so each is measured first.
        large = [name for name, xml in markup.items() if _cells(xml) > MAX_CELLS]
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        asked = [name for name in book.sheet_names if is_asked(name, options.sheet)]
        filled = [name for name in asked if name in large or book.get_sheet_by_name(name).height]
    if options.sheet is not None:
        filled = [find_name(book.sheet_names, options.sheet, "sheet")]
    if len(filled) > 1:
        raise ValueError(f"The workbook has several sheets: {some(filled)}. Choose one with sheet=.")
    if not filled:
        raise ValueError("The workbook is empty; save it again.")
    xml = markup.get(filled[0], b"")
    check_size(_cells(xml), MAX_CELLS, "cells from A1 to the sheet's last filled row and column")
    sheet = book.get_sheet_by_name(filled[0])
    values = sheet.to_python(skip_empty_area=False)
    rows = [[to_cell(value, options.decimal or ".").replace("\n", " ") for value in row] for row in values]
    with parsing("workbook data"):
        marks = markup_marks(xml, styles) if data.startswith(b"PK") else xls_marks(data, sheet.name)
    for (row, column), _ in sheet.merged_cell_ranges or ():
        if row < len(rows) and any(map(is_number, rows[row][column : column + 1])):
            marks[MERGED] = True
    is_list = options.source is not None or any(map(named_ends, rows[:30])) or sheet.height > 2 * sheet.width
    if is_list and options.layout != "adjacency_list":
        marks[ERROR] = False  # a blank is refused in the columns that are used
    for mark in filter(marks.get, marks):
        warn(f"The sheet has {mark}.")
    csv.writer(text := io.StringIO(), delimiter="\t").writerows(rows)
    return decode(text.getvalue().encode(), "utf-8")


def _xlsx_sheets(data: bytes, wanted: str | None) -> tuple[dict[str, bytes], bytes]:
    """The XML of the ``wanted`` sheet, or of all, and that of the styles."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    sizes = {item.filename: item.file_size for item in archive.infolist()}
    check_unpacked(size := sum(sizes[path] for path in sizes if re.fullmatch(r"xl/(_rels/)?[^/]+", path)))
    book = archive.read("xl/workbook.xml")
    parts = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {part.get("Id"): re.sub("^(/?xl/)?", "xl/", part.get("Target", "")) for part in parts}
    markup = {}
    for sheet in fromstring(book).iterfind(".//{*}sheet"):
        path = next((paths.get(value) for key, value in sheet.items() if key.endswith("}id")), None)
        if is_asked(name := sheet.get("name", ""), wanted) and path in sizes:
            check_unpacked(size := size + sizes[path])
            markup[name] = archive.read(path)
            if re.search(rb'fullCalcOnLoad="(1|true)"', book):  # then a formula's 0 is only a placeholder
                markup[name] = re.sub(rb"(</f>|<f [^<]*/>)<v>0</v>", rb"\1", markup[name])
    return markup, archive.read("xl/styles.xml") if "xl/styles.xml" in sizes else b""


def _ods_sheets(data: bytes) -> tuple[bytes, dict[str, bytes], bytes]:
    """The workbook with any oversized sheet emptied, since calamine loads them all; their XML; the styles'."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(item.file_size for item in archive.infolist()))
    content = archive.read("content.xml")
    markup = {html.unescape(name.decode()): xml for name, xml in _ODS_SHEET.findall(content)}
    for xml in markup.values():
        if _cells(xml) > MAX_CELLS:
            content = content.replace(xml, b"")
    with zipfile.ZipFile(smaller := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, content if name == "content.xml" else archive.read(name))
    return smaller.getvalue(), markup, content.partition(b"<office:body")[0]


def _cells(xml: bytes) -> int:
    """The number of cells from A1 to the last filled row and column, in either format."""
    row = column = height = width = 0
    for cell in _XLSX_CELL.finditer(xml):
        height = max(height, int(cell[2]))
        width = max(width, sum(26**i * (letter - 64) for i, letter in enumerate(reversed(cell[1]))))
    for tag, attributes in map(re.Match.groups, _ODS_TAG.finditer(xml)):
        repeated = re.search(rb'-repeated="(\d+)"', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"table-row":
            row += count
            column = 0
        else:
            column += count
            if b"value" in attributes or b"formula" in attributes:
                height = row
                width = max(width, column)
    return height * width
