"""The cost (1) and every constraint, in plain Python."""

from collections.abc import Iterator, Mapping
from math import fsum
from typing import NamedTuple

from taktbook.core.errors import Violation, unknown
from taktbook.cyclic.instance import Instance
from taktbook.cyclic.solution import Campaign, Solution

# Both are relative. Fractions of a cycle reach us rounded, and whole cycles do not.
_TOLERANCE = 1e-6
_NOISE = 1e-11


class Late(NamedTuple):
    """`units` of `part` are due and not made at the end of `period`."""

    part: str
    period: int
    units: float


def evaluate(instance: Instance, solution: Solution, *, whole_cycles: bool = False) -> float:
    """The cost of machine time, of the parts made and of their stock, or a `Violation`."""
    if late := lateness(instance, solution, whole_cycles=whole_cycles):
        raise Violation(
            *(f"'{part}' is {units:.6g} short at the end of period {t}." for part, t, units in late)
        )
    made, stock = production(instance, solution), stocks(instance, solution)
    return float(
        instance.time_cost * fsum(busy_times(instance, solution))
        + fsum(part.unit_cost * fsum(made[part.name]) for part in instance.parts)
        + fsum(p.holding_cost * max(0, level) for p in instance.parts for level in stock[p.name])
    )


def lateness(instance: Instance, solution: Solution, *, whole_cycles: bool = False) -> list[Late]:
    """What the plan delivers late. Any other fault is a `Violation`."""
    tolerance = _NOISE if whole_cycles else _TOLERANCE
    faults = [
        f"plan, item {number}: {fault}"
        for number, campaign in enumerate(solution.plan, start=1)
        for fault in _faults(instance, campaign, whole_cycles)
    ]
    if faults := faults or list(_overruns(instance, solution, tolerance)):
        raise Violation(*faults)
    stock = stocks(instance, solution)
    return [
        Late(part.name, period, -level)
        for part in instance.parts
        for period, level in enumerate(stock[part.name], start=1)
        if level < 0 and -level > tolerance * fsum(part.demand[:period])
    ]


def group_times(instance: Instance, batch: Mapping[str, float]) -> dict[str, float]:
    """Each group's work in one cycle, divided by its machines."""
    parts = [part for part in instance.parts if part.name in batch]
    return {
        group.name: fsum(part.times.get(group.name, 0) * batch[part.name] for part in parts)
        / group.machines
        for group in instance.groups
    }


def cycle_time(instance: Instance, batch: Mapping[str, float]) -> float:
    """(6): a cycle lasts as long as its busiest group needs."""
    return max(group_times(instance, batch).values())


def busy_times(instance: Instance, solution: Solution) -> list[float]:
    """The time that the cycles of each period take."""
    busy = [0.0] * len(instance.periods)
    for campaign in solution.plan:
        busy[campaign.period - 1] += campaign.cycles * cycle_time(instance, campaign.batch)
    return busy


def production(instance: Instance, solution: Solution) -> dict[str, list[float]]:
    """The units of each part that are made in each period."""
    made = {part.name: [0.0] * len(instance.periods) for part in instance.parts}
    for campaign in solution.plan:
        for name, count in campaign.batch.items():
            made[name][campaign.period - 1] += count * campaign.cycles
    return made


def stocks(instance: Instance, solution: Solution) -> dict[str, list[float]]:
    """(2): each part's stock at the end of each period. A backlog is negative."""
    made = production(instance, solution)
    levels: dict[str, list[float]] = {part.name: [] for part in instance.parts}
    for part in instance.parts:
        supplied, due = float(part.stock), 0.0
        for units, demand in zip(made[part.name], part.demand, strict=True):
            supplied, due = supplied + units, due + demand
            levels[part.name].append(supplied - due if abs(supplied - due) > _NOISE * due else 0.0)
    return levels


def _faults(instance: Instance, campaign: Campaign, whole_cycles: bool) -> Iterator[str]:
    if not 1 <= campaign.period <= len(instance.periods):
        yield f"there is no period {campaign.period}: they run from 1 to {len(instance.periods)}."
    if campaign.cycles < 0:
        yield f"the number of cycles, {campaign.cycles}, is negative."
    elif whole_cycles and campaign.cycles % 1:
        yield f"{campaign.cycles} is not a whole number of cycles."
    parts = {part.name: part for part in instance.parts}
    for name, count in campaign.batch.items():
        if name not in parts:
            yield unknown("part", name, parts)
        if count < 0 or count % 1:
            yield f"the batch has {count} of '{name}', which is not a whole number of parts."
    if (size := sum(campaign.batch.values())) > instance.max_batch:
        yield f"the batch has {size} parts, and max_batch is {instance.max_batch}."
    present = [parts[name] for name, count in campaign.batch.items() if count and name in parts]
    for group in instance.groups:
        if (tools := sum(part.tools.get(group.name, 0) for part in present)) > group.magazine:
            yield (
                f"the batch needs {tools} tools in group '{group.name}', "
                f"whose magazine holds {group.magazine}."
            )


def _overruns(instance: Instance, solution: Solution, tolerance: float) -> Iterator[str]:
    """(3): the cycles of a period fit into it."""
    for t, busy in enumerate(busy_times(instance, solution)):
        if busy > (length := instance.periods[t]) * (1 + tolerance):
            yield f"the cycles of period {t + 1} take {busy:.10g}, and it lasts {length}."
