import csv

import pandas as pd
import pytest
from openpyxl import load_workbook

from taktbook.core.errors import InputError
from taktbook.core.spreadsheet import as_written, write_tables

NAMES = ["=1+1", "+A1", "-A1", "@SUM(A1)", "#N/A", "<b>", "a_b & 50%", "Żółć", "007", "-", 'a,"b"']
PLAN = pd.DataFrame({"=name": NAMES, "start": range(len(NAMES)), "slack": -0.5})


def test_a_workbook_keeps_names_as_text_and_numbers_as_numbers(tmp_path):
    write_tables({"Plan": PLAN, "Gaps": pd.DataFrame({"a": [None, 1.5]})}, tmp_path / "p.XLSX")
    plan, gaps = load_workbook((tmp_path / "p.XLSX").open("rb"))
    assert [(c.value, c.data_type) for c in plan["A"]] == [(n, "s") for n in ["=name", *NAMES]]
    assert [cell.value for cell in plan[3]] == ["+A1", 1, -0.5]
    assert list(gaps.values) == [("a",), (None,), (1.5,)]


def test_a_csv_file_holds_the_first_table_and_no_formula(tmp_path):
    write_tables({"Plan": PLAN, "Other": PLAN[:1]}, tmp_path / "p.csv")
    text = (tmp_path / "p.csv").read_text(encoding="utf-8")
    assert text.startswith("\ufeff")
    rows = list(csv.reader(text[1:].splitlines()))
    assert [row[0] for row in rows[:5]] == ["'=name", "'=1+1", "'+A1", "'-A1", "'@SUM(A1)"]
    assert [as_written(row[0]) for row in rows[1:]] == NAMES
    assert rows[2][1:] == ["1", "-0.5"]


def test_what_excel_forbids_is_replaced(tmp_path):
    frame = pd.DataFrame({"name": ["a\x07b"]})
    write_tables({"a/b": frame, "A?b": frame, "x" * 40: frame}, tmp_path / "p.xlsx")
    book = load_workbook(tmp_path / "p.xlsx")
    assert book.sheetnames == ["a-b", "A-b 2", "x" * 31]
    assert book["a-b"]["A2"].value == "a\ufffdb"


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.csv or \.xlsx"):
        write_tables({"Plan": PLAN}, tmp_path / "p.xls")
