"""A problem and its study in one module, whose runs can be watched and held up from outside.

Each run leaves a file in $TOY/started. While $TOY/hold exists, all but the first three wait.
"""

import os
import random
import time
from pathlib import Path

from taktbook.core.deadline import Deadline
from taktbook.core.errors import Violation
from taktbook.core.model import BaseInstance, BaseSolution, Count
from taktbook.core.result import Outcome, certify
from taktbook.core.study import Claim, Run, Table, Verdict

TITLE, PAPER = "Picking a small number", "No paper."


class Instance(BaseInstance):
    numbers: tuple[Count, ...]


class Solution(BaseSolution):
    pick: Count


def evaluate(instance, solution, *, factor=1):
    if solution.pick >= len(instance.numbers):
        raise Violation(f"there is no number {solution.pick}.")
    return factor * instance.numbers[solution.pick]


def solve(instance, method="guess", seed=0, factor=1):
    deadline = Deadline()
    if folder := os.environ.get("TOY"):
        started = Path(folder, "started")
        (started / f"{os.getpid()}-{seed}-{time.time_ns()}").touch()
        held = len(list(started.iterdir())) > 3
        while held and Path(folder, "hold").exists():
            time.sleep(0.02)
    if method == "broken":
        raise ZeroDivisionError("the method broke")
    pick = random.Random(seed).randrange(len(instance.numbers))
    outcome = Outcome(Solution(pick=pick), bound=0, details={"tries": 1})

    def score(instance, solution):
        return evaluate(instance, solution, factor=factor)

    return certify("toy", method, instance, outcome, score, deadline)


def grid(count=12, method="guess", factor=1):
    instance = Instance(name="Żółć, a_b", numbers=tuple(range(1, 1000)))
    return [
        Run(solve, instance, method, {"factor": factor}, seed, {"half": seed % 2})
        for seed in range(count)
    ]


def means(runs):
    frame = runs.groupby("half", as_index=False)["objective"].mean()
    return Table("means", "Mean objective of each half.", frame)


def claims(runs):
    least = runs["objective"].min()
    return [Claim("Guesses are positive", "> 0", f"{least:g}", Verdict.of(least > 0), "Exact.")]


TABLES = (means,)
