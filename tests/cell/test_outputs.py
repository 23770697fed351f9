"""The pictures and the command line."""

import json

import pytest

from taktbook import cell
from taktbook.cell import example
from taktbook.cli.main import main
from taktbook.core.paths import DATA

SAMPLE = str(DATA / "cell" / "sample.json")


def taktbook(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(arguments))
    return stop.value.code or 0


def test_the_pictures_show_the_plan():
    instance = example.mended()
    result = cell.solve(instance, "paper")
    assembly, transport = cell.plot(instance, result.solution).axes[0].containers
    loads = cell.station_loads(instance, result.solution).values()
    assert list(zip(assembly.datavalues, transport.datavalues, strict=True)) == list(loads)
    shapes = cell.plot_flows(instance, result.solution).axes[0].patches
    assert len(shapes) == len(loads) + len(cell.flows(instance, result.solution))
    assert cell.plot_trace(result).axes[0].lines[1].get_ydata()[-1] == result.objective


def test_a_rule_is_switched_off_and_the_plan_checked(tmp_path, capsys):
    options = ["--method", "paper", "--no-shortest-sequence", "--json"]
    assert taktbook("solve", "cell", SAMPLE, *options) == 0
    line = capsys.readouterr().out
    assert set(json.loads(line)["solution"]["sequences"].values()) == {1}
    (tmp_path / "plan.json").write_text(line)
    assert taktbook("check", "cell", SAMPLE, str(tmp_path / "plan.json")) == 0
    assert f"objective {json.loads(line)['objective']}" in capsys.readouterr().out


@pytest.mark.parametrize(("sequences", "code"), [("1,3,2", 0), ("1,4,2", 2), ("1", 2), ("a", 2)])
def test_export_fixes_the_sequences(tmp_path, sequences, code):
    path = tmp_path / "model.lp"
    assert taktbook("export", "cell", SAMPLE, "--to", str(path), "--sequences", sequences) == code
    assert path.exists() == (code == 0)
