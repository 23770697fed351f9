"""The command-line options of variable cyclic production."""

from taktbook.cli.options import ENCODING, Commands, Option

COMMANDS = Commands(
    summary="Plan batches and cycles on pooled machines, at least cost.",
    methods="best (the default: exact pricing), paper (rounded pricing), or fixed (proportions).",
    reading=[ENCODING],
    scoring=[Option("whole_cycles", bool, "Run every batch for a whole number of cycles.")],
    solving=[
        Option("nodes", int, "Branch-and-bound nodes for whole cycles. Default: 200."),
        Option(
            "timetables",
            bool,
            "Put each batch's tools and timetable into the JSON. Default: with whole cycles.",
            flag="--timetables/--no-timetables",
        ),
    ],
    generating=[
        Option("parts", int, "Part types. Default: 5."),
        Option("groups", int, "Groups of machining centres; transport is one more. Default: 3."),
        Option("periods", int, "Periods. Default: 3."),
        Option("max_batch", int, "The most parts in a batch. Default: 10."),
        Option("magazine", float, "The share of all tools that a magazine holds. Default: binds."),
        Option("load", float, "Use of the busiest group by the tightest due date. Default: 0.75."),
    ],
)
