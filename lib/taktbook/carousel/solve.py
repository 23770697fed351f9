"""One entry to all the methods."""

from numbers import Integral

from taktbook.carousel.annealing import anneal
from taktbook.carousel.evaluate import evaluate
from taktbook.carousel.instance import Instance, Solution
from taktbook.core.deadline import Deadline, start_up
from taktbook.core.errors import InputError, require_choice
from taktbook.core.result import Result, certify

METHODS = ("best", "paper", "sa-ich", "sa-ins", "exact", "milp")
RESTARTS = 50  # the most that the paper tries, and the source of its Table 3
_TAKEN_BY = {
    "restarts": ("paper", "sa-ich", "sa-ins"),
    "iterations": ("best",),
    "solver": ("milp",),
}


def solve(
    instance: Instance,
    method: str = "best",
    *,
    time_limit: float | None = 10,
    seed: int = 0,
    rotation_time: float | None = None,
    restarts: int | None = None,
    iterations: int | None = None,
    solver: str | None = None,
) -> Result[Solution]:
    """Find an order of loading with a short makespan.

    `best` searches and bounds, within `iterations` if given; `exact` goes for a proof; `sa-ich`
    (or `paper`) and `sa-ins` keep the best of `restarts` runs; `milp` calls `solver`.
    `rotation_time` replaces the instance's own.
    """
    require_choice("method", method, METHODS)
    _require_fitting(method, restarts=restarts, iterations=iterations, solver=solver)
    _require_whole(0, seed=seed)
    _require_whole(1, restarts=restarts, iterations=iterations)
    instance, seed = instance.with_rotation_time(rotation_time), int(seed)
    deadline = Deadline(time_limit)
    if method == "best":
        from taktbook.carousel.best import best

        outcome = best(instance, deadline, seed, iterations)
    elif method == "exact":
        from taktbook.carousel.exact import exact

        outcome = exact(instance, deadline, seed)
    elif method == "milp":
        with start_up():
            from taktbook.carousel.milp import milp
        outcome = milp(instance, deadline, seed, solver or "scip")
    else:
        restarts = int(restarts or RESTARTS)
        outcome = anneal(instance, deadline, seed, insertion=method == "sa-ins", restarts=restarts)
    return certify("carousel", method, instance, outcome, evaluate, deadline)


def _require_fitting(method: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None and method not in _TAKEN_BY[name]:
            raise InputError(
                f"{name} is an option of {', '.join(_TAKEN_BY[name])}, not of {method}."
            )


def _require_whole(least: int, **options: int | None) -> None:
    for name, value in options.items():
        if value is not None and not (isinstance(value, Integral) and value >= least):
            raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}.")
