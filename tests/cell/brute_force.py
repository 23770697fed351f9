"""Tiny cells of every odd kind, and their optima by enumeration."""

import random
from contextlib import suppress
from itertools import product

from hypothesis import strategies as st

from taktbook import cell
from taktbook.core.errors import Violation


def brute_force(instance):
    """The least Qmax over all plans, or None if there is no plan."""
    parts, names = instance.parts, [each.name for each in instance.products]
    numbers = [range(1, len(each.sequences) + 1) for each in instance.products]
    values = []
    for places in product([station.name for station in instance.stations], repeat=len(parts)):
        with suppress(Violation):
            for chosen in product(*numbers):
                plan = cell.Solution.model_construct(
                    assignment=dict(zip(parts, places, strict=True)),
                    sequences=dict(zip(names, chosen, strict=True)),
                )
                values.append(cell.evaluate(instance, plan))
    return min(values, default=None)


def odd_cell(seed, most_stations=4, most_parts=5, fewest_parts=1):
    """A feasible cell that may have zeros, fractions, symmetries and stations without feeders."""
    chance = random.Random(seed)
    stations, parts = chance.randint(1, most_stations), chance.randint(fewest_parts, most_parts)
    unit, feeders = chance.choice([1, 1, 3, 0.37]), [0] * stations
    for _ in range(parts + chance.choice([0, 0, 1, 5])):
        feeders[chance.randrange(stations)] += 1
    if chance.random() < 0.5:
        feeders = [-(-sum(feeders) // stations)] * stations
    farthest = chance.choice([0, 1, 4, 9, 40])
    ahead = [0] + [chance.randint(0, farthest) for _ in range(stations - 1)]
    ring = chance.random() < 0.5
    transport = [
        [
            unit * (ahead[to - at] if ring or to == at else chance.randint(0, farthest))
            for to in range(stations)
        ]
        for at in range(stations)
    ]
    products = []
    for number in range(chance.randint(1, 3)):
        bill = chance.sample(range(parts), chance.randint(1, parts) if number else parts)
        products.append(
            {
                "name": f"P{number}",
                "demand": chance.choice([0, 1, 2, 3, 5, 7]),
                "times": {part: unit * chance.randint(0, 9) for part in bill},
                "sequences": [chance.sample(bill, len(bill)) for _ in range(chance.randint(1, 2))],
            }
        )
    named = [{"name": f"S{number}", "feeders": count} for number, count in enumerate(feeders)]
    return cell.Instance.parse({"stations": named, "transport": transport, "products": products})


seeds = st.integers(0, 10**6)
