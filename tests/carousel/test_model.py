"""The evaluator, recurrence (14), the graph and constraints (1)–(5) tell one story."""

from itertools import pairwise, product

import pytest
from hypothesis import given

from taktbook.carousel import Solution, evaluate, graph, read, schedule
from taktbook.core.errors import InputError, Violation
from taktbook.core.paths import DATA
from tests.carousel.examples import EXAMPLE_1, ordered_instances

IN_TURN = Solution(order=(1, 2, 3))


def least_times(instance, order):
    """The least solution of (1)–(5): raise whatever breaks one of them, until nothing does."""
    n, m = instance.n, instance.m
    rotations, starts = [0] * (n + m), [[0] * m for _ in order]
    while True:
        before = (list(rotations), [list(row) for row in starts])
        for i, k in product(range(n), range(m)):
            times = instance.times[order[i] - 1]
            if k:
                starts[i][k] = max(starts[i][k], starts[i][k - 1] + times[k - 1])  # (2), (3)
            starts[i][k] = max(starts[i][k], rotations[i + k] + instance.rotation_time)  # (4)
            rotations[i + k + 1] = max(rotations[i + k + 1], starts[i][k] + times[k])  # (5)
        if before == (rotations, starts):
            return rotations, starts


def test_example_1_is_14():
    assert read(DATA / "carousel" / "example-1.csv").times == EXAMPLE_1.times
    assert evaluate(EXAMPLE_1, IN_TURN) == 14
    assert schedule(EXAMPLE_1, IN_TURN).rotations.tolist() == [0, 3, 8, 12, 13, 14]


@given(ordered_instances())
def test_recurrence_graph_constraints_and_evaluator_agree(case):
    instance, solution = case
    plan, model = schedule(instance, solution), graph(instance, solution)
    rotations, starts = least_times(instance, solution.order)
    assert plan.rotations.tolist() == rotations
    assert plan.starts.tolist() == starts
    earliest = model.earliest()
    for i, k in product(range(instance.n), range(instance.m)):
        assert earliest[i + k + 1, k + 1] == starts[i][k]
    length, path = model.longest_path()
    assert length == plan.makespan == plan.ends[-1, -1] == evaluate(instance, solution)
    assert sum(model.weights[node] for node in path) == length
    assert all(a in model.predecessors[b] for a, b in pairwise(path))


def test_a_rotation_comes_before_each_takt():
    assert evaluate(EXAMPLE_1, IN_TURN, rotation_time=2) == 14 + 5 * 2
    assert evaluate(EXAMPLE_1.replace(rotation_time=2), IN_TURN, rotation_time=0) == 14
    with pytest.raises(InputError, match="rotation_time: -1 is negative"):
        evaluate(EXAMPLE_1, IN_TURN, rotation_time=-1)


def test_the_objective_is_an_int_only_if_every_order_has_a_whole_one():
    assert type(evaluate(EXAMPLE_1, IN_TURN)) is int
    hidden_half = EXAMPLE_1.replace(times=[[3, 2, 4], [5, 1.5, 1], [3, 1, 1]])
    assert type(evaluate(hidden_half, IN_TURN)) is float


@pytest.mark.parametrize("use", [evaluate, schedule, graph])
def test_a_wrong_order_has_its_faults_named(use):
    with pytest.raises(Violation) as caught:
        use(EXAMPLE_1, Solution(order=(0, 2, 2, 4)))
    assert caught.value.faults == (
        "Not among the jobs 1 to 3: jobs 0, 4.",
        "Loaded more than once: job 2.",
        "Never loaded: jobs 1, 3.",
    )


def test_the_tables_use_names_and_leave_out_skipped_machines():
    instance = EXAMPLE_1.replace(
        times=[[3, 0], [1, 2]], jobs=["lid", "base"], machines=["drill", "glue"], rotation_time=1
    )
    tables = Solution(order=(2, 1)).tables(instance)
    assert tables["order"].to_numpy().tolist() == [[1, 2, "base", 1, 5], [2, 1, "lid", 3, 7]]
    assert tables["takts"]["slowest machine"].tolist() == ["drill", "drill", ""]
    assert tables["operations"].to_numpy().tolist() == [
        ["base", "drill", 1, 1, 2],
        ["base", "glue", 2, 3, 5],
        ["lid", "drill", 2, 3, 6],
    ]
