import pytest

from tests.commands import taktbook


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reproduce", "carusel"], "unknown paper 'carusel'. Did you mean 'carousel'?"),
        (["reproduce", "cell", "--profile", "ful"], "Did you mean 'full'?"),
        (["reproduce", "carousel", "-p", "restart", "2"], "Did you mean 'restarts'?"),
        (["reproduce", "carousel", "-p", "restarts", "-2"], "parameters of carousel, restarts: "),
        (["reproduce", "carousel", "-p", "restarts", "many"], "expected a number, found 'many'."),
        (["reproduce", "carousel", "-p", "restarts"], "expected a name and then a value."),
        (["bench", "--benchmark-dir", "nowhere"], "nowhere is not a folder."),
        (["verify", "nowhere"], "holds no paper's results."),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = taktbook(*arguments)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert message in done.stderr


def test_init_keeps_the_users_changes(tmp_path):
    assert taktbook("init", tmp_path).returncode == 0
    changed = tmp_path / "notebooks" / "cell.ipynb"
    changed.write_text("mine")
    (tmp_path / "data" / "cell" / "sample.json").unlink()
    assert ": 1 files copied" in taktbook("init", tmp_path).stdout
    assert changed.read_text() == "mine"
