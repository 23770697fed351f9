"""Every plan of a tiny line, scored by the paper's equations as they are written."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement, product

import numpy as np

from taktbook.tactical import Instance


def tiny_line(seed):
    """Products in no common order, fractions, zeros and tight space, so that some have no plan."""
    random = np.random.default_rng(seed)
    stages, operations = "ABC"[: random.choice([1, 2, 2, 3, 3, 3])], ["p", "q", "r", "s"]
    unit = random.choice([1, 1, 0.25, 1 / 3])

    def stage(name):
        starts = random.integers(0, 12, random.integers(3))
        stops = [{"machine": 1, "start": s, "end": s + random.integers(5)} for s in starts]
        life = [{}, {"mtbf": 90}, {"mtbf": 70, "shape": 2}][random.integers(3)]
        sizes = {"machines": random.integers(1, 3), "space": random.integers(1, 5)}
        return {"name": name, "downtime": stops} | sizes | life

    def places():
        able = [name for name in stages if random.random() < 0.8] or stages[:1]
        return {name: random.integers(3) for name in able}

    def order(name):
        steps = random.permutation(operations)[: random.integers(1, 4)]
        times = [(str(step), unit * random.integers(8)) for step in steps]
        return {"name": name, "demand": random.integers(1, 4), "operations": times}

    return Instance.parse(
        {
            "stages": [stage(name) for name in stages],
            "operations": [{"name": name, "space": places()} for name in operations],
            "products": [order("X"), order("Y")],
        }
    )


def available(stage, machine, interval):
    return not any(s.machine == machine and s.start < interval <= s.end for s in stage.downtime)


def lbp_max(line):
    """Steps 1 to 4, one interval at a time."""
    work = sum(p.demand * Fraction(str(time)) for p in line.products for _, time in p.operations)
    share = int(work / sum(stage.machines for stage in line.stages) + Fraction(1, 2))
    ends = []
    for stage in line.stages:
        for machine in range(1, stage.machines + 1):
            omega = worked = 0
            while worked < share:
                omega += 1
                worked += available(stage, machine, omega)
            ends.append(omega)
    return max(ends)


def all_pairs(line, routes):
    """(Pmax, visits) of every plan."""
    space, horizon = {o.name: o.space for o in line.operations}, lbp_max(line)
    names = [stage.name for stage in line.stages]
    lost = {
        stage.name: sum(
            not available(stage, machine + 1, interval + 1)
            for machine, interval in product(range(stage.machines), range(horizon))
        )
        for stage in line.stages
    }

    def choices(order):
        paths = [
            list(zip(order.operations, path, strict=True))
            for path in combinations_with_replacement(names, len(order.operations))
        ]
        paths = [path for path in paths if all(at in space[name] for (name, _), at in path)]
        return list(combinations_with_replacement(paths, order.demand))

    def load(stage, steps):
        work = sum(time for (_, time), at in steps if at == stage.name)
        survival = math.exp(-((horizon / (stage.mtbf or math.inf)) ** (stage.shape or 1)))
        return (work / survival + lost[stage.name]) / stage.machines

    pairs = set()
    for plan in product(*map(choices, line.products)):
        units = [path for paths in plan for path in paths]
        steps = [step for path in units for step in path]
        feeders = {(name, at) for (name, _), at in steps}
        if routes == "fixed" and len(feeders) > len({name for name, _ in feeders}):
            continue
        if all(
            sum(space[name][at] for name, at in feeders if at == s.name) <= s.space * s.machines
            for s in line.stages
        ):
            visits = sum(len({at for _, at in path}) for path in units)
            pairs.add((max(load(stage, steps) for stage in line.stages), visits))
    return pairs


def non_dominated(pairs):
    """By rising visits."""
    front = []
    for load, visits in sorted(pairs, key=lambda pair: pair[::-1]):
        if not front or load < front[-1][0] - 1e-9:
            front.append((load, visits))
    return front
