"""A sheet of an Excel or OpenDocument workbook, as the text that saving it would give."""

import csv
import html
import io
import re
import zipfile
from xml.etree.ElementTree import fromstring

from ..shapes.cells import find_name, is_asked, some, to_cell, warn
from ..shapes.options import Options
from .files import check_size, check_unpacked, decode, parsing

MAX_CELLS = 10_000_000  #: from A1 to a sheet's last filled row and column, all of which calamine allocates

_XLSX_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ODS_SHEET = re.compile(rb'(?s)<table:table\s[^>]*?table:name="([^"]*)"[^>]*(?<!/)>(.*?)</table:table>')
_ODS_TAG = re.compile(rb"<table:(table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")
_NO_VALUE = rb'<c [^>]*t="e"|<c (?![^>]*t="str")[^>]*><f[^<]*(</f>|/>)(?!<v>[^<])|value-type="error"'
_HIDDEN_ROW = rb'<row [^>]*hidden="(1|true)"[^>]*(?<!/)>\s*<c |table-row [^>]*visibility="(collapse|filter)"'


def is_workbook(data: bytes) -> bool:
    """Whether ``data`` is an ``.xlsx``, ``.xlsm``, ``.xls`` or ``.ods`` file."""
    if data.startswith(b"PK\x03\x04"):
        return b"xl/workbook.xml" in data or b"META-INF/manifest.xml" in data
    return data.startswith(b"\xd0\xcf\x11\xe0")


def sheet_text(data: bytes, options: Options) -> str:
    """The sheet that the user names, or else the only one that holds anything, with tabs between its cells."""
    from python_calamine import CalamineWorkbook

    markup: dict[str, bytes] = {}
    with parsing("workbook data"):
        if b"xl/workbook.xml" in data:
            markup = _xlsx_sheets(data, options.sheet)
        elif data.startswith(b"PK"):
            data, markup = _ods_sheets(data)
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
    if re.search(_NO_VALUE, xml):
        warn(
            "The sheet has errors such as #N/A, or formulas that were never computed. They were read as "
            "blanks or 0, which means no edge. Mend or recalculate them, and save the workbook again."
        )
    if re.search(_HIDDEN_ROW, xml):
        warn("The sheet has hidden or filtered rows, which were read like the rest. Delete or show them.")
    writer = csv.writer(text := io.StringIO(), delimiter="\t")
    for row in book.get_sheet_by_name(filled[0]).to_python(skip_empty_area=False):
        writer.writerow(to_cell(value, options.decimal or ".").replace("\n", " ") for value in row)
    return decode(text.getvalue().encode(), "utf-8")


def _xlsx_sheets(data: bytes, wanted: str | None) -> dict[str, bytes]:
    """The XML of the ``wanted`` sheet, or of all."""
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
    return markup


def _ods_sheets(data: bytes) -> tuple[bytes, dict[str, bytes]]:
    """The workbook with any oversized sheet emptied, since calamine loads them all, and the XML of each."""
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
    return smaller.getvalue(), markup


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
