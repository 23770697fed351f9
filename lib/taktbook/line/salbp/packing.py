"""Bounds from bin packing, each in the form of weights that no station can hold too much of.

If no set of operations that fits a station weighs more than C, any set of weight w needs ⌈w / C⌉
stations. Such a bound costs one addition for each operation, so every node can afford several.
"""

from collections.abc import Iterator

import numpy as np

from taktbook.core.deadline import Deadline, start_up
from taktbook.line.salbp.bits import Ints

Scale = tuple[Ints, int]  # a weight for each operation, and the most that a station holds

SCALES = 8  # as many as one vector instruction adds
_THRESHOLDS = 40
_PRICE_UNIT = 2**20
_KNAPSACK_CELLS = 2_000_000


def scales(times: Ints, cycle: int) -> list[Scale]:
    """The times themselves (LB1), LB2, LB3, and the strongest other dual feasible functions."""
    halves, thirds = _fekete_schepers(times, cycle, 1), _fekete_schepers(times, cycle, 2)
    others = sorted(_candidates(times, cycle), key=lambda scale: -scale[0].sum() / scale[1])
    return [(times, cycle), halves, thirds, *others][:SCALES]


def stations_needed(scale: Scale) -> int:
    weights, capacity = scale
    return max(1, -(-int(weights.sum()) // capacity))


def _candidates(times: Ints, cycle: int) -> Iterator[Scale]:
    for parts in range(3, 11):
        yield _fekete_schepers(times, cycle, parts)
    small = np.unique(times[(times > 0) & (2 * times <= cycle)])
    for least in small[:: len(small) // _THRESHOLDS + 1].tolist():
        # Martello and Toth: ignore what is shorter than `least`, so the longest stand alone.
        yield np.where(times > cycle - least, cycle, np.where(times < least, 0, times)), cycle
        # Carlier, Clautiaux and Moukrim: count how many times `least` fits.
        fits = cycle // least
        long = 2 * (fits - (cycle - times) // least)
        short = np.where(2 * times == cycle, fits, 2 * (times // least))
        yield np.where(2 * times > cycle, long, short), 2 * fits


def _fekete_schepers(times: Ints, cycle: int, k: int) -> Scale:
    """u⁽ᵏ⁾ of Fekete and Schepers (2001), times k(k + 1)."""
    parts, rest = np.divmod((k + 1) * times, cycle)
    return np.where(rest == 0, parts * k, parts * (k + 1)), k * (k + 1)


def dual_prices(times: Ints, cycle: int, deadline: Deadline) -> Scale | None:
    """The best weights there are: the duals of Gilmore and Gomory's programme, by pricing.

    The capacity is the knapsack's exact answer for the rounded weights, so the bound holds
    wherever the pricing stops. None if the knapsack would be too large.
    """
    if len(times) * cycle > _KNAPSACK_CELLS or not times.any():
        return None
    with start_up():
        from scipy.optimize import linprog

    sizes, size_of, counts = np.unique(times, return_inverse=True, return_counts=True)
    patterns = list(np.diag(np.minimum(counts, cycle // np.maximum(sizes, 1))))
    best, strength = None, 0.0
    while not deadline.expired:
        duals = linprog(-counts, A_ub=np.array(patterns), b_ub=np.ones(len(patterns))).x
        if duals is None:
            break
        weights = np.where(times > 0, duals[size_of] * _PRICE_UNIT, 0).astype(np.int64)
        heaviest = _knapsack(times, weights, cycle)
        capacity = max(1, int(weights[heaviest].sum()))
        if weights.sum() / capacity > strength:
            best, strength = (weights, capacity), weights.sum() / capacity
        if capacity <= _PRICE_UNIT * 1.00001:
            break
        patterns.append(np.bincount(size_of[heaviest], minlength=len(sizes)))
    return best


def _knapsack(times: Ints, weights: Ints, cycle: int) -> list[int]:
    """The heaviest set of operations that fits a station."""
    heaviest = np.zeros(cycle + 1, np.int64)
    taken = np.zeros((len(times), cycle + 1), bool)
    for op in np.flatnonzero(weights > 0):
        time = times[op]
        with_it = heaviest[: cycle + 1 - time] + weights[op]
        taken[op, time:] = with_it > heaviest[time:]
        heaviest[time:] = np.maximum(heaviest[time:], with_it)
    chosen, room = [], cycle
    for op in reversed(range(len(times))):
        if taken[op, room]:
            chosen.append(op)
            room -= times[op]
    return chosen
