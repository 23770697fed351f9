"""Assembly line balancing with time lags and zones, after F. Marecki (1984)."""

from taktbook.line.evaluate import evaluate
from taktbook.line.export import export
from taktbook.line.generate import add_lags, generate
from taktbook.line.instance import Instance, Lag, Solution
from taktbook.line.plots.graph import plot_graph
from taktbook.line.plots.loads import plot_loads
from taktbook.line.plots.states import plot_states
from taktbook.line.plots.timeline import plot
from taktbook.line.read import read
from taktbook.line.solve import solve
from taktbook.line.zones import exclusion_as_lags, with_sequences

__all__ = [
    "Instance",
    "Lag",
    "Solution",
    "add_lags",
    "evaluate",
    "exclusion_as_lags",
    "export",
    "generate",
    "plot",
    "plot_graph",
    "plot_loads",
    "plot_states",
    "read",
    "solve",
    "with_sequences",
]
