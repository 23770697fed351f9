"""Instances for the tests of the model and of the paper's methods."""

from itertools import permutations

from hypothesis import strategies as st

from taktbook.carousel import Instance, Solution, evaluate

EXAMPLE_1 = Instance(name="example-1", times=[[3, 2, 4], [5, 2, 1], [3, 1, 1]])

_SCALES = [st.integers(0, most) for most in (1, 99, 10**4, 10**7, 10**12)]
_SCALES.append(st.integers(0, 999).map(lambda eighths: eighths / 8))  # their sums are exact


@st.composite
def instances(draw, most_jobs=7, most_machines=6):
    n, m = draw(st.integers(1, most_jobs)), draw(st.integers(1, most_machines))
    time = draw(st.sampled_from(_SCALES))
    row = st.lists(time, min_size=m, max_size=m)
    return Instance(
        times=draw(st.lists(row, min_size=n, max_size=n)),
        rotation_time=draw(st.sampled_from([0, 3, 0.5])),
    )


@st.composite
def ordered_instances(draw):
    instance = draw(instances())
    return instance, Solution.from_indices(draw(st.permutations(range(instance.n))))


def shortest_makespan(instance):
    orders = permutations(range(instance.n))
    return min(evaluate(instance, Solution.from_indices(order)) for order in orders)
