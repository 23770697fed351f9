"""What the controls offer for each problem."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from statistics import mean
from types import ModuleType
from typing import Any

from taktbook.cli.options import Commands
from taktbook.core.paths import DATA


@dataclass(frozen=True)
class Parameter:
    """What a sweep varies. Without a `change` of the instance, it is an option of `solve`."""

    name: str
    label: str
    span: Callable[[Any], tuple[float, float]]  # a range in which it matters to an instance
    change: Callable[[Any, Any], Any] | None = None
    whole: bool = False
    criteria: Mapping[str, str] | None = None  # details to draw in place of the objective


@dataclass(frozen=True)
class Problem:
    name: str
    title: str
    objective: str
    methods: tuple[str, ...]
    pictures: Mapping[str, str]  # the names of its functions of an instance and a solution
    size: Callable[[Any], str]
    parameter: Parameter

    @property
    def package(self) -> ModuleType:
        return import_module(f"taktbook.{self.name}")

    @property
    def commands(self) -> Commands:
        """The controls offer the options of the command line, under the same names."""
        return import_module(f"taktbook.cli.{self.name}").COMMANDS

    @property
    def samples(self) -> list[Path]:
        """The other formats of a sample hold the same data, and other CSV files hold results."""
        folder = DATA / self.name
        own = [*folder.glob("sample.csv"), *folder.glob("sample.json")]
        return own + sorted({*folder.glob("*.json"), *folder.glob("example*.csv")} - set(own))


def _rotation_times(carousel: Any) -> tuple[float, float]:
    return 0, math.ceil(mean(time for job in carousel.times for time in job) / 2)


def _feeders(cell: Any) -> tuple[float, float]:
    fewest = math.ceil(len(cell.parts) / len(cell.stations))
    return fewest, min(len(cell.parts), 2 * fewest)


def _with_feeders(cell: Any, feeders: int) -> Any:
    return cell.replace(stations=[station.replace(feeders=feeders) for station in cell.stations])


def _cycle_times(line: Any) -> tuple[float, float]:
    return max(line.operations.values()) or line.cycle_time, 2 * line.cycle_time


def _magazines(shop: Any) -> tuple[float, float]:
    """From the tools of one part to those of all parts at once."""
    tools = [[part.tools.get(group.name, 0) for part in shop.parts] for group in shop.groups]
    return max(map(max, tools)), max(map(sum, tools))


def _with_magazines(shop: Any, slots: int) -> Any:
    return shop.replace(groups=[group.replace(magazine=slots) for group in shop.groups])


CATALOGUE = (
    Problem(
        "carousel",
        "Carousel: order the jobs",
        "Makespan (time units)",
        ("best", "paper", "sa-ins", "exact", "milp"),
        {"Gantt chart": "plot", "Graph": "plot_graph"},
        lambda carousel: f"{carousel.n} jobs, {carousel.m} machines",
        Parameter("rotation_time", "Rotation time (time units)", _rotation_times),
    ),
    Problem(
        "cell",
        "Cell: assign parts to stations",
        "Qmax (time units)",
        ("best", "paper", "milp"),
        {"Loads": "plot", "Flows": "plot_flows"},
        lambda cell: f"{len(cell.stations)} stations, {len(cell.parts)} part types",
        Parameter("feeders", "Feeders at each station", _feeders, _with_feeders, whole=True),
    ),
    Problem(
        "tactical",
        "Tactical: place feeders, route products",
        "λ Pmax + (1 − λ) visits",
        ("best", "paper"),
        {"Line and loads": "plot", "Line": "plot_line", "Loads": "plot_loads"},
        lambda line: f"{len(line.stages)} stages, {len(line.products)} products",
        Parameter(
            "weight",
            "Weight λ",
            lambda _: (0, 1),
            criteria={"pmax": "Pmax (time units)", "visits": "Visits"},
        ),
    ),
    Problem(
        "line",
        "Line: balance the stations",
        "Stations",
        ("best", "paper", "milp"),
        {"Timeline": "plot", "Precedence graph": "plot_graph", "Loads": "plot_loads"},
        lambda line: f"{len(line.operations)} operations, cycle time {line.cycle_time}",
        Parameter(
            "cycle_time",
            "Cycle time (time units)",
            _cycle_times,
            lambda line, time: line.replace(cycle_time=time),
        ),
    ),
    Problem(
        "cyclic",
        "Cyclic: plan batches and cycles",
        "Cost (cost units)",
        ("best", "paper", "fixed"),
        {"Batches": "plot", "Stock": "plot_stock", "Use of the groups": "plot_use"},
        lambda shop: f"{len(shop.parts)} parts, {len(shop.periods)} periods",
        Parameter("magazine", "Slots in each magazine", _magazines, _with_magazines, whole=True),
    ),
)
