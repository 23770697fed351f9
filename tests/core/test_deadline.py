import math
import types

import pytest

from taktbook import InputError
from taktbook.core import deadline
from taktbook.core.deadline import Deadline, start_up


@pytest.fixture
def clock(monkeypatch):
    """A wall clock that moves only when told."""
    wall = types.SimpleNamespace(now=0.0)
    monkeypatch.setattr(deadline, "time", types.SimpleNamespace(perf_counter=lambda: wall.now))
    monkeypatch.setattr(deadline, "CLOCK", deadline.WorkClock())
    return wall


def test_start_up_does_not_count_even_when_nested(clock):
    limit = Deadline(10)
    clock.now += 2
    with start_up():
        clock.now += 100
        with start_up():
            clock.now += 100
        assert limit.elapsed == 2
    clock.now += 4
    assert (limit.remaining, limit.expired, limit.share(0.5).limit) == (4, False, 2)
    clock.now += 4
    assert limit.expired


def test_the_clock_stops_while_numba_compiles(monkeypatch):
    from taktbook.core import jit

    calls = []
    spy = types.SimpleNamespace(pause=lambda: calls.append(1), resume=lambda: calls.append(-1))
    monkeypatch.setattr(jit, "CLOCK", spy)
    assert jit.numba.njit(lambda x: x + 1)(1) == 2
    assert (calls[0], sum(calls)) == (1, 0)


@pytest.mark.parametrize("seconds", [-1, math.nan])
def test_a_senseless_limit_is_refused(seconds):
    with pytest.raises(InputError, match="time limit"):
        Deadline(seconds)
