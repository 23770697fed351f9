"""What a source holds, told by its contents: a file's suffix is often wrong."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from taktbook.core.errors import InputError
from taktbook.core.tabular.excel import read_workbook
from taktbook.core.tabular.frame import read_frame
from taktbook.core.tabular.sheet import Sheet
from taktbook.core.text import decode, notice, read_bytes

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | Path | pd.DataFrame"
T = TypeVar("T")

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def load(
    source: Source, encoding: str | None, sheet: str | None, *, legacy: str | None = None
) -> str | list[Sheet]:
    """The text of a text file; the sheets of a workbook or a DataFrame."""
    if not isinstance(source, str | os.PathLike):
        return [read_frame(source)]
    path = Path(source)
    data = read_bytes(path)
    if data.startswith(_ZIP):
        return read_workbook(data, path, None if sheet is None else str(sheet))
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path}: this is an .xls or a locked workbook. Save it as plain .xlsx.")
    text = decode(data, path, encoding, legacy=legacy)
    if not text.strip():
        raise InputError(f"{path}: the file is empty.")
    return text


def interpret(sheets: Sequence[Sheet], meaning: Callable[[Sheet], T], source: object) -> T:
    """The meaning of the one sheet that has one. Smaller sheets without one are notes or covers."""
    filled = sorted((sheet for sheet in sheets if sheet.rows), key=_size, reverse=True)
    if not filled:
        raise InputError(f"{sheets[0].source if sheets else source}: the table is empty.")
    if len(filled) == 1:
        return meaning(filled[0])
    titles = ", ".join(f"'{sheet.title}'" for sheet in sheets if sheet.rows)
    choose = f"Choose one with --sheet: {titles}."
    try:
        largest = meaning(filled[0])
    except InputError as error:
        raise InputError(f"{error} The workbook has several sheets. {choose}") from None
    for other in filled[1:]:
        try:
            meaning(other)
        except InputError:
            continue
        raise InputError(f"{source}: several sheets hold an instance. {choose}")
    notice(f"{source}: read the sheet '{filled[0].title}'. To read another, add --sheet.")
    return largest


def _size(sheet: Sheet) -> int:
    return sum(len(row.cells) for row in sheet.rows)
