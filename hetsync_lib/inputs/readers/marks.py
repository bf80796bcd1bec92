"""What a sheet shows besides its values: errors, hidden rows, struck-out and merged cells."""

import io
import re
from xml.etree.ElementTree import fromstring

ERROR = "errors such as #N/A. They were read as blanks, which means no edge. Mend them"
FORMULA = "formulas that were never computed. They were read as blanks or 0, so recalculate and save it"
HIDDEN = "hidden or filtered rows, which were read like the rest. Delete or show them"
STRUCK = "struck-out cells, which were read like the rest. Delete them, or remove the line through them"
MERGED = "a number in merged cells, which was read in the first alone. Unmerge them, and fill in each"


def markup_marks(xml: bytes, styles: bytes) -> dict[str, bool]:
    """Whether a sheet of an .xlsx or .ods file has each mark."""
    struck = "|".join(map(re.escape, _struck_styles(styles))).encode()
    patterns = {
        ERROR: rb'<c [^>]*t="e"|value-type="error"',
        FORMULA: rb'<c (?![^>]*t="str")[^>]*><f[^<]*(</f>|/>)(?!<v>[^<])',
        HIDDEN: rb'<row [^>]*hidden="(1|true)"[^>]*(?<!/)>\s*<c |table-row [^>]*visibility="(collapse|filter)"',
        STRUCK: rb'<c [^>]*\bs="(%s)"[^>]*(?<!/)>|table-cell(?=[^>]*value-type)[^>]*name="(%s)"'
        % (struck, struck),
        MERGED: rb'table-cell(?=[^>]*spanned="([2-9]|\d\d))[^>]*value-type="float"',
    }
    return {mark: bool(re.search(pattern, xml)) for mark, pattern in patterns.items()}


def xls_marks(data: bytes, name: str) -> dict[str, bool]:
    """The same for an .xls file."""
    from xlrd import XL_CELL_ERROR, open_workbook

    try:
        book = open_workbook(None, io.StringIO(), file_contents=data, formatting_info=True, on_demand=True)
        sheet = book.sheet_by_name(name)
    except Exception:  # calamine forgives more
        return {"a layout that cannot be checked for hidden rows and errors. Save it as .xlsx": True}
    cells = [(row, cell) for row in range(sheet.nrows) for cell in sheet.row(row) if cell.value != ""]
    return {
        ERROR: any(cell.ctype == XL_CELL_ERROR for _, cell in cells),
        HIDDEN: any(sheet.rowinfo_map[row].hidden for row, _ in cells if row in sheet.rowinfo_map),
        STRUCK: any(book.font_list[book.xf_list[cell.xf_index].font_index].struck_out for _, cell in cells),
    }


def _struck_styles(styles: bytes) -> list[str]:
    """The names of those styles in an .ods file, or their numbers in an .xlsx file."""
    if b"<styleSheet" not in styles:
        named = r'(?s)style:name="([^"]*)"(?:(?!style:name=).)*?line-through-style="(?!none)'
        return re.findall(named, styles.decode(errors="replace"))
    root = fromstring(re.sub(rb'<strike val="(0|false)" ?/>', b"", styles))
    fonts = [str(i) for i, font in enumerate(root.iterfind("{*}fonts/*")) if font.findall("{*}strike")]
    return [str(i) for i, style in enumerate(root.iterfind("{*}cellXfs/*")) if style.get("fontId") in fonts]
