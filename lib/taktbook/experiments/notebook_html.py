"""An executed notebook as a page that needs no network: its mathematics becomes MathML."""

import re
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments.formatters import HtmlFormatter

from taktbook.experiments.pages import render

# A warning starts with its file's path, which says nothing to a reader on another machine.
_FOLDER_OF_A_WARNING = re.compile(r"^.*[/\\](?=\w+\.py:\d+: \w*Warning)", re.MULTILINE)


def to_html(executed: Path, title: str) -> str:
    notebook = nbformat.read(executed, as_version=4)
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if output.output_type == "stream":
                output.text = _FOLDER_OF_A_WARNING.sub("", output.text)
    exporter = _Exporter(
        template_name="basic", exclude_input_prompt=True, exclude_output_prompt=True
    )
    body, _ = exporter.from_notebook_node(notebook)
    highlighting = HtmlFormatter().get_style_defs(".highlight")
    return render("notebook.html", title=title, body=body, highlighting=highlighting)


def mathml(latex: str, display: str) -> str:
    # The converter lays out `aligned` only under its other name.
    return convert(re.sub(r"\{aligned\}", "{align*}", latex), display=display)


class _Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return f'<span class="formula">{mathml(body, "block")}</span>'

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")


class _Exporter(HTMLExporter):
    def markdown2html(self, source: str) -> Any:
        renderer = _Renderer(escape=False, exclude_anchor_links=True)
        return MarkdownWithMath(renderer=renderer).render(source)
