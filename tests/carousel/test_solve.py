"""The options of `solve`."""

import pytest

from taktbook.carousel import solve
from taktbook.carousel.solve import METHODS
from taktbook.core.errors import InputError
from tests.carousel.examples import EXAMPLE_1, shortest_makespan


@pytest.mark.parametrize("method", METHODS)
def test_every_method_counts_the_rotations(method):
    result = solve(EXAMPLE_1, method, rotation_time=2, time_limit=None)
    assert result.objective == shortest_makespan(EXAMPLE_1) + 5 * 2
    assert result.instance.rotation_time == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "sa-ic"}, "Did you mean 'sa-ich'"),
        ({"restarts": 5}, "'best' has no option 'restarts'"),
        ({"method": "exact", "iterations": 5}, "'exact' has no option 'iterations'"),
        ({"method": "paper", "restarts": 0}, "restarts must be a whole number, 1 or more"),
        ({"method": "milp", "solver": "lingo"}, "unknown solver"),
        ({"seed": -1}, "seed"),
        ({"time_limit": -1}, "time limit"),
        ({"rotation_time": float("inf")}, "rotation_time"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(EXAMPLE_1, **options)
