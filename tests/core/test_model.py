import pytest

from taktbook import InputError
from taktbook.core.model import BaseInstance, Count, Frozen, Name, NonNegative


class Station(Frozen):
    name: Name
    feeders: Count = 1
    times: tuple[NonNegative, ...] = ()


class Plant(BaseInstance):
    stations: tuple[Station, ...]


@pytest.mark.parametrize(
    ("station", "message"),
    [
        ({"feeder": 2}, "'S1': unknown key 'feeder'. Did you mean 'feeders'?"),
        ({"feeders": 1.5}, "'S1', feeders: expected a whole number, found 1.5."),
        ({"feeders": True}, "'S1', feeders: expected a number, found True."),
        ({"times": [1, -2]}, "'S1', times, item 2: -2 is negative."),
        ({"times": [float("nan")]}, "'S1', times, item 1: expected a finite number, found nan."),
        ({"times": 3}, "'S1', times: expected a list."),
        ({"name": None}, "item 1, name: expected a name, found None."),
    ],
)
def test_an_error_names_the_file_the_place_and_the_cause(station, message):
    with pytest.raises(InputError) as error:
        Plant.parse({"stations": [{"name": "S1"} | station]}, "plant.json")
    assert str(error.value) == f"plant.json, stations, {message}"


def test_a_number_is_read_as_a_name_and_a_whole_time_stays_whole():
    station = Station.parse({"name": 7, "times": [2.0, 2.5]})
    assert repr(station.to_dict()) == "{'name': '7', 'feeders': 1, 'times': [2, 2.5]}"


def test_a_changed_copy_is_validated():
    with pytest.raises(InputError, match="feeders: -1 is negative"):
        Station(name="S1").replace(feeders=-1)
