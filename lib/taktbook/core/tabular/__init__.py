"""One reader for tables, whether they come as delimited text, a workbook or a DataFrame."""

from taktbook.core.tabular.delimited import split
from taktbook.core.tabular.sheet import Row, Sheet, heading, is_nothing, is_total, is_units, text_of
from taktbook.core.tabular.source import Source, interpret, load

__all__ = [
    "Row",
    "Sheet",
    "Source",
    "heading",
    "interpret",
    "is_nothing",
    "is_total",
    "is_units",
    "load",
    "split",
    "text_of",
]
