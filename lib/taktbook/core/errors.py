"""The errors that are the user's to mend. Any other exception is a fault of ours."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path


class InputError(ValueError):
    """A file, an instance or an option is wrong. The message names the place and the cause."""


class Violation(ValueError):
    """A solution breaks constraints; `faults` has a sentence for each."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class RunError(RuntimeError):
    """The machine let the work down: a full disk, a dead worker, a failing notebook."""


@contextmanager
def writing_to(place: Path) -> Iterator[None]:
    """Turn a full disk or an unwritable folder into a message."""
    try:
        yield
    except OSError as error:
        raise RunError(f"cannot write to {place}: {error.strerror or error}.") from None


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """The sentence for a name that is not among `known`, with the nearest one that is."""
    names = {option.lower(): option for option in known}
    sentence = f"unknown {kind} '{name}'."
    if nearest := get_close_matches(str(name).lower(), names, n=1):
        return f"{sentence} Did you mean '{names[nearest[0]]}'?"
    if 0 < len(names) <= 12:
        return f"{sentence} Choose from: {', '.join(names.values())}."
    return sentence


def require_choice(kind: str, name: str, known: Iterable[str]) -> None:
    """Refuse an option's value that is not one of `known`."""
    choices = list(known)
    if name not in choices:
        raise InputError(unknown(kind, name, choices))
