"""Where a table of times has its names: in a header, in a column, in both or in neither."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from taktbook.core.errors import InputError
from taktbook.core.numerals import Cell, is_numeral, is_whole
from taktbook.core.tabular import Row, Sheet, heading, is_nothing, is_total, text_of
from taktbook.core.text import notice

_JOB = "j|jobs?|tasks?|orders?|products?|parts?|items?|zadani[ea]|zleceni[ea]|wyrob|produkt|detal"
_MACHINE = "m|machines?|stations?|maszyn[ay]|stanowisk[oa]|stacj[ae]"
_NUMBER = "#|no|nr|numbers?|numer|id|index|code|kod|lp|l p|names?|nazwa"
_NEITHER = re.compile("qty|quantity|demand|due( date)?|deadline|priority|ilosc|termin|priorytet")


class Label(NamedTuple):
    place: str
    name: str  # empty where there is none


def kind_of(corner: Cell) -> str | None:
    """What a heading such as "Job no." or "Machine / job" says that its column lists."""
    for kind, words, other in (("jobs", _JOB, _MACHINE), ("machines", _MACHINE, _JOB)):
        form = rf"(({_NUMBER}) )?({words})( ({_NUMBER}|{other}))?"
        if re.fullmatch(form, heading(corner)):
            return kind
    return None


def _heads_names(cell: Cell) -> bool:
    # A machine may well be called J or M.
    word = heading(cell)
    return bool(re.fullmatch(_NUMBER, word) or (len(word) > 1 and kind_of(cell)))


def same_series(first: str, second: str) -> bool:
    """Whether two names run on, as J1 and J2 do, or A and B."""
    stems = [name.rstrip("0123456789") for name in (first, second)]
    return bool(first and second) and (stems[0] == stems[1] or len(first) == len(second) == 1)


def find_header(sheet: Sheet, given: bool | None) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it. A title is in neither."""
    rows = list(sheet.rows)
    given = sheet.has_header if given is None else given
    if sheet.has_header and given:
        return rows[0], rows[1:]
    widest = max(len(row.cells) for row in rows)
    # A header has a word for every column, or for all but that of the names.
    wide = [i for i, row in enumerate(rows) if len(row.cells) >= max(widest - 1, min(widest, 2))]
    worded = [i for i, row in enumerate(rows) if _is_header(row)]
    full = next((i for i in wide if len(rows[i].cells) == widest and i not in worded), len(rows))
    above = [i for i in worded if i < full and (len(rows[i].cells) > 1 or widest == 1)]
    if above and given is not False:
        at = max(above, key=lambda i: (len(rows[i].cells), i if widest == 1 else -i))
        if all(len(row.cells) < len(rows[at].cells) or _is_header(row) for row in rows[:at]):
            return rows[at], rows[at + 1 :]
    start = next((i for i, row in enumerate(rows) if not _is_title(row)), len(rows))
    rows = rows[start:]
    if rows and (given or (given is None and _numbers_the_columns(sheet, rows))):
        return rows[0], rows[1:]
    return None, rows


def _is_title(row: Row) -> bool:
    return len(row.cells) == 1 and _is_header(row)


def _is_header(row: Row) -> bool:
    """Words alone, or anything beside a heading such as "Job"."""
    first, *others = cells = list(row.cells.values())
    if _heads_names(first) and len(others) > 1:
        return True
    return not any(is_numeral(cell) or is_nothing(cell) for cell in cells)


def _numbers_the_columns(sheet: Sheet, rows: Sequence[Row]) -> bool:
    """Whether the first row is a header of machine numbers."""
    first, *body = rows
    if not body:
        return False
    corner = min(column for row in rows for column in row.cells)
    below = [row.cells.get(corner, "") for row in body]
    if corner not in first.cells and not any(map(is_numeral, below)):
        return True
    if _heads_names(first.cells.get(corner, "")):
        return True
    numbers = _whole_numbers(list(first.cells.values()))
    cornered = corner not in first.cells and len(numbers) > 1
    counts = numbers and numbers == list(range(min(numbers[0], 1), numbers[-1] + 1))
    if counts and (cornered or len(numbers) + (numbers[0] == 0) > 3):
        raise InputError(
            f"{sheet.place(first.number)}: these may be the numbers of the columns, or times. "
            "Add --header or --no-header."
        )
    return False


