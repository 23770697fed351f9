"""A DataFrame as a sheet."""

from itertools import chain
from numbers import Integral
from typing import Any

from taktbook.core.errors import InputError
from taktbook.core.tabular.sheet import Sheet, require_cells, rows_of

_SOURCE = "the DataFrame"


def read_frame(frame: Any) -> Sheet:
    """Labels that pandas made up are no header, and an index that it made up is no column."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"expected a path or a DataFrame, found a {type(frame).__name__}.")
    require_cells(frame.size, _SOURCE)
    if frame.columns.nlevels > 1 or frame.index.nlevels > 1:
        raise InputError(f"{_SOURCE}: has a MultiIndex. Give it one row and one column of labels.")
    indexed = frame.index.name is not None or not _counts(frame.index)
    headed = frame.columns.name is not None or list(frame.columns) != [*range(frame.shape[1])]
    labels = [None if str(label).startswith("Unnamed: ") else label for label in frame.columns]
    header = [[frame.index.name] * indexed + labels] * headed
    body = ([_plain(value) for value in row] for row in frame.itertuples(index=indexed, name=None))
    rows = list(rows_of(enumerate(chain(header, body), start=0 if headed else 1), _SOURCE))
    # The first line of a file becomes the labels even if it is a title, with gaps beside it.
    has_header = headed and all(label is not None for label in labels[1:])
    return Sheet(_SOURCE, "table", rows, has_header=has_header or None, has_names=indexed or None)


def _counts(index: Any) -> bool:
    return all(isinstance(label, Integral) for label in index)


def _plain(value: Any) -> object:
    """To pandas NaN is an empty cell, and a cell may hold a list."""
    import pandas as pd

    if pd.api.types.is_list_like(value):
        return "; ".join(map(str, value))
    return None if pd.isna(value) else value
