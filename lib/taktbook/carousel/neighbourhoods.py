"""The paper's two moves, the swap and the insertion, priced by the takts that they touch.

The job at position i works in takts i to i + m − 1. With each job's times laid out between zeros,
the lengths of a run of takts are the lane-wise maximum of the nearby jobs' rows, each shifted by
its position: one load and one maximum for each job, and no table to keep up to date.
"""

from typing import NamedTuple

import numpy as np
from numba import uintp

from taktbook.carousel.simd import LANES, load, maximum, store, total
from taktbook.core.jit import kernel

# Nothing here allocates, and counting references to the arrays would cost more than a move.
step = kernel(_nrt=False, forceinline=True)


class Platform(NamedTuple):
    """An order of loading with the lengths of its takts, rotations aside."""

    n: int
    m: int
    rows: np.ndarray  # each job's times after LANES zeros, end to end; job n is an empty holder
    holders: np.ndarray  # the order, with m empty holders before it and more after it
    order: np.ndarray  # a view of `holders` without the empty ones
    lengths: np.ndarray


def load_platform(times: np.ndarray, order: np.ndarray) -> Platform:
    """Hold the times in the narrowest type that loses nothing, since narrow lanes are fastest."""
    n, m = times.shape
    narrow = times.dtype.kind == "i" and times.max() < 2**16
    rows = np.zeros((n + 2, LANES + m), np.min_scalar_type(times.max()) if narrow else np.float64)
    rows[:n, LANES:] = times
    holders = np.pad(order, (m, m + LANES), constant_values=n).astype(np.uint32)
    lengths = np.zeros(n + m + LANES, rows.dtype)
    platform = Platform(n, m, rows.ravel(), holders, holders[m : m + n], lengths)
    measure(platform, 0, n - 1)
    return platform


@step
def move(platform: Platform, source: int, target: int, insertion: bool) -> None:
    """Take the job at `source` to `target`. The same move from `target` to `source` undoes it."""
    holders, one = platform.holders, uintp(1)
    start, end = uintp(platform.m + source), uintp(platform.m + target)
    job = holders[start]
    if not insertion:
        holders[start] = holders[end]
    elif start < end:
        for position in range(start, end):
            holders[position] = holders[position + one]
    else:
        for passed in range(start - end):
            holders[start - passed] = holders[start - passed - one]
    holders[end] = job


@step
def price(platform: Platform, source: int, target: int, insertion: bool) -> float:
    """The change of the makespan by a `move` that is made, and not yet `measure`d.

    Only the m takts from each of its two ends are new. Those between keep their lengths; an
    insertion merely makes them one takt earlier or later.
    """
    first, last, m = min(source, target), max(source, target), platform.m
    shift = (1 if source < target else -1) if insertion else 0
    head = min(first + m, last)
    new = _new_length(platform, first, head) + _new_length(platform, last, last + m)
    old = _old_length(platform, first, head + shift) + _old_length(platform, last + shift, last + m)
    return new - old


@step
def measure(platform: Platform, source: int, target: int) -> None:
    """Bring `lengths` up to date with the jobs from `source` to `target`."""
    for takt in range(min(source, target), max(source, target) + platform.m, LANES):
        store(platform.lengths, takt, _takts(platform, takt, LANES))


@step
def _takts(platform: Platform, first: int, count: int) -> np.ndarray:
    """A vector whose first `count` lanes are the lengths of the takts from `first` on."""
    m, rows, holders = platform.m, platform.rows, platform.holders
    longest = load(rows, 0)
    for machine in range(1 - count, m):  # where a job stands in takt `first`; < 0: not yet loaded
        job = holders[uintp(m + first - machine)]
        longest = maximum(longest, load(rows, job * (LANES + m) + LANES + machine))
    return longest


@step
def _new_length(platform: Platform, start: int, stop: int) -> float:
    length = 0
    while start < stop:
        count = min(LANES, stop - start)
        length += total(_takts(platform, start, count), count)
        start += LANES
    return length


@step
def _old_length(platform: Platform, start: int, stop: int) -> float:
    length = 0
    while start < stop:
        length += total(load(platform.lengths, start), stop - start)
        start += LANES
    return length
