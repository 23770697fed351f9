"""The method `best`: exact, and at any moment ready with its best balance and a valid bound."""

import math
from itertools import count

from taktbook.core.deadline import Deadline
from taktbook.core.errors import InputError
from taktbook.core.result import Outcome
from taktbook.line.instance import Instance, Solution
from taktbook.line.lagged.blocks import any_balance, rules_at_fault
from taktbook.line.lagged.deduce import tightened
from taktbook.line.lagged.problem import FOREVER, Gap, Problem, Rule, Zone
from taktbook.line.lagged.search import lagged_race
from taktbook.line.salbp.search import Race
from taktbook.line.scaled import ScaledLine

MEMORY_MB = 1024
LEAST_MEMORY_MB = 16

# The searches take turns of some milliseconds. Most lines are settled within a few, so the dearer
# tools wait for theirs.
_TURN_FOR_BLOCKS = 12
_TURN_FOR_PRICES = 24
_SECONDS_FOR_BLAME = 10
_OVERFLOWS_WITHOUT_LIMIT = 8
_MOST_NAMED = 12


def best(
    instance: Instance,
    deadline: Deadline,
    seed: int = 0,
    objective: str = "staffed",
    memory_mb: float = MEMORY_MB,
) -> Outcome[Solution]:
    """Balance the line by branch, bound and remember. Its trees take at most `memory_mb`."""
    if not memory_mb >= LEAST_MEMORY_MB:
        raise InputError(f"the memory limit must be {LEAST_MEMORY_MB} MB or more, not {memory_mb}.")
    line, memory = ScaledLine.of(instance), memory_mb * 2**20
    given = _problem(instance, line)
    problem = tightened(given, deadline) if given.rules else given
    if problem is None:
        return _infeasible(given, deadline, memory)

    relaxed = problem.without_lags()
    relaxation = None
    if problem.gaps:
        race = lagged_race(problem, relaxed, objective == "length", deadline, seed, 0.75 * memory)
        relaxation = relaxed.race(seed, 0.25 * memory)
    else:
        race = relaxed.race(seed, memory)
    if not problem.rules:
        race.offer(relaxed.next_fit())

    learning = relaxed.learn(race)
    for turn in count():
        if race.over or deadline.expired or _out_of_memory(race, deadline):
            break
        if race.best is None and turn >= _TURN_FOR_BLOCKS and _doubles(turn // _TURN_FOR_BLOCKS):
            if turn % _TURN_FOR_BLOCKS == 0:
                verdict = any_balance(given, deadline, turn, 0.25 * memory)
                if verdict.impossible:
                    return _infeasible(verdict.impossible, deadline, memory)
                if verdict.balance:
                    race.offer(verdict.balance)
        if turn >= _TURN_FOR_PRICES:
            next(learning, None)
        if relaxation and not race.over:
            relaxation.lower = max(relaxation.lower, race.lower)
            if not relaxation.over:
                relaxation.turn()
                race.lower = max(race.lower, relaxation.lower)
        if not race.over:
            race.turn()

    if race.over and race.best is None:
        return _infeasible(given, deadline, memory)
    solution = line.solution(*given.without_needless_waits(race.best)) if race.best else None
    notes = (f"The search reached its memory limit of {memory_mb:g} MB.",) if race.overflows else ()
    nodes = race.nodes + (relaxation.nodes if relaxation else 0)
    return Outcome(solution, min(race.lower, race.upper), notes=notes, details={"nodes": nodes})


def _doubles(number: int) -> bool:
    return number.bit_count() == 1


def _out_of_memory(race: Race, deadline: Deadline) -> bool:
    """A search that fills the memory starts again by another route; not for ever, though."""
    return math.isinf(deadline.limit) and race.overflows >= _OVERFLOWS_WITHOUT_LIMIT


def _problem(instance: Instance, line: ScaledLine) -> Problem:
    number = {name: op for op, name in enumerate(line.names)}
    rules: list[Rule] = []
    for lag, (source, target, least, most, _) in zip(
        instance.lags, line.lags.tolist(), strict=True
    ):
        most = most if most < line.horizon else FOREVER
        rules.append(Gap(source, target, least, most, lag.conditional, str(lag)))
    for word, pairs in (("apart", line.apart), ("together", line.together)):
        for one, other in pairs.tolist():
            label = f"'{line.names[one]}' and '{line.names[other]}' {word}"
            rules.append(Zone(one, other, word == "together", label))
    precedence = [(number[first], number[second]) for first, second in instance.precedence]
    return Problem(line.times, line.cycle, precedence, rules)


def _infeasible(problem: Problem, deadline: Deadline, memory: float) -> Outcome[Solution]:
    rules = rules_at_fault(problem, deadline.share(1, _SECONDS_FOR_BLAME), 0.25 * memory)
    labels = [rule.label for rule in rules[:_MOST_NAMED]]
    if len(rules) > _MOST_NAMED:
        labels.append(f"and {len(rules) - _MOST_NAMED} more")
    these = "this" if len(rules) == 1 else "all of these"
    return Outcome(
        infeasible=f"With these times and this precedence, no balance meets {these}: "
        f"{'; '.join(labels)}."
    )
