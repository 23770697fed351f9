from dataclasses import replace

import pytest

from taktbook import InputError, Violation, carousel
from taktbook.experiments import Run, own_method, run_grid
from taktbook.experiments.cache import keys
from taktbook.experiments.grid import measure
from tests.experiments import toy


@pytest.fixture
def made(tmp_path, monkeypatch):
    """Counts the runs that the toy has really made."""
    monkeypatch.setenv("TOY", str(tmp_path))
    (tmp_path / "started").mkdir()
    return lambda: len(list((tmp_path / "started").iterdir()))


def test_a_row_has_the_question_and_the_answer(tmp_path):
    grid = toy.grid(3, factor=2)
    runs = run_grid(grid, jobs=1, cache=tmp_path)
    assert runs[["seed", "half", "factor", "tries"]].to_numpy().tolist() == [
        [0, 0, 2, 1],
        [1, 1, 2, 1],
        [2, 0, 2, 1],
    ]
    assert runs["data"][0] == grid[0].instance
    assert list(runs["objective"]) == [2 * (found["pick"] + 1) for found in runs["solution"]]


def test_objectives_do_not_depend_on_jobs(tmp_path):
    instance = carousel.taillard(1)
    grid = [Run(carousel.solve, instance, "paper", {"time_limit": None}, seed) for seed in range(4)]
    alone, spread = (run_grid(grid, jobs, cache=tmp_path / str(jobs)) for jobs in (1, 2))
    assert list(alone["solution"]) == list(spread["solution"])
    assert alone["objective"].nunique() > 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: b"",
        lambda text: text[:-9],
        lambda text: b"\xff" * 50,
        lambda text: text.replace(b'"objective":', b'"objective":1'),
    ],
)
def test_only_a_damaged_entry_is_made_again(tmp_path, made, damage):
    first = run_grid(toy.grid(), jobs=1, cache=tmp_path / "cache")
    entry = next((tmp_path / "cache").glob("*/*"))
    entry.write_bytes(damage(entry.read_bytes()))
    second = run_grid(toy.grid(), jobs=1, cache=tmp_path / "cache")
    assert made() == 12 + 1
    assert list(first["objective"]) == list(second["objective"])


def test_the_key_holds_all_that_decides_the_answer_and_no_label():
    run = toy.grid(1)[0]
    others = [
        replace(run, instance=run.instance.replace(numbers=(1,))),
        replace(run, method="other"),
        replace(run, parameters={"factor": 3}),
        replace(run, seed=1),
        replace(run, solve=carousel.solve),
    ]
    assert len(set(keys([run, *others]))) == 6
    assert keys([run]) == keys([replace(run, labels={"half": 7})])


def test_two_instances_may_not_share_a_name(tmp_path):
    run = toy.grid(1)[0]
    twin = replace(run, instance=run.instance.replace(numbers=(1,)))
    with pytest.raises(InputError, match="both named"):
        run_grid([run, twin], cache=tmp_path)


def test_an_own_method_is_scored_checked_and_rerun_when_it_changes(tmp_path):
    def picking(pick):
        solve = own_method(toy, lambda instance, seed: {"pick": pick})
        run = Run(solve, toy.Instance(numbers=(5, 7)), "mine", {"factor": 10})
        return run_grid([run], jobs=1, cache=tmp_path)["objective"].item()

    assert (picking(0), picking(1)) == (50, 70)
    with pytest.raises(Violation, match="no number 2"):
        picking(2)


def test_an_isolated_run_reports_its_own_memory_and_not_its_parents():
    ballast = b"x" * 400 * 2**20
    peak = measure(toy.grid(1), isolated=True)["peak_mb"].item()
    assert 10 < peak < len(ballast) / 2**20
