"""The cells of a table, with their places, before anyone knows what they mean."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real

from taktbook.core.errors import InputError
from taktbook.core.numerals import Cell, Numerals

MOST_CELLS = 3_000_000
MOST_ROWS = 1_048_576  # as in Excel
MOST_COLUMNS = 16_384

_DASHES = frozenset(["-", "--", "–", "—", "−"])
_INVISIBLE = str.maketrans("\xa0\t\n", "   ", "\u200b\r")
_UNIT = re.compile(r"[(\[]?(s|secs?|seconds|sek|mins?|minutes|h|hours|godz|units?)\.?[)\]]?")
_UNITS = {"seconds": "s|secs?|seconds|sek", "minutes": "mins?|minutes", "hours": "h|hours|godz"}
_TOTAL = re.compile(
    r"(grand |sub ?)?(totals?|sums?|summe|gesamt|suma|razem|ogolem|lacznie|σ|average|avg|mean"
    r"|srednia|max|maximum|minimum)( (times?|work|load|czas|czasu|czasow))?( per \w+)?"
)


@dataclass(frozen=True)
class Row:
    number: int
    cells: dict[int, Cell]  # those that hold something, by column from 0
    width: int | None = None  # in a text file: how many cells are written, empty ones included

    @property
    def first(self) -> Cell:
        return next(iter(self.cells.values()))


@dataclass(frozen=True)
class Sheet:
    source: str  # what messages call it
    name: str  # what its instance is called
    rows: Sequence[Row]  # without the empty ones
    separator: str | None = None  # of a text file
    title: str | None = None  # of a worksheet
    has_header: bool | None = None  # known of a DataFrame only, as is the next
    has_names: bool | None = None

    def place(self, row: int, column: int | None = None) -> str:
        where = f"row {row}" if row else "header"
        return f"{self.source}, {where}" + ("" if column is None else f", column {letter(column)}")

    def numerals(self, cells: Iterable[Cell], decimal: str | None) -> Numerals:
        # Spreadsheets separate by semicolons where the comma is the decimal mark.
        return Numerals(cells, decimal, usual="," if self.separator == ";" else ".")


def rows_of(
    numbered: Iterable[tuple[int, Sequence[object]]], source: str, *, ragged: bool = False
) -> Iterator[Row]:
    """The rows that hold something, for as long as the table is within the limits."""
    seen = 0
    for number, values in numbered:
        seen += len(values)
        require_cells(seen, source)
        if number > MOST_ROWS or len(values) > MOST_COLUMNS:
            limit = f"{MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns"
            raise InputError(f"{source}: the table is beyond the limit of {limit}.")
        cells = {i: cell for i, value in enumerate(values) if (cell := _cell(value)) != ""}
        if cells:
            yield Row(number, cells, len(values) if ragged else None)


def require_cells(count: int, source: str) -> None:
    if count > MOST_CELLS:
        raise InputError(f"{source}: the table is beyond the limit of {MOST_CELLS:,} cells.")


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(str(value))
    return str(value).translate(_INVISIBLE).strip()


def letter(column: int) -> str:
    """A, B, ..., Z, AA, as in a spreadsheet."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def text_of(cell: Cell) -> str:
    """A cell as a name. Spreadsheets and pandas turn the name 7 into 7.0."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def heading(cell: Cell) -> str:
    """The words of a heading, without letter case, accents, punctuation or a unit in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text_of(cell)[:200]).casefold()
    plain = unicodedata.normalize("NFKD", re.sub(r"[(\[].*", "", text).replace("ł", "l"))
    letters = "".join(sign for sign in plain if not unicodedata.combining(sign))
    return " ".join(re.findall(r"[^\W_]+|#", letters))


def is_nothing(cell: Cell) -> bool:
    return cell in _DASHES


def is_units(row: Row) -> bool:
    """Whether it is a second line of the header, such as `[s]` under each time."""
    said = [text_of(cell).lower() for cell in row.cells.values() if not is_nothing(cell)]
    return bool(said) and all(map(_UNIT.fullmatch, said))


def require_one_unit(headings: Iterable[tuple[str, Cell]]) -> None:
    """Refuse `Drill [s]` beside `Tap [min]`. Each heading comes after its place."""
    first: dict[str, Cell] = {}
    for place, cell in headings:
        for unit, form in _UNITS.items():
            if re.search(rf"[(\[]({form})\.?[)\]]", text_of(cell)):
                first.setdefault(unit, cell)
        if len(first) > 1:
            both = " and ".join(f"'{said}' is in {unit}" for unit, said in first.items())
            raise InputError(f"{place}: {both}. Give all times in one unit.")


def is_total(label: Cell) -> bool:
    return bool(_TOTAL.fullmatch(heading(label)))
