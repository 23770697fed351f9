"""The carousel: a flow shop whose jobs all move on together (J. Pempera)."""

from taktbook.carousel.evaluate import evaluate
from taktbook.carousel.export import export
from taktbook.carousel.generate import generate
from taktbook.carousel.graph import graph
from taktbook.carousel.instance import Instance, Solution
from taktbook.carousel.plot import plot, plot_cooling, plot_graph
from taktbook.carousel.read import read, read_all
from taktbook.carousel.schedule import schedule
from taktbook.carousel.solve import solve
from taktbook.carousel.taillard import taillard

__all__ = [
    "Instance",
    "Solution",
    "evaluate",
    "export",
    "generate",
    "graph",
    "plot",
    "plot_cooling",
    "plot_graph",
    "read",
    "read_all",
    "schedule",
    "solve",
    "taillard",
]
