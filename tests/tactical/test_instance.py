import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taktbook import tactical
from taktbook.core.errors import InputError, Violation
from tests.tactical.brute_force import lbp_max, tiny_line
from tests.tactical.lines import LAMPS, line

ONE = {"a": {"A": 1}}


@given(st.integers(0, 10**6))
def test_lbp_max_follows_the_procedure(seed):
    instance = tiny_line(seed)
    assert instance.lbp_max == lbp_max(instance)
    assert tactical.Instance.parse(instance.to_dict()) == instance


def test_the_mean_load_rounds_halves_up():
    assert line(ONE, ["a"], demand=5).mean_load == 3
    assert line(ONE, ["a"], demand=100, time=0.29).mean_load == 15  # 14.499... in floating point


def test_reliability_is_one_exponential_or_weibull():
    lives = [{}, {"mtbf": 20}, {"mtbf": 20, "shape": 2}]
    found = [line(ONE, ["a"], **life).stages[0].reliability(10) for life in lives]
    assert found == pytest.approx([1, math.exp(-0.5), math.exp(-0.25)])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"operations": {"a": {}}}, "'a': no stage can do it"),
        ({"operations": {"a": {"Z": 1}}}, "'a': unknown stage 'Z'"),
        ({"products": ["ab"]}, "'P1': unknown operation 'b'"),
        ({"downtime": [{"machine": 2, "start": 0, "end": 1}]}, "'A': .*machine 2, which does not"),
        ({"downtime": [{"machine": 1, "start": 5, "end": 1}]}, "before its start"),
        ({"shape": 2}, "needs an 'mtbf'"),
        ({"mtbf": 0.001}, "'A': with an mtbf of 0.001"),
        ({"name": "B"}, "stage 'B' is listed 2 times"),
        ({"demand": 0}, "nothing to plan"),
        ({"demand": 10**9}, "beyond the limit"),
    ],
)
def test_a_wrong_instance_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        line(**{"operations": ONE, "products": ["a"]} | changes)


TWO_STEPS = line({"a": {"A": 3, "B": 3}, "b": {"A": 2, "B": 1}, "c": {"B": 0}}, ["abc"], time=2)


def plan(*routes, **extras):
    routes = [{"units": units, "stages": list(stages)} for units, stages in routes]
    return tactical.Solution.parse({"routes": {"P1": routes}} | extras)


def test_the_evaluator_trusts_only_the_routes():
    split = plan((1, "ABB"), (1, "BBB"), pmax=1, visits=1)
    assert tactical.evaluate(TWO_STEPS, split, weight=0.25) == 0.25 * 10 + 0.75 * 3


@pytest.mark.parametrize(
    ("solution", "fault"),
    [
        (plan((1, "ABB")), "routes for 1 units, and a demand of 2"),
        (plan((2, "AB")), "2 stages for 3 operations"),
        (plan((2, "BAB")), "against the flow"),
        (plan((2, "AAA")), "'A' cannot do 'c'"),
        (plan((2, "ABZ")), "unknown stage 'Z'"),
        (plan((2, "AAB")), "take 5 of space, and it has 4"),
        (plan((1, "ABB"), (1, "BBB")), "fixed routes allow one stage"),
        (tactical.Solution(routes={"P9": ()}), "unknown product 'P9'"),
    ],
)
def test_a_violation_is_named(solution, fault):
    with pytest.raises(Violation, match=fault):
        tactical.evaluate(TWO_STEPS, solution, routes="fixed")


def test_the_tables_add_up():
    solution = tactical.solve(LAMPS, routes="fixed").solution
    tables = solution.tables(LAMPS)
    parts = tables["loads"][["work", "failures", "downtime"]].sum(axis=1)
    assert parts.max() == pytest.approx(tactical.evaluate(LAMPS, solution, weight=1))
    assert tables["operations"]["time"].sum() == sum(product.work for product in LAMPS.products)
    assert tactical.Solution.parse(solution.to_dict()) == solution


def test_the_generator_has_the_papers_sizes_and_always_a_plan():
    instance = tactical.generate(4, flexibility=0, room=0, seed=3)
    sizes = [len(instance.stages), len(instance.operations), len(instance.products)]
    assert sizes == [3, 16, 6]
    assert sum(stage.machines for stage in instance.stages) == 8
    assert sum(product.demand for product in instance.products) == 500
    assert tactical.solve(instance, routes="fixed").status == "optimal"
    assert instance.products == tactical.generate(4, seed=3).products
    assert instance.products != tactical.generate(4, seed=4).products


@pytest.mark.parametrize("options", [{"group": 5}, {"machines": 1}, {"seed": -1}, {"room": -1}])
def test_the_generator_refuses_bad_settings(options):
    with pytest.raises(InputError, match=next(iter(options))):
        tactical.generate(**options)
