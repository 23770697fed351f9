"""Pictures: the stations' loads, the cell with its flows, and the trace of a search."""

from textwrap import shorten, wrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from taktbook.cell.evaluate import flows, station_loads
from taktbook.cell.instance import Instance
from taktbook.cell.solution import Solution
from taktbook.core.errors import InputError
from taktbook.core.result import Result, meets
from taktbook.core.style import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, canvas, styled

_MOST_STATIONS_WITH_PARTS = 12
_MARKS = {
    "aspiration": ("*", GREEN),
    "long-term memory": ("v", RED),
    "branch and bound": ("D", GREEN),
}


@styled
def plot(instance: Instance, solution: Solution, ax: Axes | None = None) -> Figure:
    """Each station's load, split into assembly and transport."""
    loads = station_loads(instance, solution)
    picture, ax = canvas(ax, height=1.3 + len(loads) * (0.28 if len(loads) < 20 else 0.17))
    rows = range(len(loads))
    assembly, transport = zip(*loads.values(), strict=True)
    totals = [load.total for load in loads.values()]
    ax.barh(rows, assembly, color=BLUE, label="assembly")
    ax.barh(rows, transport, left=assembly, color=ORANGE, label="transport")
    ax.axvline(max(totals), color=INK, linestyle="--", linewidth=1, label="Qmax")
    for row, total in zip(rows, totals, strict=True):
        at = (max(totals), row)
        ax.annotate(f"{total:.8g}", at, (4, 0), textcoords="offset points", va="center")
    ax.set_yticks(rows, [_short(name, 24) for name in loads])
    ax.set(xlim=(0, 1.14 * max(totals) or 1), ylim=(len(loads) - 0.4, -0.6))
    ax.set(xlabel="Load (time units)", ylabel="Station")
    ax.legend(ncols=3, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1)
    return picture


@styled
def plot_flows(instance: Instance, solution: Solution, ax: Axes | None = None) -> Figure:
    """The stations on a circle with their parts. An arrow's width shows its units."""
    loads, units = station_loads(instance, solution), flows(instance, solution)
    count = len(loads)
    picture, ax = canvas(ax, height=4.2 if count <= 6 else 6.0)
    angles = np.pi / 2 - 2 * np.pi * np.arange(count) / count
    places = {name: (np.cos(a), np.sin(a)) for name, a in zip(loads, angles, strict=True)}
    qmax = max(load.total for load in loads.values())
    discs = {}
    for name, (x, y) in places.items():
        colour = ORANGE if meets(qmax, loads[name].total) else SKY
        discs[name] = Circle((x, y), min(0.1, 1.5 / count), color=colour, zorder=3)
        ax.add_patch(discs[name])
        _label_station(ax, name, solution.parts_at(name), (x, y), count)
    most = max(units.values(), default=1)
    for (source, target), amount in units.items():
        arrow = FancyArrowPatch(
            places[source],
            places[target],
            patchA=discs[source],
            patchB=discs[target],
            arrowstyle="-|>",
            connectionstyle="arc3,rad=0.12",
            mutation_scale=11,
            linewidth=_width(amount, most),
            color=BLUE,
            alpha=0.8,
            joinstyle="miter",
            shrinkB=4,
        )
        ax.add_patch(arrow)
    keys = [Line2D([], [], marker="o", linestyle="", color=ORANGE, label="bottleneck")]
    for amount in sorted({min(units.values()), most} if units else ()):
        width = _width(amount, most)
        keys.append(Line2D([], [], color=BLUE, linewidth=width, label=f"{amount:.6g} units"))
    ax.legend(handles=keys, ncols=3, loc="upper center", bbox_to_anchor=(0.5, 0))
    ax.set(xlim=(-2.1, 2.1), ylim=(-1.55, 1.55), aspect="equal")
    ax.set_axis_off()
    return picture


@styled
def plot_trace(result: Result[Solution], ax: Axes | None = None) -> Figure:
    """Qmax along a run of `paper` or `best`."""
    if not result.trace:
        raise InputError(f"this result of '{result.method}' has no trace to draw.")
    picture, ax = canvas(ax)
    ax.plot([step.current for step in result.trace], color=GREY, linewidth=0.8, label="current")
    records = [step.best for step in result.trace]
    ax.plot(records, color=BLUE, drawstyle="steps-post", label="best so far")
    for event, (marker, colour) in _MARKS.items():
        if at := [number for number, step in enumerate(result.trace) if step.event == event]:
            heights = [result.trace[number].current for number in at]
            ax.plot(at, heights, marker, color=colour, markersize=5, label=event)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="Iteration" if result.method == "paper" else "Round", ylabel="Qmax (time units)")
    ax.legend(ncols=4, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1)
    return picture


def _label_station(
    ax: Axes, name: str, parts: list[str], place: tuple[float, float], stations: int
) -> None:
    x, y = place
    if stations > _MOST_STATIONS_WITH_PARTS:
        angle = np.degrees(np.arctan2(y, x)) + (180 if x < 0 else 0)
        ax.text(
            1.12 * x,
            1.12 * y,
            _short(name, 12),
            ha="right" if x < 0 else "left",
            va="center",
            rotation=angle,
            rotation_mode="anchor",
            fontsize=7,
        )
        return
    listed = wrap(shorten(", ".join(parts), 60, placeholder=" …"), 24)
    ax.text(
        1.16 * x,
        1.16 * y,
        "\n".join([_short(name, 24) + ":" * bool(parts), *listed]),
        ha="center" if abs(x) < 0.1 else "left" if x > 0 else "right",
        va="center" if abs(y) < 0.7 else "bottom" if y > 0 else "top",
        fontsize=8,
    )


def _width(amount: float, most: float) -> float:
    return 0.3 + 3.2 * amount / most


def _short(name: str, length: int) -> str:
    return name if len(name) <= length else name[: length - 1] + "…"
