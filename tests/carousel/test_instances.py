"""Instances: their checks, Taillard's and the generator's."""

import re

import numpy as np
import pytest
from hypothesis import given

from taktbook.carousel import Instance, generate, read, taillard
from taktbook.core.errors import InputError
from tests.carousel.examples import instances


@given(instances())
def test_an_instance_survives_json_and_numpy(instance):
    assert Instance.parse(instance.to_dict()) == instance
    assert instance.replace(times=instance.matrix()) == instance


@pytest.mark.parametrize("times", [[[1, 2], [3, 4]], [[0.5, 0, 1e-7]], [[10**12], [7]]])
def test_its_text_is_read_back(tmp_path, times):
    instance, path = Instance(times=times), tmp_path / f"shop{Instance.suffix}"
    path.write_text(instance.to_text())
    assert read(path).times == instance.times


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"times": [[1, 2], [3, -4]]}, "times, item 2, item 2: -4 is negative"),
        ({"times": [[1, 2], [3]]}, "job 2 has 1 times, and job 1 has 2"),
        ({"times": []}, "at least 1"),
        ({"times": [[]]}, "1 to 1,000 machines, not 0"),
        ({"times": [1, 2]}, "expected a list"),
        ({"times": [[float("nan")]]}, "finite"),
        ({"times": [[1], [2]], "jobs": ["a", "a"]}, "job 'a' is listed 2 times"),
        ({"times": [[1]], "machines": ["a", "b"]}, "2 machine names for 1 machines"),
        ({"times": np.broadcast_to(1, (100_000, 1000))}, "beyond the limit"),
    ],
)
def test_bad_data_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        Instance.parse(data)


def test_ta001_starts_as_published():
    instance = taillard("ta001")
    assert instance == taillard(1)
    assert instance.times[:2] == ((54, 79, 16, 66, 58), (83, 3, 89, 58, 56))


def test_all_120_equal_taillards_files(shared):
    for first in range(1, 121, 10):
        n, m = taillard(first).n, taillard(first).m
        text = (shared / "benchmarks" / "taillard" / f"tai{n}_{m}.txt").read_text()
        blocks = np.array(re.findall(r"\d+", text), int).reshape(10, 5 + n * m)
        for number, block in enumerate(blocks, start=first):
            assert taillard(number).matrix().T.ravel().tolist() == block[5:].tolist()


@pytest.mark.parametrize("number", [0, 121, "ta1"])
def test_an_unknown_taillard_instance_is_refused(number):
    with pytest.raises(InputError, match="1 to 120"):
        taillard(number)


def test_the_generator_keeps_to_its_seed_and_its_range():
    assert generate(3, 2).times == ((84, 42), (51, 78), (48, 90))
    assert generate(seed=1).times != generate(seed=2).times
    times = generate(100, 10, shortest=5, longest=7, skip=0.25).matrix()
    assert set(times.flat) == {0, 5, 6, 7}
    assert (times == 0).mean() == pytest.approx(0.25, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"jobs": 0}, "jobs"),
        ({"machines": 10**9}, "machines"),
        ({"shortest": 9, "longest": 8}, "more than the longest"),
        ({"skip": 2}, "skip must be a number from 0 to 1"),
        ({"seed": -1}, "seed"),
        ({"jobs": 2.5}, "whole"),
    ],
)
def test_the_generator_refuses_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
