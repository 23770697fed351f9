import json

from taktbook import tactical
from taktbook.core.style import save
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


def test_a_large_line_with_awkward_names_is_drawn(tmp_path):
    sizes = {"stages": 8, "machines": 16, "operations": 60, "products": 45, "units": 900}
    text = tactical.generate(flexibility=1, **sizes).to_json()
    line = tactical.Instance.parse(json.loads(text.replace('"A"', '"$x$ & <b>"')))
    home = [line.stages[int((j + 0.5) * 8 / 60)].name for j in range(60)]
    routes = {
        p.name: [
            tactical.Route(units=p.demand, stages=[home[int(o[1:]) - 1] for o, _ in p.operations])
        ]
        for p in line.products
    }
    save(tactical.plot(line, tactical.Solution.of(line, routes)), tmp_path / "line.svg")
    drawn = (tmp_path / "line.svg").read_text()
    assert "the first 40 of 45" in drawn
    assert "$x$ &amp; &lt;b&gt;" in drawn
