"""The command-line options of the line problem."""

from taktbook.cli.options import ENCODING, Commands, Option


def _switch(name: str, help: str) -> Option:
    return Option(name, bool, help, f"--{name}/--no-{name}")


COMMANDS = Commands(
    summary="Balance an assembly line with time lags and zones.",
    methods="best, paper (Marecki's multistage programming) or milp",
    reading=[
        Option("cycle_time", float, "The cycle time, in place of the file's."),
        Option("sheet", str, "The sheet to read, in a workbook of several."),
        Option("decimal", str, "point or comma, where a number such as 1,234 is ambiguous."),
        ENCODING,
    ],
    scoring=[
        Option(
            "objective",
            str,
            "staffed: the stations with work (default). length: the number of the last station.",
        ),
    ],
    solving=[
        Option("memory_mb", int, "best, paper: the memory that the search may fill, in MB."),
        Option(
            "selection",
            str,
            "paper: fifo, lifo, llb, df-llb (default), or a mixture such as lifo+llb.",
        ),
        _switch("exhaustion", "paper: drop states that have missed a maximum lag (default)."),
        _switch("probing", "paper: drop states whose bound is too high (default)."),
        _switch("completion", "paper: complete each probed state greedily (default)."),
        _switch("dominance", "paper: drop states that another one dominates (default)."),
        Option("max_states", int, "paper: stop after making this many states."),
        Option("solver", str, "milp: scip (default), highs or glpk."),
    ],
    generating=[
        Option("operations", int, "How many operations (default 20)."),
        Option("cycle_time", int, "The cycle time (default 60)."),
        Option("longest", int, "The longest operation (default: two thirds of the cycle)."),
        Option("lags", int, "How many lags (default: one for every four operations)."),
        Option("tightness", float, "Of the lags, from 0 to 1 (default 0.5)."),
        Option("apart", int, "How many pairs must not share a station (default 0)."),
        Option("together", int, "How many pairs must share a station (default 0)."),
    ],
)
