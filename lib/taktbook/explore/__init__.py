"""The controls of explore.ipynb, and the comparisons and sweeps behind them."""

from taktbook.explore.comparison import comparison_table, plot_comparison
from taktbook.explore.explorer import Explorer

__all__ = ["Explorer", "comparison_table", "plot_comparison"]
