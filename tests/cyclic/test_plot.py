import pytest

from taktbook import cyclic


@pytest.mark.parametrize("name", ["$x$", "_x", "a_b & 50%"])
def test_every_picture_shows_a_name_as_written(two_parts, tmp_path, name):
    shaft, plate = two_parts.parts
    instance = two_parts.replace(parts=[shaft.replace(name=name), plate])
    solution = cyclic.solve(instance).solution
    for picture in (
        cyclic.plot(instance, solution),
        cyclic.plot_stock(instance, solution),
        cyclic.plot_cycle(instance, {name: 2, "plate": 1}),
    ):
        picture.savefig(tmp_path / "picture.png", dpi=40)
        assert name in {
            text.get_text() for text in picture.findobj(lambda a: hasattr(a, "get_text"))
        }


def test_an_empty_plan_has_pictures_and_tables(two_parts):
    instance = two_parts.replace(parts=[part.replace(stock=100) for part in two_parts.parts])
    result = cyclic.solve(instance)
    assert result.tables()["plan"].empty
    assert not cyclic.plot(instance, result.solution).axes[0].patches
    assert {
        text.get_text() for text in cyclic.plot_use(instance, result.solution).axes[0].texts
    } == {"0"}
