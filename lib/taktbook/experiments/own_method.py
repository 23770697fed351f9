"""A user's method, dressed as a `solve`, so that it meets the same grid and checker as ours."""

from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from taktbook.core.deadline import Deadline
from taktbook.core.errors import InputError
from taktbook.core.keywords import taken_by
from taktbook.core.model import BaseInstance, BaseSolution
from taktbook.core.result import Outcome, Result, certify


@dataclass(frozen=True)
class OwnMethod:
    problem: str
    function: Callable[..., Any]
    solution_type: type[BaseSolution]
    evaluate: Callable[..., float]

    def __call__(
        self, instance: BaseInstance, method: str = "own", seed: int = 0, **parameters: Any
    ) -> Result[Any]:
        scoring = taken_by(self.evaluate, parameters)
        own = taken_by(self.function, parameters)
        if unused := sorted(parameters.keys() - scoring.keys() - own.keys()):
            raise InputError(f"the method '{method}' takes no parameter '{unused[0]}'.")
        deadline = Deadline()
        found = self.function(instance, seed, **own)
        solution = None if found is None else self.solution_type.parse(found, f"method '{method}'")
        return certify(
            self.problem,
            method,
            instance,
            Outcome(solution),
            lambda instance, solution: self.evaluate(instance, solution, **scoring),
            deadline,
        )


def own_method(problem: ModuleType, function: Callable[..., Any]) -> OwnMethod:
    """The `solve` of a `Run`, from `function(instance, seed)`, which returns a solution or None.

    The function also gets those of the run's parameters that its signature names.
    """
    name = problem.__name__.rpartition(".")[2]
    return OwnMethod(name, function, problem.Solution, problem.evaluate)
