"""The pictures show what the schedule says."""

from io import BytesIO

import pytest

from taktbook.carousel import Instance, Solution, generate, plot, plot_cooling, plot_graph, solve
from taktbook.core.errors import InputError
from tests.carousel.examples import EXAMPLE_1


def test_the_gantt_chart_has_a_bar_for_each_operation():
    instance = Instance(times=[[3, 0], [1, 2]], jobs=["$x$", "Żółć"], rotation_time=1)
    (ax,) = plot(instance, Solution(order=(2, 1))).axes
    bars = [path.get_extents().intervalx.tolist() for path in ax.collections[0].get_paths()]
    assert bars == [[1, 2], [3, 5], [3, 6]]
    assert [text.get_text() for text in ax.texts] == ["2", "2", "1"]
    assert [text.get_text() for text in ax.get_legend().texts] == ["2 Żółć", "1 $x$"]


@pytest.mark.parametrize("instance", [Instance(times=[[0]]), generate(80, 40)])
def test_odd_instances_are_drawn_without_crowding(instance):
    picture = plot(instance, Solution.from_indices(range(instance.n)))
    picture.savefig(BytesIO(), format="png")
    assert not picture.axes[0].texts
    assert len(picture.axes[0].get_yticks()) <= 30


def test_the_graph_shows_each_weight():
    (ax,) = plot_graph(EXAMPLE_1, Solution(order=(1, 2, 3))).axes
    assert sorted(int(text.get_text()) for text in ax.texts if text.get_text() != "0") == sorted(
        EXAMPLE_1.matrix().flat
    )
    with pytest.raises(InputError, match="at most 30 takts"):
        plot_graph(generate(40), Solution.from_indices(range(40)))


def test_the_cooling_ends_at_the_result():
    result = solve(generate(10), "paper", restarts=1, time_limit=None)
    assert plot_cooling(result.trace).axes[0].lines[-1].get_ydata()[-1] == result.objective
