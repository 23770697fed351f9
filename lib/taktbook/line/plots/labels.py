"""Names cut to the room that they have, and the colours of stations."""

from textwrap import wrap

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from taktbook.core.style import colour
from taktbook.line.evaluate import Slot

FONT_SIZE = 7
_SHORTEST_CUT = 4  # characters; fewer would not tell names apart


def station_colours(slots: dict[str, Slot]) -> dict[str, str]:
    """Each operation's colour. The staffed stations take the palette's colours in turn."""
    stations = sorted({slot.station for slot in slots.values()})
    fill = {station: colour(rank) for rank, station in enumerate(stations)}
    return {name: fill[slot.station] for name, slot in slots.items()}


def size_in_points(ax: Axes) -> tuple[float, float]:
    """Width and height before the layout, which seldom leaves less."""
    box = ax.get_window_extent()
    return box.width * 72 / ax.figure.dpi, box.height * 72 / ax.figure.dpi


def text_width(text: str) -> float:
    """In points."""
    font = FontProperties(size=FONT_SIZE)
    widths = (text_to_path.get_text_width_height_descent(t, font, False) for t in text.split("\n"))
    return max(width for width, _, _ in widths)


def fitted(name: str, room: float, lines: int = 1) -> str:
    """`name` on up to `lines` lines of `room` points, cut short if need be, or left out."""
    name = " ".join(name.split())
    if text_width(name) <= room:
        return name
    for letters in range(min(len(name), int(room / 2)), _SHORTEST_CUT - 1, -1):
        rows = wrap(name, letters, break_long_words=False)
        if len(rows) <= lines and text_width("\n".join(rows)) <= room:
            return "\n".join(rows)
    cuts = (f"{name[:end].rstrip()}…" for end in range(int(room / 2), _SHORTEST_CUT - 1, -1))
    return next((cut for cut in cuts if text_width(cut) <= room), "")
