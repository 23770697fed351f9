"""One entry to all the methods."""

from taktbook.carousel.evaluate import evaluate
from taktbook.carousel.instance import Instance, Solution
from taktbook.core.deadline import Deadline
from taktbook.core.result import Outcome, Result, certify


def solve(
    instance: Instance,
    method: str = "best",
    *,
    time_limit: float | None = 10,
    seed: int = 0,
    rotation_time: float | None = None,
) -> Result[Solution]:
    """Find an order of loading with a short makespan."""
    instance = instance.with_rotation_time(rotation_time)
    deadline = Deadline(time_limit)
    outcome = Outcome(Solution.from_indices(range(instance.n)))
    return certify("carousel", method, instance, outcome, evaluate, deadline)
