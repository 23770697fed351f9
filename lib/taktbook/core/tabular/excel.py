"""The sheets of an Excel workbook."""

import warnings
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from taktbook.core.errors import InputError, unknown
from taktbook.core.tabular.sheet import Sheet, require_cells, rows_of
from taktbook.core.text import name_of

MOST_UNPACKED_BYTES = 200_000_000
MOST_PARTS = 1_000


def read_workbook(data: bytes, path: str | Path, title: str | None) -> list[Sheet]:
    """The sheet called `title`, or all the visible ones."""
    try:
        _require_modest_archive(data, path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not concern us
            return _sheets(data, path, title)
    except InputError:
        raise
    except Exception:
        # A damaged archive fails anywhere in zlib, the XML parser or openpyxl, in their own ways.
        raise InputError(f"{path}: this is not an .xlsx workbook, or it is damaged.") from None


def _require_modest_archive(data: bytes, path: str | Path) -> None:
    """`zipfile` inflates no more than a part declares, so the declared sizes can be trusted."""
    parts = ZipFile(BytesIO(data)).infolist()
    if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
        limit = f"{MOST_UNPACKED_BYTES // 10**6} MB in {MOST_PARTS:,} parts"
        raise InputError(f"{path}: unpacked, the workbook is beyond the limit of {limit}.")
    if any(part.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for part in parts):
        raise InputError(f"{path}: this archive is not packed as a workbook is.")
    if any(part.filename == "content.xml" for part in parts):
        raise InputError(f"{path}: this is an OpenDocument file. Save it as .xlsx or .csv.")


def _sheets(data: bytes, path: str | Path, title: str | None) -> list[Sheet]:
    from openpyxl import load_workbook

    values, formulas = (
        load_workbook(BytesIO(data), read_only=True, data_only=computed, keep_links=False)
        for computed in (True, False)
    )
    titles = [sheet.title for sheet in values.worksheets]
    if title is None:
        chosen = [name for name in titles if values[name].sheet_state == "visible"]
    elif not (chosen := [name for name in titles if name.strip().lower() == title.strip().lower()]):
        raise InputError(f"{path}: {unknown('sheet', title, titles)}")
    sheets, cells = [], 0
    for name in chosen:
        source = f"{path}, sheet '{name}'" if len(titles) > 1 else str(path)
        rows = list(rows_of(enumerate(_values(values[name], formulas[name]), start=1), source))
        cells += sum(len(row.cells) for row in rows)
        require_cells(cells, str(path))
        sheets.append(Sheet(source, name_of(path), rows, title=name))
    return sheets


def _values(computed: Any, written: Any) -> Iterator[list[object]]:
    """A formula that no spreadsheet has computed yet stands as its text, not as an empty cell."""
    for sheet in (computed, written):
        sheet.reset_dimensions()  # some programs declare the wrong ones
    for results, formulas in zip(computed.rows, written.values, strict=True):
        yield [
            formula if result.value is None and result.data_type == "n" else result.value
            for result, formula in zip(results, formulas, strict=True)
        ]
