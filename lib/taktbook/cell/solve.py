"""One entry to the three methods."""

from collections.abc import Callable
from typing import Any

from taktbook.cell.evaluate import evaluate
from taktbook.cell.instance import Instance
from taktbook.cell.solution import Solution
from taktbook.core.deadline import Deadline, start_up
from taktbook.core.keywords import method_options, require_whole
from taktbook.core.result import Outcome, Result, certify

OPTIONS = {
    "best": ("iterations",),
    "paper": ("iterations", "tenure", "shortest_sequence", "aspiration", "long_term_memory"),
    "milp": ("solver",),
}


def solve(
    instance: Instance,
    method: str = "best",
    *,
    time_limit: float | None = 60,
    seed: int = 0,
    iterations: int | None = None,
    tenure: int | None = None,
    shortest_sequence: bool | None = None,
    aspiration: bool | None = None,
    long_term_memory: bool | None = None,
    solver: str | None = None,
) -> Result[Solution]:
    """Assign the parts and choose the sequences, for the least Qmax.

    `best` searches and proves, in at most `iterations` rounds. `paper` is the tabu search: it stops
    after `iterations` without a better plan, keeps a moved part still for `tenure`, and has three
    rules that are on unless switched off. `milp` gives the integer programme to `solver`.
    """
    options = method_options(
        method,
        OPTIONS,
        iterations=iterations,
        tenure=tenure,
        shortest_sequence=shortest_sequence,
        aspiration=aspiration,
        long_term_memory=long_term_memory,
        solver=solver,
    )
    require_whole(0, seed=seed, iterations=iterations, tenure=tenure)
    run = _load(method)
    deadline = Deadline(time_limit)
    outcome = _too_few_feeders(instance) or run(instance, deadline, seed, **options)
    return certify("cell", method, instance, outcome, evaluate, deadline)


def _load(method: str) -> Callable[..., Outcome[Solution]]:
    with start_up():
        if method == "milp":
            from taktbook.cell.milp import solve_programme

            return solve_programme
        from taktbook.cell.best import search_and_prove
        from taktbook.cell.tabu import tabu_search

        return search_and_prove if method == "best" else tabu_search


def _too_few_feeders(instance: Instance) -> Outcome[Any] | None:
    """Any part may go to any station, so this is the only way to be infeasible."""
    parts, feeders = len(instance.parts), sum(station.feeders for station in instance.stations)
    if feeders >= parts:
        return None
    return Outcome(
        infeasible=f"Too few feeders: the part types need {parts} and the stations have "
        f"{feeders}, which is {parts - feeders} short."
    )
