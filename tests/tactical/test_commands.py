import json

from tests.commands import taktbook
from tests.tactical.lines import SAMPLE


def test_a_front_is_printed_and_drawn(tmp_path):
    options = ["--routes", "fixed", "--pareto", "--json", "--plot", tmp_path / "plan.svg"]
    answer = json.loads(taktbook("solve", "tactical", SAMPLE, *options).stdout)
    assert answer["pareto_complete"]
    assert [[p["pmax"], p["visits"]] for p in answer["pareto"]] == answer["solution"]["front"]
    assert "The trade-off" in (tmp_path / "plan.svg").read_text()


def test_alternative_routes_fail_a_check_for_fixed_ones(tmp_path):
    plan = tmp_path / "plan.json"
    plan.write_text(taktbook("solve", "tactical", SAMPLE, "--weight", 1, "--json").stdout)
    assert taktbook("check", "tactical", SAMPLE, plan).returncode == 0
    assert taktbook("check", "tactical", SAMPLE, plan, "--routes", "fixed").returncode == 1
