"""A sheet of an Excel or OpenDocument workbook, as the text that saving it would give."""

import csv
import io
import re
import zipfile

from ..shapes.cells import find_name, some, to_cell, warn
from ..shapes.options import Options
from .files import check_size, check_unpacked, decode, parsing

MAX_CELLS = 10_000_000  #: from A1 to a sheet's last filled row and column, all of which calamine allocates

_XLSX_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")
_NO_VALUE = re.compile(rb'<c [^>]*t="e"|<c (?![^>]*t="str")[^>]*><f[^<]*</f>(?!<v>[^<])|value-type="error"')


def is_workbook(data: bytes) -> bool:
    """Whether ``data`` is an ``.xlsx``, ``.xlsm``, ``.xls`` or ``.ods`` file."""
    if data.startswith(b"PK\x03\x04"):
        return b"xl/workbook.xml" in data or b"META-INF/manifest.xml" in data
    return data.startswith(b"\xd0\xcf\x11\xe0")


def sheet_text(data: bytes, options: Options) -> str:
    """The sheet that the user names, or else the only one that holds anything, with tabs between its cells."""
    from python_calamine import CalamineWorkbook

    with parsing("workbook data"):
        if data.startswith(b"PK"):
            _check_sheets(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        filled = [name for name in book.sheet_names if book.get_sheet_by_name(name).height]
    if options.sheet is not None:
        filled = [find_name(book.sheet_names, options.sheet, "sheet")]
    if len(filled) > 1:
        raise ValueError(f"The workbook has several sheets: {some(filled)}. Choose one with sheet=.")
    if not filled:
        raise ValueError("The workbook is empty; save it again.")
    writer = csv.writer(text := io.StringIO(), delimiter="\t")
    for row in book.get_sheet_by_name(filled[0]).to_python(skip_empty_area=False):
        writer.writerow(to_cell(value, options.decimal or ".").replace("\n", " ") for value in row)
    return decode(text.getvalue().encode(), "utf-8")


def _check_sheets(archive: zipfile.ZipFile) -> None:
    """Measure the sheets first, since calamine ends the process when one does not fit in memory."""
    check_unpacked(sum(member.file_size for member in archive.infolist()))
    for name in archive.namelist():
        if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+", name):
            xml = archive.read(name)
            cells = _ods_cells(xml) if name == "content.xml" else _xlsx_cells(xml)
            check_size(cells, MAX_CELLS, "cells from A1 to a sheet's last filled row and column")
            if _NO_VALUE.search(xml):
                warn(
                    "The workbook has errors such as #N/A, or formulas that were never computed. They were "
                    "read as blanks, which in a matrix mean 0. Mend them, and save the workbook again."
                )


def _xlsx_cells(xml: bytes) -> int:
    height, letters = 0, set()
    for cell in _XLSX_CELL.finditer(xml):
        height = max(height, int(cell[2]))
        letters.add(cell[1])
    width = 0
    for letter in max(letters, key=lambda column: (len(column), column), default=b""):
        width = 26 * width + letter - ord("A") + 1
    return height * width


def _ods_cells(xml: bytes) -> int:
    row = column = height = width = 0
    for match in _ODS_TAG.finditer(xml):
        tag, attributes = match.groups()
        repeated = re.search(rb'-repeated="(\d+)"', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"table":
            row = 0
        elif tag == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in attributes or b"formula" in attributes:
                height, width = max(height, row), max(width, column)
    return height * width
