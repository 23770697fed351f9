import pytest


@pytest.fixture
def lamp():
    """The data of a two-station cell."""
    return {
        "stations": [{"name": "S1", "feeders": 2}, {"name": "S2", "feeders": 2}],
        "transport": [[0, 2], [3, 0]],
        "products": [
            {
                "name": "P1",
                "demand": 20,
                "times": {"base": 2, "coil": 5, "lid": 1},
                "sequences": [["base", "coil", "lid"], ["coil", "base", "lid"]],
            }
        ],
    }
