"""The carousel's command-line options."""

from taktbook.cli.options import ENCODING, Commands, Option

COMMANDS = Commands(
    summary="Order the jobs of a flow shop in which all move on together.",
    methods="best (default), paper (which is sa-ich), sa-ich, sa-ins, exact or milp.",
    reading=[
        Option("instance", str, "One of the file's instances, by name or number. Default: all."),
        Option("rows", str, "jobs or machines: what a row is, where the file leaves it open."),
        Option("header", bool, "Whether the first row holds names.", "--header/--no-header"),
        Option("names", bool, "Whether the first column holds names.", "--names/--no-names"),
        Option("totals", bool, "Whether a last row of sums is left out.", "--totals/--no-totals"),
        Option("sheet", str, "The sheet to read, in a workbook of several."),
        Option("decimal", str, "point or comma, where a number such as 1,234 is ambiguous."),
        ENCODING,
    ],
    scoring=[Option("rotation_time", float, "The time of one rotation. Default: 0.")],
    solving=[
        Option("restarts", int, "For paper, sa-ich and sa-ins: how many runs. Default: 50."),
        Option("iterations", int, "For best: a budget that gives the same answer on any machine."),
        Option("solver", str, "For milp: scip (default), highs or glpk."),
    ],
    generating=[
        Option("jobs", int, "The number of jobs. Default: 20."),
        Option("machines", int, "The number of machines. Default: 5."),
        Option("shortest", int, "The shortest time. Default: 1."),
        Option("longest", int, "The longest time. Default: 99."),
        Option("skip", float, "The probability that a job skips a machine. Default: 0."),
    ],
)
