"""A finished run as plain data, and many of them as the frame that tables are made from."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from taktbook.core.errors import InputError
from taktbook.core.model import BaseInstance
from taktbook.core.result import to_plain
from taktbook.core.study import Run

Answer = dict[str, Any]  # what the solver found; this is what the cache holds
Record = dict[str, Any]  # an answer with the question: a row of runs.csv

COLUMNS = (
    *("experiment", "instance", "method", "parameters", "seed", "status", "objective", "bound"),
    *("seconds", "solution", "reason", "labels", "details"),
)
_SPREAD = ("details", "parameters", "labels")


def answer(run: Run) -> Answer:
    """Make the run. Workers call this."""
    result = run.solve(run.instance, method=run.method, seed=run.seed, **run.parameters)
    notes = {"notes": " ".join(result.notes)} if result.notes else {}
    return to_plain(
        {
            "status": result.status,
            "objective": result.objective,
            "bound": result.bound,
            "seconds": round(result.seconds, 6),
            "solution": result.solution,
            "reason": result.reason,
            "details": {**result.details, **notes},
        }
    )


def record(experiment: str, run: Run, found: Answer) -> Record:
    question = {
        "experiment": experiment,
        "instance": run.instance.name,
        "method": run.method,
        "parameters": dict(run.parameters),
        "seed": run.seed,
        "labels": dict(run.labels),
    }
    return to_plain(question) | found


def instances_by_name(
    runs: Sequence[Run], known: Mapping[str, BaseInstance] | None = None
) -> dict[str, BaseInstance]:
    """The runs' instances added to `known`. A row names its instance, so no two share a name."""
    instances = dict(known or {})
    for run in runs:
        first = instances.setdefault(run.instance.name, run.instance)
        if first is not run.instance and first != run.instance:
            raise InputError(
                f"two different instances are both named '{first.name}': "
                "rename one with instance.replace(name=...)."
            )
    return instances


def frame(records: Sequence[Record], instances: Mapping[str, BaseInstance]) -> pd.DataFrame:
    """A row for each run: its instance in `data`, and a column for each parameter and label."""
    fixed = [column for column in COLUMNS if column not in _SPREAD]
    rows = []
    for run in records:
        spread = {key: value for column in _SPREAD for key, value in run[column].items()}
        rows.append(spread | {column: run[column] for column in fixed})
    runs = pd.DataFrame(rows, columns=list(dict.fromkeys([*fixed, *(k for r in rows for k in r)])))
    runs["data"] = pd.Series([instances[name] for name in runs["instance"]], dtype=object)
    return runs.astype({"objective": float, "bound": float, "seconds": float})
