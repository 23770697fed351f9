import pytest

from taktbook import Violation
from taktbook.line import Instance, Solution, evaluate

LINE = Instance(
    cycle_time=10,
    operations={"glue": 3, "press": 8, "label": 2},
    precedence=[("glue", "press")],
    lags=[
        {"from": "glue", "to": "press", "max": 0},
        {"from": "label", "to": "glue", "min": 4, "conditional": True},
    ],
    apart=[("press", "label")],
)
START = {"label": 0, "glue": 7, "press": 10}


def test_a_station_for_waiting_counts_only_towards_the_length():
    solution = Solution(start={"label": 0, "glue": 27, "press": 30})
    assert evaluate(LINE, solution) == 3
    assert evaluate(LINE, solution, objective="length") == 4


def test_a_conditional_lag_does_not_bind_in_the_other_order():
    assert evaluate(LINE, Solution(start=START | {"label": 20})) == 3


def test_stated_stations_are_not_trusted():
    assert evaluate(LINE, Solution(start=START, stations=dict.fromkeys(START, 1))) == 2


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"label": -1}, "'label' starts at -1, before the line begins"),
        ({"glue": 8, "press": 11}, "'glue' runs from 8 to 11, past the end of station 1"),
        ({"label": 8}, "'label' starts at 8 and overlaps 'glue'"),
        ({"glue": 20}, "'glue' must precede 'press'"),
        ({"glue": 20}, "puts 'glue' first"),
        ({"press": 10.000001}, r"\(at most 0\) is broken: the gap is 1e-06"),
        ({"label": 1.5}, r"\(at least 4\) is broken: the gap is 3.5"),
        ({"label": 18}, "must be apart, and share station 2"),
        ({"lable": 0}, "Did you mean 'label'"),
    ],
)
def test_each_fault_is_named(change, fault):
    with pytest.raises(Violation, match=fault):
        evaluate(LINE, Solution(start=START | change))


def test_a_missing_operation_and_a_split_pair_are_named():
    with pytest.raises(Violation, match="'press' has no start time"):
        evaluate(LINE, Solution(start={"label": 0, "glue": 7}))
    with pytest.raises(Violation, match="must be together, and are at stations 1 and 2"):
        evaluate(LINE.replace(together=[("glue", "press")]), Solution(start=START))


def test_an_instant_on_a_boundary_may_belong_to_either_station():
    instance = Instance(cycle_time=5, operations={"work": 5, "sign": 0})
    start = {"work": 0, "sign": 5}
    assert evaluate(instance, Solution(start=start)) == 1
    assert evaluate(instance, Solution(start=start, stations={"sign": 2})) == 2
    assert evaluate(instance, Solution(start={"work": 5, "sign": 5})) == 1
    with pytest.raises(Violation, match="overlaps"):
        evaluate(instance, Solution(start={"work": 0, "sign": 2}))


def test_the_tables_follow_from_the_starts():
    tables = Solution(start=START).tables(LINE)
    assert tables["plan"].to_numpy().tolist()[1] == [1, "glue", 3, 7, 10]
    assert tables["stations"]["idle"].tolist() == [5, 2]
    assert tables["lags"]["gap"].tolist() == [0, 5]


def test_operations_of_time_0_cannot_each_come_first():
    lags = [{"from": "a", "to": "b"}, {"from": "b", "to": "a"}]
    instance = Instance(cycle_time=5, operations={"a": 0, "b": 0}, lags=lags)
    at_once = Solution(start={"a": 1, "b": 1})
    assert evaluate(instance.replace(lags=lags[:1]), at_once) == 1
    with pytest.raises(Violation, match="each must come before the next"):
        evaluate(instance, at_once)
