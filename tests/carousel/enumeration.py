"""Small tables of times, and the makespans of all their orders."""

from itertools import permutations

import numpy as np
from hypothesis import strategies as st

JOBS, MACHINES = st.integers(1, 8), st.integers(1, 6)


@st.composite
def time_tables(draw, jobs=JOBS, machines=MACHINES):
    """From many ties and zeros to times in the millions and beyond."""
    longest = draw(st.sampled_from([99, 1, 4, 9_000_000, 10**12]))
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    times = random.integers(0, longest + 1, (draw(jobs), draw(machines)))
    return times * (random.random(times.shape) >= draw(st.sampled_from([0, 0.4])))


def all_makespans(times):
    """In the sequence of `itertools.permutations`."""
    jobs, machines = times.shape
    loaded = times[np.array(list(permutations(range(jobs))))]
    takts = np.zeros((len(loaded), jobs + machines - 1), times.dtype)
    for position in range(jobs):
        stay = takts[:, position : position + machines]
        np.maximum(stay, loaded[:, position], out=stay)
    return takts.sum(axis=1)
