"""The options of `taktbook ... tactical`."""

from taktbook.cli.options import ENCODING, Commands, Option

COMMANDS = Commands(
    summary="Place feeders and route products on a line: stage loads against visits.",
    methods="best (the default) counts the units; paper is M1, or M2 unit by unit. Both are exact.",
    reading=[ENCODING],
    scoring=[
        Option("routes", str, "fixed: one stage for each operation. Default: alternative."),
        Option("weight", float, "λ in λ Pmax + (1 − λ) visits, from 0 to 1. Default: 0.5."),
    ],
    solving=[
        Option("solver", str, "scip (the default), highs or glpk."),
        Option("pareto", bool, "Also find every non-dominated pair of load and visits."),
    ],
    generating=[
        Option("group", int, "The paper's group, 1 to 4, for the sizes not given. Default: 1."),
        Option("stages", int, "Number of stages."),
        Option("machines", int, "Number of machines in the whole line."),
        Option("operations", int, "Number of types of operation."),
        Option("products", int, "Number of types of product."),
        Option("units", int, "Demand for all products together."),
        Option("flexibility", float, "Chance that a stage can do an operation. Default: 0.8."),
        Option("room", float, "Space as a multiple of one set of feeders. Default: 1.5."),
        Option("lifetime", float, "mtbf as a multiple of the mean load. Default: 30."),
        Option("downtime", float, "Planned stops as a share of the mean load. Default: 0.02."),
    ],
    exporting=[Option("method", str, "Whose model: best (the default) or paper.")],
)
