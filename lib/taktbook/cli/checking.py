"""The work of `taktbook check`."""

import json
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from taktbook.core.errors import InputError, Violation
from taktbook.core.keywords import taken_by
from taktbook.core.text import read_json


def check_file(
    problem: ModuleType,
    file: Path,
    solution_file: Path,
    reading: Mapping[str, Any],
    options: Mapping[str, Any],
    as_json: bool,
) -> bool:
    """Print the solution's objective or its faults. False if it has any."""
    instance = problem.read(file, **reading)
    data = read_json(solution_file)
    if isinstance(data, dict) and "solution" in data:
        data = data["solution"]
        if data is None:
            raise InputError(f"{solution_file}: this result has no solution to check.")
    solution = problem.Solution.parse(data, solution_file)
    objective, faults = None, list[str]()
    try:
        objective = problem.evaluate(instance, solution, **taken_by(problem.evaluate, options))
    except Violation as violation:
        faults += violation.faults
    if as_json:
        verdict = {"feasible": not faults, "objective": objective, "violations": faults}
        print(json.dumps({"name": instance.name} | verdict, ensure_ascii=False))
    elif faults:
        print(f"{instance.name}: the solution is not feasible.", *faults, sep="\n  ")
    else:
        print(f"{instance.name}: feasible, objective {objective:.10g}")
    return not faults
