"""A plan for the cell, and its tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

from taktbook.cell.evaluate import flows, station_loads
from taktbook.cell.instance import Instance
from taktbook.core.model import BaseSolution, Name, Whole

if TYPE_CHECKING:
    import pandas as pd


class Solution(BaseSolution):
    """The station of each part, and the number of each product's sequence, counted from 1."""

    assignment: dict[Name, Name]
    sequences: dict[Name, Whole]

    def parts_at(self, station: str) -> list[str]:
        return [part for part, place in self.assignment.items() if place == station]

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(list(self.assignment.items()), columns=["part", "station"])

    def tables(self, instance: Instance) -> dict[str, pd.DataFrame]:
        import pandas as pd

        sequences = [
            (product.name, number, " → ".join(product.sequences[number - 1]))
            for product in instance.products
            for number in [self.sequences[product.name]]
        ]
        loads = station_loads(instance, self)
        stations = [
            (station.name, len(self.parts_at(station.name)), station.feeders, *load, load.total)
            for station, load in zip(instance.stations, loads.values(), strict=True)
        ]
        trips = [(*pair, units) for pair, units in flows(instance, self).items()]
        return {
            "assignment": self.to_frame(),
            "sequences": pd.DataFrame(sequences, columns=["product", "sequence", "order"]),
            "loads": pd.DataFrame(
                stations, columns=["station", "parts", "feeders", "assembly", "transport", "load"]
            ),
            "flows": pd.DataFrame(trips, columns=["from", "to", "units"]),
        }
