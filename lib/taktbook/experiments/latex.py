"""Tables for a plain LaTeX document with booktabs."""

import re
import unicodedata

from taktbook.core.study import NUMBER, Table, column_kind

_TEXT = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"{\ttfamily\char34}",
    "`": r"\`{}",
    # After the \\ that ends a row, these two would be read as its arguments.
    "[": "{[}",
    "*": "{*}",
    "\n": " ",
    "\r": " ",
    "\u202f": r"\,",
    "\u2009": r"\,",
}
_MATHEMATICS = {
    "×": r"\times",
    "−": "-",
    "±": r"\pm",
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "→": r"\rightarrow",
    "←": r"\leftarrow",
    "∞": r"\infty",
    "·": r"\cdot",
    "∝": r"\propto",
    "∈": r"\in",
    "′": "'",
    "µ": r"\mu",
    **{chr(ord("₀") + digit): f"_{digit}" for digit in range(10)},
    **{raised: f"^{digit}" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "  # noqa: SIM905
        "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
        strict=True,
    )
)
_OGONEK = "\u0328"
_ALIGNMENT = {"number": "r", "short": "l", "long": "p{7cm}"}
_ROWS_ON_A_PAGE = 42


def escape(text: str) -> str:
    """`text` so that pdfLaTeX prints it as written, with no package."""
    escaped = "".join(map(_escape_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"([-'])(?=\1)", r"\1{}", escaped)  # -- and '' would fuse into one glyph


def _escape_character(character: str) -> str:
    if character in _MATHEMATICS:
        return f"${_MATHEMATICS[character]}$"
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    letter, hook, rest = unicodedata.normalize("NFD", character).partition(_OGONEK)
    if hook and not rest:
        # LaTeX's default encoding lacks the hook of ą and ę.
        return rf"{{\fontencoding{{T1}}\selectfont\k{{{letter}}}}}"
    return _TEXT.get(character, character)


def to_latex(table: Table) -> str:
    """A `tabular`, to put in one's own float. A long table is several, one for each page."""
    cells = table.cells()
    rows = [_row([_cell(cell) for cell in row]) for row in cells.itertuples(index=False)]
    columns = "".join(_ALIGNMENT[column_kind(list(cells[column]))] for column in cells)
    head = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", *_head(table), r"\midrule"]
    foot = [r"\bottomrule", r"\end{tabular}"]
    pages = [rows[at : at + _ROWS_ON_A_PAGE] for at in range(0, len(rows) or 1, _ROWS_ON_A_PAGE)]
    body = "\n\n".join("\n".join(head + page + foot) for page in pages)
    return f"% {' '.join(table.caption.split())}\n{body}\n"


def _head(table: Table) -> list[str]:
    runs = table.headings()
    titles = _row([escape(title) for _, titles in runs for title in titles])
    if not any(heading for heading, _ in runs):
        return [titles]
    spans, rules, first = [], [], 1
    for heading, under in runs:
        spans.append(rf"\multicolumn{{{len(under)}}}{{c}}{{{escape(heading)}}}")
        if heading:
            rules.append(rf"\cmidrule(lr){{{first}-{first + len(under) - 1}}}")
        first += len(under)
    return [_row(spans), " ".join(rules), titles]


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(text: str) -> str:
    return escape(text.replace("-", "−") if NUMBER.fullmatch(text) else text)
