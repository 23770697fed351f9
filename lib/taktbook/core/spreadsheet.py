"""Writing tables as CSV or Excel, such that a name stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from taktbook.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".csv", ".xlsx")

_EXCEL_ROWS, _EXCEL_COLUMNS, _EXCEL_TITLE = 1_048_576, 16_384, 31
_WIDEST_COLUMN = 60
_FORMULA = re.compile(r"(?![-+][\d.]*$)[-+=@\t\r]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_tables(tables: Mapping[str, pd.DataFrame], path: str | Path) -> None:
    """Write a sheet for each table to `.xlsx`, or the first table to `.csv`."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: a table's name ends in {' or '.join(SUFFIXES)}.")
    if not tables:
        raise InputError(f"{path}: there is no table to write.")
    if suffix == ".csv":
        first = next(iter(tables.values())).astype(object).map(as_text).rename(columns=as_text)
        # Without the byte-order mark, Excel reads UTF-8 in the local code page.
        content = first.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")
    else:
        content = _workbook(tables, path)
    Path(path).write_bytes(content)


def as_text(value: Any) -> Any:
    """CSV has no types: only an apostrophe keeps a spreadsheet from computing the name `=1+1`."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def as_written(text: str) -> str:
    """The inverse of `as_text`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def _workbook(tables: Mapping[str, pd.DataFrame], path: str | Path) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, frame in tables.items():
        if len(frame) >= _EXCEL_ROWS or len(frame.columns) > _EXCEL_COLUMNS:
            raise InputError(f"{path}: the table '{title}' is too large for Excel. Write a .csv.")
        sheet = book.create_sheet(_sheet_title(title, book.sheetnames))
        sheet.freeze_panes = "A2"
        for column, (name, series) in enumerate(frame.items(), start=1):
            values = [name, *series.astype(object).where(series.notna(), None)]
            for row, value in enumerate(values, start=1):
                _fill(sheet.cell(row, column), value)
            heading = sheet.cell(1, column)
            heading.font = Font(bold=True)
            width = min(max(len(str(value)) for value in values) + 2, _WIDEST_COLUMN)
            sheet.column_dimensions[heading.column_letter].width = width
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(cell: Any, value: Any) -> None:
    if hasattr(value, "item"):  # a NumPy scalar
        value = value.item()
    if value is None or isinstance(value, int | float):
        cell.value = value
        return
    cell.value = _NOT_IN_XML.sub("\ufffd", str(value))
    # openpyxl takes `=1+1` for a formula and `#N/A` for an error, and so would Excel on an edit.
    cell.data_type = "s"
    cell.number_format = "@"


def _sheet_title(title: str, taken: Iterable[str]) -> str:
    """Excel's rules: short, distinct in any letter case, and without some signs."""
    stem = re.sub(r"[\\/*?:\[\]\x00-\x1f]", "-", title)[:_EXCEL_TITLE].strip("' ") or "Table"
    used = {name.lower() for name in taken}
    numbered = (f"{stem[: _EXCEL_TITLE - 4]} {number}" for number in range(2, len(used) + 2))
    return next(name for name in (stem, *numbered) if name.lower() not in used)