def find_labels(
    sheet: Sheet, header: Row | None, body: Sequence[Row], given: bool | None
) -> tuple[int | None, list[int]]:
    """The column that names the rows, if there is one, and the columns of times."""
    headings = header.cells if header else {}
    filled: dict[int, list[Cell]] = {column: [] for column in headings}
    for row in body:
        for column, cell in row.cells.items():
            filled.setdefault(column, []).extend([] if is_nothing(cell) else [cell])
    columns = sorted(filled)
    given = sheet.has_names if given is None else given
    labels = [c for c in columns if c in headings and _heads_names(headings[c])]
    if given is False:
        labels = []
    elif given or (not labels and _first_holds_names(sheet, headings, filled, len(body))):
        labels = sorted({columns[0], *labels})
    worded = [c for c in columns if header and filled[c] and all(map(_is_word, filled[c]))]
    # Of a running number and a name, the name says more.
    names = min(labels, key=lambda column: all(map(is_numeral, filled[column])), default=None)

    times = []
    for column in (c for c in columns if c not in labels):
        place = sheet.place((header or body[0]).number, column)
        title = headings.get(column, "")
        if is_total(title):
            notice(f"{place}: left out '{title}', as a column of totals.")
        elif column in worded:
            notice(f"{place}: left out '{title}', a column of words.")
        elif _NEITHER.fullmatch(heading(title)):
            raise InputError(f"{place}: '{title}' is no machine. Remove the column, or rename it.")
        else:
            times.append(column)
    if not times:
        raise InputError(f"{sheet.source}: there is no column of times.")
    return names, times


def _is_word(cell: Cell) -> bool:
    """Not a number, nor an attempt at one such as `12 s`, `=B2` or `#N/A`."""
    return not is_numeral(cell) and text_of(cell)[0].isalpha()


def _first_holds_names(
    sheet: Sheet, headings: dict[int, Cell], filled: dict[int, list[Cell]], rows: int
) -> bool:
    first, *others = sorted(filled)
    cells = filled[first]
    words = [cell for cell in cells if not is_numeral(cell)]
    if not cells or not others:
        return False
    if len(words) == len(cells) or (headings and first not in headings):
        return True
    if headings and same_series(text_of(headings[first]), text_of(headings.get(others[0], ""))):
        return False
    if words:
        doubt = f"holds numbers, and also '{words[0]:.40}'"
    elif len(cells) >= rows - 1 and _is_numbering(_whole_numbers(cells)):
        doubt = f"counts {', '.join(map(text_of, cells[:3]))}, as job numbers do"
    else:
        return False
    raise InputError(
        f"{sheet.source}: the first column {doubt}. Add --names if it names the rows, or "
        "--no-names if it holds times."
    )


def _whole_numbers(cells: Sequence[Cell]) -> list[int]:
    texts = [text_of(cell) for cell in cells]
    return [int(text) for text in texts] if all(map(is_whole, texts)) else []


def _is_numbering(numbers: Sequence[int]) -> bool:
    """1, 2; or 7, 8, 9; or 10, 20, 30; or 1 to 5 in any order: chance seldom makes such times."""
    steps = {after - before for before, after in pairwise(numbers)}
    if len(numbers) == 2:
        return list(numbers) == [1, 2]
    in_steps = steps == {1} or (steps == {10} and numbers[0] % 10 == 0)
    return in_steps or (len(numbers) > 4 and sorted(numbers) == [*range(1, len(numbers) + 1)])
