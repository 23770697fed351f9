"""Ruling out configurations by the transport that they cause."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from taktbook.cell.arrays import NONE, Cell, Floats, Ints
from taktbook.cell.configurations import Node, count_bits, sum_over
from taktbook.core.jit import kernel


@kernel
def drop_overloaded(cell: Cell, node: Node, station: int, target: float) -> float:
    """Keep the configurations whose least possible load is within `target`; return the least.

    Each trip goes to the nearest station that may take the next part, and a product whose sequence
    is open takes the one that is cheapest here. At a leaf this is the true load.
    """
    parts, pool, after = len(cell.work), node.pool, cell.after
    nearest, units = np.empty(parts), np.empty(parts)
    for part in range(parts):
        nearest[part] = _distance(cell, station, node.domain[part])
    circles, steps = _circles(cell, node, station)
    kept, least = node.begin[station], np.inf
    for index in range(node.begin[station], node.end[station]):
        held = pool[index]
        load = sum_over(held, cell.work)
        for product in range(len(cell.demand)):
            first, last = node.sequence[product], node.sequence[product] + 1
            if first == NONE:
                first, last = cell.first[product], cell.first[product + 1]
            cheapest = np.inf
            for sequence in range(first, last):
                trips, rest = 0.0, held
                while rest:
                    following = after[sequence, trailing_zeros(rest)]
                    leaves = (following != NONE) & ((held >> (following & 63)) & 1 == 0)
                    trips += nearest[following] if leaves else 0.0
                    rest &= rest - 1
                cheapest = min(cheapest, trips)
            load += cell.demand[product] * cheapest
            if load > target:
                break
        if load <= target and len(steps):
            successors = _outflow(cell, node.sequence, held, units) & ~held
            load += _crowding(successors, units, circles, steps)
        if load <= target:
            pool[kept], kept, least = held, kept + 1, min(least, load)
    node.end[station] = kept
    return least


@kernel
def drop_distant(cell: Cell, node: Node, station: int, slack: float) -> bool:
    """Drop the other stations' configurations that would overload `station`. False if all go.

    The parts that it is sure to hold send units to parts that it cannot hold. A configuration
    elsewhere settles which of those are there, and may add no more than `slack` to the trips.
    """
    parts, pool = len(cell.work), node.pool
    required = allowed = 0
    for part in range(parts):
        required |= (node.domain[part] == 1 << station) << part
        allowed |= (node.domain[part] >> station & 1) << part
    units, detour = np.empty(parts), np.empty(parts)
    successors = _outflow(cell, node.sequence, required, units) & ~allowed
    for other in range(len(node.begin)):
        # `without` is the detour if `other` takes none of them; detour[part] corrects it.
        without, worst, open_parts = 0.0, 0.0, 0
        for part in range(parts):
            domain = node.domain[part]
            if (successors >> part) & (domain >> other) & 1 and domain != 1 << other:
                there = cell.transport[station, other]
                elsewhere = _distance(cell, station, domain ^ 1 << other)
                without += units[part] * max(0.0, elsewhere - there)
                detour[part] = units[part] * (there - elsewhere)
                worst += abs(detour[part])
                open_parts |= 1 << part
        if worst > slack:
            kept = node.begin[other]
            for index in range(node.begin[other], node.end[other]):
                pool[kept] = pool[index]
                kept += without + sum_over(pool[index] & open_parts, detour) <= slack
            node.end[other] = kept
            if kept == node.begin[other]:
                return False
    return True


@kernel(forceinline=True)
def _distance(cell: Cell, station: int, domain: int) -> float:
    """The time to the nearest other station in `domain`."""
    nearest, others = np.inf, domain & ~(1 << station)
    while others:
        nearest = min(nearest, cell.transport[station, trailing_zeros(others)])
        others &= others - 1
    return nearest


@kernel(forceinline=True)
def _outflow(cell: Cell, sequences: Ints, held: int, units: Floats) -> int:
    """The parts that follow one of `held` in the chosen sequences; `units` gets their traffic."""
    successors = 0
    for product in range(len(sequences)):
        rest = held if sequences[product] != NONE else 0
        while rest:
            part = cell.after[sequences[product], trailing_zeros(rest)]
            if part != NONE:
                earlier = units[part] if successors >> part & 1 else 0.0
                units[part] = earlier + cell.demand[product]
                successors |= 1 << part
            rest &= rest - 1
    return successors


@kernel
def _circles(cell: Cell, node: Node, station: int) -> tuple[Ints, Floats]:
    """The circles around `station` that cannot hold half of the undecided parts that may go there.

    For each: those parts and its free seats; and how much farther the next station is.
    """
    stations, distance = len(node.begin), cell.transport[station]
    circles, steps = np.empty((stations, 2), np.int64), np.empty(stations)
    count, inside, room = 0, 0, 0
    outside = (1 << stations) - 1 ^ 1 << station
    while outside:
        radius = _distance(cell, station, outside)
        for other in range(stations):
            if outside >> other & 1 and distance[other] == radius:
                inside, outside = inside | 1 << other, outside ^ 1 << other
                room += node.seats[other]
        undecided, free = 0, room
        for part in range(len(node.domain)):
            domain = node.domain[part]
            if domain & inside and domain & domain - 1:
                undecided |= 1 << part
            elif domain & inside:
                free -= 1
        if outside and 2 * free < count_bits(undecided):
            circles[count, 0], circles[count, 1] = undecided, free
            steps[count] = _distance(cell, station, outside) - radius
            count += 1
    return circles[:count], steps[:count]


@kernel(forceinline=True)
def _crowding(successors: int, units: Floats, circles: Ints, steps: Floats) -> float:
    """The transport added because not all `successors` fit nearby: the lightest go farther."""
    added = 0.0
    for circle in range(len(steps)):
        crowd = successors & circles[circle, 0]
        for _ in range(count_bits(crowd) - circles[circle, 1]):
            lightest, fewest, rest = 0, np.inf, crowd
            while rest:
                if units[trailing_zeros(rest)] < fewest:
                    lightest, fewest = rest & -rest, units[trailing_zeros(rest)]
                rest &= rest - 1
            added += steps[circle] * fewest
            crowd ^= lightest
    return added
