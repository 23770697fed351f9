import shutil
import subprocess
import unicodedata

import pandas as pd
import pytest

from taktbook.core.study import Table
from taktbook.experiments.latex import to_latex
from tests.commands import ROOT

needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="needs pdflatex and pdftotext",
)


def typeset(folder, tables):
    """The text of a plain document that holds `tables`."""
    body = "\n\\clearpage\n".join(tables)
    document = (
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    (folder / "all.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    assert done.returncode == 0, (folder / "all.log").read_text(errors="replace")[-1500:]
    return subprocess.check_output(["pdftotext", "all.pdf", "-"], cwd=folder, text=True)


def test_headings_span_their_columns_and_numbers_stand_right():
    frame = pd.DataFrame({"group": ["a"], "Ours: mean": [-1.25], "Ours: runs": [3]})
    assert to_latex(Table("t", "A caption.", frame, digits=2)).splitlines() == [
        "% A caption.",
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"\multicolumn{1}{c}{} & \multicolumn{2}{c}{Ours} \\",
        r"\cmidrule(lr){2-3}",
        r"group & mean & runs \\",
        r"\midrule",
        r"a & $-$1.25 & 3 \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


@needs_latex
def test_names_come_out_as_written(tmp_path):
    names = ["=1+1", "<b>", "a&b 50%", "$x$", "[1]", "*", "{#}", "a--b", "\\relax", "α ≤ 2"]
    frame = pd.DataFrame({"name": [*names, "a_b", "zażółć gęślą jaźń"]})
    text = unicodedata.normalize("NFC", typeset(tmp_path, [to_latex(Table("t", "", frame))]))
    assert [name for name in names if name.replace(" ", "") not in text.replace(" ", "")] == []


@needs_latex
def test_every_committed_table_compiles(tmp_path):
    files = [
        *ROOT.glob("results/full/*/tables/*.tex"),
        *ROOT.glob("results/benchmarks/*/tables/*.tex"),
    ]
    if not files:
        pytest.skip("this copy has no results")
    text = typeset(tmp_path, [file.read_text(encoding="utf-8") for file in files])
    assert text.count("\f") >= len(files)
