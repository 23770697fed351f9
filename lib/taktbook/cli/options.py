"""How a problem declares its command-line options."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Option:
    """`--some-name`, which reaches the library as the keyword `some_name`, and only when given.

    So the defaults and the checks live in the library; `help` says what the default is.
    """

    name: str
    kind: Any  # int, float, str, or bool for a switch
    help: str
    flag: str | None = None  # another spelling, such as "--aspiration/--no-aspiration"


@dataclass(frozen=True)
class Commands:
    """What `solve`, `check`, `generate` and `export` offer for one problem."""

    summary: str
    methods: str
    reading: Sequence[Option] = ()  # to `read`
    scoring: Sequence[
        Option
    ] = ()  # to `solve`, `evaluate` and, if they take them, `export`, `plot`
    solving: Sequence[Option] = ()  # to `solve`
    generating: Sequence[Option] = ()  # to `generate`
    exporting: Sequence[Option] = ()  # to `export`


ENCODING = Option("encoding", str, "The file's encoding, where it cannot be told, such as cp1250.")
