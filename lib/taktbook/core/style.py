"""One look for every figure: fit to print, and safe for colour-blind readers."""

from collections.abc import Callable
from functools import wraps
from io import BytesIO
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from taktbook.core.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW, GREY = "#CC79A7", "#56B4E9", "#F0E442", "#999999"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW, GREY)
INK = "#222222"

WIDTH = 6.4  # inches: the text width of a report
FORMATS = (".png", ".pdf", ".svg")

_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#E4E4E4",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,
    # A name such as $x$ is text. A label that is a formula passes parse_math=True.
    "text.parse_math": False,
}


def styled(function: Callable[P, T]) -> Callable[P, T]:
    """Draw in our style, and leave the user's own Matplotlib settings alone."""

    @wraps(function)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> T:
        with mpl.rc_context(_STYLE):
            return function(*args, **kwargs)

    return in_style


class _Figure(Figure):
    """Keeps its style when drawn later, and shows itself in a notebook without pyplot."""

    @styled
    def savefig(self, *args: Any, **kwargs: Any) -> None:
        super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png", dpi=120)
        return image.getvalue()


@styled
def figure(height: float = 3.0, width: float = WIDTH) -> Figure:
    """An empty figure, for several panels. Call it from a `@styled` function."""
    return _Figure(figsize=(width, height), layout="constrained")


@styled
def canvas(ax: Axes | None, height: float = 3.0, width: float = WIDTH) -> tuple[Figure, Axes]:
    """The user's axes with their figure, or new ones."""
    ax = ax or figure(height, width).add_subplot()
    return cast(Figure, ax.get_figure(root=True)), ax


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def ink_on(background: str) -> str:
    """The colour of text that can be read on `background`."""
    red, green, blue = to_rgb(background)
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 0.55 else "white"


def save(picture: Figure, path: str | Path) -> None:
    """Write PNG, PDF or SVG, with no date inside, so that equal figures are equal files."""
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"{path}: a picture's name ends in one of {', '.join(FORMATS)}.")
    undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    picture.savefig(path, dpi=200, metadata=undated.get(suffix))
