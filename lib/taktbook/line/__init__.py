"""Assembly line balancing with time lags and zones, after F. Marecki (1984)."""

from taktbook.line.evaluate import evaluate
from taktbook.line.generate import add_lags, generate
from taktbook.line.instance import Instance, Lag, Solution
from taktbook.line.read import read
from taktbook.line.solve import solve

__all__ = ["Instance", "Lag", "Solution", "add_lags", "evaluate", "generate", "read", "solve"]
