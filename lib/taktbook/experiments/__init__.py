"""Running a grid of runs, and making a results folder of it. No problem is known by name here."""

from taktbook.core.study import Run
from taktbook.experiments.grid import run_grid
from taktbook.experiments.own_method import own_method
from taktbook.experiments.workbook import Workbook, say

__all__ = ["Run", "Workbook", "own_method", "run_grid", "say"]
