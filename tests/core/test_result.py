import numpy as np
import pytest

from taktbook import Violation
from taktbook.core.deadline import Deadline
from taktbook.core.result import Outcome, certify
from tests.experiments import toy

INSTANCE, SOLUTION = toy.Instance(numbers=(1,)), toy.Solution(pick=0)


def certified(outcome, objective=None):
    return certify("toy", "guess", INSTANCE, outcome, lambda *_: objective, Deadline())


@pytest.mark.parametrize(
    ("objective", "bound", "status"),
    [
        (10, 10, "optimal"),
        (10, 9, "feasible"),
        (10, None, "feasible"),
        (1_000_000, 999_999, "feasible"),
        (1000.0, 999.95, "optimal"),
        (1000.0, 999.8, "feasible"),
        (10, -np.inf, "feasible"),
    ],
)
def test_only_a_bound_makes_a_solution_optimal(objective, bound, status):
    assert certified(Outcome(SOLUTION, bound), objective).status == status


def test_no_solution_is_infeasible_only_with_a_reason():
    assert certified(Outcome(bound=3)).status == "unknown"
    found = certified(Outcome(bound=3, infeasible="too few")).to_dict()
    assert (found["status"], found["reason"], found["bound"]) == ("infeasible", "too few", None)


def test_a_wrong_answer_never_becomes_a_result():
    with pytest.raises(RuntimeError, match="by 11 > 10"):
        certified(Outcome(SOLUTION, bound=11), 10)
    with pytest.raises(Violation):
        certify("toy", "guess", INSTANCE, Outcome(toy.Solution(pick=1)), toy.evaluate, Deadline())


def test_details_become_json_and_cannot_displace_the_fixed_keys():
    details = {"objective": 0, "nodes": np.int64(3), "gap": np.nan}
    found = certified(Outcome(SOLUTION, details=details), 10).to_dict()
    assert (found["objective"], found["nodes"], found["gap"]) == (10, 3, None)
