"""A picture above its tables, and the means to save either."""

from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

import ipywidgets as widgets
import pandas as pd
from matplotlib.figure import Figure

from taktbook.core import spreadsheet, style
from taktbook.core.errors import InputError, writing_to
from taktbook.explore.controls import Status, as_written, button, labelled, row, show

_DPI, _PIXELS_PER_INCH = 200, 115  # sharp on a dense screen, and of a size with the text


class Exhibit(widgets.VBox):
    def __init__(self, file: str) -> None:
        self.figure: Figure | None = None
        self.tables: Mapping[str, pd.DataFrame] = {}
        self._written: set[Path] = set()
        self.image = widgets.Image(format="png", layout={"max_width": "100%"})
        self.text = widgets.HTML(layout={"overflow": "auto"})
        self.text.add_class("jp-RenderedHTMLCommon")
        self.file = labelled(widgets.Text, "Save as", "36ch", value=file)
        self.status = Status()
        kinds = widgets.Label("The picture: .png, .pdf or .svg. The tables: .xlsx or .csv.")
        saving = row(self.file, button("Save", self.save), kinds)
        super().__init__([self.image, self.text, saving, self.status])
        self.clear()

    def clear(self) -> None:
        self.present(None, "", {})

    def present(
        self, figure: Figure | None, markup: str, tables: Mapping[str, pd.DataFrame]
    ) -> None:
        self.figure, self.tables = figure, tables
        if figure:
            image = BytesIO()
            figure.savefig(image, format="png", dpi=_DPI)
            self.image.value = image.getvalue()
            self.image.layout.width = f"{figure.get_figwidth() * _PIXELS_PER_INCH:.0f}px"
        self.text.value = markup and as_written(markup)
        self.status.say()
        show(self.image, figure is not None)
        show(self, bool(markup))

    def save(self) -> None:
        with self.status.during("Saving…") as remarks:
            path = Path(self.file.value.strip()).expanduser().resolve()
            if path.exists() and path not in self._written:
                raise InputError(f"{path} exists already. Choose another name.")
            with writing_to(path):
                if path.suffix.lower() in spreadsheet.SUFFIXES:
                    spreadsheet.write_tables(self.tables, path)
                elif self.figure:
                    style.save(self.figure, path)
                else:
                    raise InputError("there is no picture to save.")
            self._written.add(path)
            remarks.append(f"Saved {path}.")
