"""The assembly cell's options."""

from taktbook.cli.options import ENCODING, Commands, Option

COMMANDS = Commands(
    summary="A flexible assembly cell: parts to stations, and a sequence for each product.",
    methods="best (the default: searches and proves), paper (tabu search) or milp.",
    reading=[ENCODING],
    solving=[
        Option(
            "iterations",
            int,
            "paper: stop after this many without a better plan (default: 10 × parts). "
            "best: the most rounds (default: no limit).",
        ),
        Option("tenure", int, "paper: iterations that a moved part stays. Default: parts / 4."),
        Option(
            "shortest_sequence",
            bool,
            "paper: each product takes its shortest sequence (the default), or its first.",
            "--shortest-sequence/--no-shortest-sequence",
        ),
        Option(
            "aspiration",
            bool,
            "paper: allow a tabu move that sets a record. Default: on.",
            "--aspiration/--no-aspiration",
        ),
        Option(
            "long_term_memory",
            bool,
            "paper: restart from the rarest assignments when stuck. Default: on.",
            "--long-term-memory/--no-long-term-memory",
        ),
        Option("solver", str, "milp: scip (the default), highs or glpk."),
    ],
    generating=[
        Option("stations", int, "Default: 5."),
        Option("parts", int, "Part types. Default: 20."),
        Option("products", int, "Default: 4."),
        Option("sequences", int, "For each product. Default: 3."),
        Option("feeders", int, "At each station. Default: 1.75 × parts / stations, rounded up."),
        Option("layout", str, "ring (the default), one-way, line, uniform or random."),
        Option("hop", int, "Transport time between neighbours. Default: 2."),
        Option("shortest", int, "The least assembly time. Default: 1."),
        Option("longest", int, "The greatest assembly time. Default: 5."),
        Option("block", int, "Parts that stay together in every sequence. Default: 3."),
    ],
    exporting=[
        Option("sequences", str, "Fix each product's sequence, as in 3,2,3,2. Default: choose."),
    ],
)
