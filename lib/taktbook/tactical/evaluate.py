"""The objective and every constraint, from the routes alone."""

from collections import defaultdict
from collections.abc import Iterator
from numbers import Real

from taktbook.core.errors import InputError, Violation, require_choice, unknown
from taktbook.tactical.instance import Instance, Product
from taktbook.tactical.solution import Route, Solution

ROUTES = ("fixed", "alternative")
SPACE_ROUNDING = 1e-9  # relative: feeders of 0.1 and 0.2 fit a space of 0.3


def check_options(routes: str, weight: float) -> None:
    require_choice("kind of routes", routes, ROUTES)
    if isinstance(weight, bool) or not isinstance(weight, Real) or not 0 <= weight <= 1:
        raise InputError(f"the weight must be a number from 0 to 1, not {weight!r}.")


def evaluate(
    instance: Instance, solution: Solution, *, routes: str = "alternative", weight: float = 0.5
) -> float:
    """λ Pmax + (1 − λ) visits, with λ the `weight`; at λ = 0 a whole number."""
    check_options(routes, weight)
    if faults := list(_routing_faults(instance, solution)):
        raise Violation(*faults)

    work: dict[str, float] = defaultdict(float)
    places: dict[str, set[str]] = defaultdict(set)
    visits = 0
    for product in instance.products:
        for route in solution.routes.get(product.name, ()):
            visits += route.units * len(set(route.stages))
            for (operation, time), place in zip(product.operations, route.stages, strict=True):
                work[place] += route.units * time
                if route.units:
                    places[operation].add(place)
    if faults := list(_feeder_faults(instance, places, routes)):
        raise Violation(*faults)

    horizon = instance.lbp_max
    pmax = max(
        work[stage.name] / (stage.machines * stage.reliability(horizon))
        + stage.mean_downtime(horizon)
        for stage in instance.stages
    )
    return float(weight * pmax + (1 - weight) * visits) if weight else visits


def _routing_faults(instance: Instance, solution: Solution) -> Iterator[str]:
    products = {product.name: product for product in instance.products}
    position = {stage.name: index for index, stage in enumerate(instance.stages)}
    able = {operation.name: set(operation.space) for operation in instance.operations}
    for name in solution.routes:
        if name not in products:
            yield unknown("product", name, products)
    for name, product in products.items():
        routes = solution.routes.get(name, ())
        if (units := sum(route.units for route in routes)) != product.demand:
            yield f"'{name}' has routes for {units} units, and a demand of {product.demand}."
        for number, route in enumerate(routes, start=1):
            for fault in _route_faults(product, route, position, able):
                yield f"'{name}', route {number}: {fault}"


def _route_faults(
    product: Product, route: Route, position: dict[str, int], able: dict[str, set[str]]
) -> Iterator[str]:
    if len(route.stages) != len(product.operations):
        yield f"it names {len(route.stages)} stages for {len(product.operations)} operations."
        return
    last = None
    for (operation, _), stage in zip(product.operations, route.stages, strict=True):
        if stage not in position:
            yield unknown("stage", stage, position)
            continue
        if stage not in able[operation]:
            yield f"stage '{stage}' cannot do '{operation}'."
        if last is not None and position[stage] < position[last]:
            yield f"'{operation}' goes back from stage '{last}' to '{stage}', against the flow."
        last = stage


def _feeder_faults(instance: Instance, places: dict[str, set[str]], routes: str) -> Iterator[str]:
    for name, stages in places.items():
        if routes == "fixed" and len(stages) > 1:
            yield f"'{name}' is done at {', '.join(sorted(stages))}; fixed routes allow one stage."
    for stage in instance.stages:
        taken = sum(
            operation.space[stage.name]
            for operation in instance.operations
            if stage.name in places[operation.name]
        )
        if taken > stage.room * (1 + SPACE_ROUNDING):
            yield (
                f"the feeders of stage '{stage.name}' take {taken:.10g} of space, "
                f"and it has {stage.room:.10g}."
            )
