"""The optimum of a tiny line with whole times, by trying every start time."""

from collections import deque
from itertools import combinations
from math import inf
from random import Random

from taktbook.line import Instance


def brute_force(instance: Instance, objective: str = "staffed") -> int | None:
    """The optimum, or None if there is no balance.

    The unit moves along the line one step at a time: an operation starts, one time unit passes,
    or the next station begins. `ended` holds, for operations that others still depend on, how
    long ago they ended and whether that was at this station.
    """
    cycle, times, lags = instance.cycle_time, instance.operations, instance.lags
    arcs = [*instance.precedence, *((g.source, g.target) for g in lags if not g.conditional)]
    zones = [(*pair, False) for pair in instance.apart] + [(*p, True) for p in instance.together]
    zones += [(second, first, shared) for first, second, shared in zones]

    def may_start(name, left, ended):
        ago = {other: age for other, age, _ in ended}
        here = {other for other, _, at_this_station in ended if at_this_station}
        binding = [lag for lag in lags if lag.target == name and lag.source not in left]
        return (
            not any(after == name and before in left for before, after in arcs)
            and all(g.min <= ago[g.source] <= (inf if g.max is None else g.max) for g in binding)
            and all((a in here) == shared for a, b, shared in zones if b == name and a not in left)
        )

    def later(ended, left, passed, same_station=True):
        """Ages stop growing once they are past every limit, which keeps the states finite."""
        kept = set()
        for name, age, here in ended:
            open_lags = [lag for lag in lags if lag.source == name and lag.target in left]
            limits = [max(g.min, 0 if g.max is None else g.max + 1) for g in open_lags]
            zoned = any(a == name and b in left for a, b, _ in zones)
            if limits or zoned:
                age = min(age + passed, max(limits, default=0))
                kept.add((name, age, here and same_station and zoned))
        return frozenset(kept)

    def steps(left, clock, staffed, ended):
        for name in left:
            if clock + times[name] <= cycle and may_start(name, left, ended):
                rest, time = left - {name}, times[name]
                then = later({*ended, (name, -time, True)}, rest, time)
                yield not staffed, (rest, clock + time, True, then)
        if clock < cycle:
            yield 0, (left, clock + 1, staffed, later(ended, left, 1))
        else:
            only_waited = not staffed and objective == "length"
            yield only_waited, (left, 0, False, later(ended, left, 0, same_station=False))

    # Steps cost 0 or 1, so a double-ended queue meets the states in the order of their cost.
    queue, seen = deque([(0, (frozenset(times), 0, False, frozenset()))]), set()
    while queue:
        cost, state = queue.popleft()
        if not state[0]:
            return cost
        if state not in seen:
            seen.add(state)
            for price, following in steps(*state):
                (queue.append if price else queue.appendleft)((cost + price, following))
    return None


def tiny_line(seed: int, most_operations: int = 6, *, zero_times: bool = True) -> Instance:
    """A line with any kind of lag and zone, drawn blindly, so that many have no balance."""
    random = Random(seed)
    cycle = random.randint(2, 8)
    names = random.sample("abcdefghijkl", random.randint(2, most_operations))
    shortest = 0 if zero_times and random.random() < 0.15 else 1
    longest = random.choice([cycle, cycle, (cycle + 1) // 2])
    times = {name: random.randint(shortest, longest) for name in sorted(names)}
    density = random.choice([0, 0.2, 0.5])
    precedence = [pair for pair in combinations(names, 2) if random.random() < density]

    def lag():
        source, target = random.sample(names, 2)
        conditional = random.random() < 0.4 and times[source] + times[target] > 0
        if not conditional and random.random() < 0.9:
            source, target = sorted((source, target), key=names.index)
        least = random.choice([0, random.randint(1, cycle), random.randint(1, 3 * cycle)])
        slack = random.choice([None, 0, random.randint(0, cycle), random.randint(-1, 2 * cycle)])
        most = None if slack is None else max(0, least + slack)
        return {"from": source, "to": target, "min": least, "max": most, "conditional": conditional}

    def zones():
        return [random.sample(names, 2) for _ in range(random.choice([0, 0, 0, 1, 1, 2]))]

    return Instance(
        name=f"tiny-{seed}",
        cycle_time=cycle,
        operations=times,
        precedence=precedence,
        lags=[lag() for _ in range(random.choice([0, 1, 1, 2, 2, 3, 4]))],
        apart=zones(),
        together=zones() if random.random() < 0.6 else [],
    )
