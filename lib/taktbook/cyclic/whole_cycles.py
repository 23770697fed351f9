"""From fractions of a cycle to a plan that can be run: rounding, then an integer programme."""

from collections import Counter
from dataclasses import dataclass

import highspy
import numpy as np

from taktbook.core.deadline import Deadline
from taktbook.core.milp import SILENCE
from taktbook.cyclic.master import Master
from taktbook.cyclic.shop import Column, Plan, Shop

_ALL_COLUMNS_UP_TO = 600
_ALL_COLUMNS_AS_LAST_RESORT = 20_000
_NOISE = 1e-12


@dataclass(frozen=True)
class WholePlan:
    """`plan` may be late. The bounds are 0 unless the programme had every batch."""

    plan: Plan
    cost_bound: float = 0.0
    lateness_bound: float = 0.0


def in_whole_cycles(
    shop: Shop, fractional: Plan, on_time: bool, nodes: int, deadline: Deadline
) -> WholePlan:
    """The least late plan that `nodes` nodes of branch and bound find, and then the cheapest."""
    plan = round_plan(shop, fractional, deadline)
    columns = [*fractional, *plan, *_smaller(fractional)]
    everything = _all_columns(shop, _ALL_COLUMNS_UP_TO)
    if _lateness(shop, plan):
        plan, bound = _improve(shop, everything or columns, plan, nodes, deadline)
        if on_time and _lateness(shop, plan) and not everything and deadline.remaining > 1:
            everything = _all_columns(shop, _ALL_COLUMNS_AS_LAST_RESORT)
            if everything:
                plan, bound = _improve(shop, everything, plan, nodes, deadline)
        if _lateness(shop, plan):
            return WholePlan(plan, lateness_bound=bound if everything else 0.0)
    plan, bound = _improve(shop, everything or columns, plan, nodes, deadline)
    return WholePlan(plan, cost_bound=bound if everything else 0.0)


def round_plan(shop: Shop, fractional: Plan, deadline: Deadline) -> Plan:
    """Round down, and pack what is then missing into further batches.

    The last period goes first, because what a period cannot take can still be made earlier.
    """
    plan: Counter[Column] = Counter()
    due = np.ceil(shop.demand.cumsum(axis=1) * (1 - _NOISE))
    due_before = np.column_stack([np.zeros(shop.parts), due])
    made_before = np.column_stack([np.zeros(shop.parts), _made(shop, fractional).cumsum(axis=1)])
    unplanned = due[:, -1].copy()
    for t in reversed(range(shop.periods)):
        left_to_earlier = np.maximum(due_before[:, t], np.floor(made_before[:, t] + 1e-6))
        wanted, time = (unplanned - left_to_earlier).clip(min=0), shop.lengths[t]
        planned = [(np.array(c.batch), y) for c, y in fractional.items() if c.period == t]
        while wanted.any() and (planned or not deadline.expired):
            batch, most = planned.pop() if planned else (_filler(shop, wanted, time), np.inf)
            if not batch.any():
                break
            cycle, present = shop.cycle(batch), batch > 0
            fitting = time / cycle * (1 + _NOISE) if cycle else np.inf
            if cycles := int(min(most + 1e-6, fitting, (wanted[present] // batch[present]).min())):
                plan[Column(t, tuple(batch.tolist()))] += cycles
                wanted, time = wanted - cycles * batch, max(0, time - cycles * cycle)
                unplanned -= cycles * batch
    return dict(plan)


def _filler(shop: Shop, wanted: np.ndarray, time: float) -> np.ndarray:
    """A batch out of `wanted` that lasts at most `time`, and keeps the groups evenly busy."""
    batch, work = np.zeros(shop.parts), shop.load.sum(axis=1)
    best, best_rate = batch.copy(), -1.0
    for _ in range(shop.max_batch):
        free = shop.magazines - shop.tools[batch > 0].sum(axis=0)
        cycles = (batch @ shop.load + shop.load).max(axis=1)
        fits = (batch > 0) | (shop.tools <= free).all(axis=1)
        allowed = fits & (batch < wanted) & (cycles <= time * (1 + _NOISE))
        if not allowed.any():
            break
        rates = np.where(allowed, (batch @ work + work) / np.where(cycles, cycles, 1), -1)
        batch[rates.argmax()] += 1
        if rates.max() >= best_rate:
            best, best_rate = batch.copy(), rates.max()
    return best


def _smaller(plan: Plan) -> list[Column]:
    """The plan's batches with one unit less, which let whole cycles meet a demand exactly."""
    return [
        Column(period, (*batch[:k], count - 1, *batch[k + 1 :]))
        for period, batch in plan
        for k, count in enumerate(batch)
        if count and sum(batch) > 1
    ]


def _all_columns(shop: Shop, at_most: int) -> list[Column]:
    batches = shop.all_batches(at_most // shop.periods) or []
    return [Column(period, batch) for period in range(shop.periods) for batch in batches]


def _improve(
    shop: Shop, columns: list[Column], start: Plan, nodes: int, deadline: Deadline
) -> tuple[Plan, float]:
    """HC in whole cycles over `columns`, and its bound. The goal is lateness if `start` is late."""
    if deadline.expired or not nodes or not shop.wanted.any():
        return start, 0.0
    master = Master(shop, whole_cycles=True)
    master.add([*start, *columns])
    if not _lateness(shop, start):
        master.minimise_cost()
    highs, cycles = master.highs, master.cycle_variables
    highs.changeColsIntegrality(len(cycles), cycles, np.ones(len(cycles), np.uint8))
    highs.setSolution(len(cycles), cycles, np.array([start.get(c, 0.0) for c in master.columns]))
    master.set_options(mip_max_nodes=nodes, mip_rel_gap=5e-5, mip_feasibility_tolerance=1e-8)
    with SILENCE:
        master.run(deadline)
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return start, 0.0
    plan: Plan = {column: round(y) for column, y in master.plan().items() if round(y)}
    if _overruns(shop, plan) or _lateness(shop, plan) > _lateness(shop, start):
        return start, 0.0  # the solver's tolerances let through what exact arithmetic does not
    return plan, max(0.0, master.natural(highs.getInfo().mip_dual_bound))


def _made(shop: Shop, plan: Plan) -> np.ndarray:
    made = np.zeros((shop.parts, shop.periods))
    for (period, batch), cycles in plan.items():
        made[:, period] += cycles * np.array(batch)
    return made


def _lateness(shop: Shop, plan: Plan) -> float:
    due = shop.demand.cumsum(axis=1) * (1 - _NOISE)
    return float((due - _made(shop, plan).cumsum(axis=1)).clip(min=0).sum())


def _overruns(shop: Shop, plan: Plan) -> bool:
    busy = np.zeros(shop.periods)
    for (period, batch), cycles in plan.items():
        busy[period] += cycles * shop.cycle(np.array(batch))
    return bool((busy > shop.lengths * (1 + 5 * _NOISE)).any())
