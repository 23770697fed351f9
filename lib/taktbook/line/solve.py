"""One entry to every method."""

from functools import partial
from typing import Any

from taktbook.core.deadline import Deadline
from taktbook.core.errors import require_choice
from taktbook.core.result import Result, certify
from taktbook.line.evaluate import evaluate
from taktbook.line.instance import OBJECTIVES, Instance, Solution


def solve(
    instance: Instance,
    method: str = "best",
    *,
    time_limit: float | None = 60,
    seed: int = 0,
    objective: str = "staffed",
    **options: Any,
) -> Result[Solution]:
    """Balance the line."""
    from taktbook.line.best import best

    require_choice("method", method, ["best"])
    require_choice("objective", objective, OBJECTIVES)
    deadline = Deadline(time_limit)
    outcome = best(instance, deadline, seed, objective=objective, **options)
    score = partial(evaluate, objective=objective)
    return certify("line", method, instance, outcome, score, deadline)
