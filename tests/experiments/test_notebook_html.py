import nbformat
from nbformat.v4 import new_code_cell, new_notebook, new_output

from taktbook.experiments.notebook_html import to_html


def test_a_warning_is_shown_without_the_folders_of_this_machine(tmp_path):
    warning = new_output("stream", name="stderr", text="/home/me/pool.py:7: UserWarning: slow\n")
    nbformat.write(new_notebook(cells=[new_code_cell(outputs=[warning])]), tmp_path / "n.ipynb")
    assert "<pre>pool.py:7: UserWarning: slow" in to_html(tmp_path / "n.ipynb", "Title")
