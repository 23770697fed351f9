"""The ranges of a generator's arguments."""

from numbers import Integral, Real
from typing import Any

from taktbook.core.errors import InputError


def require_within(name: str, value: Any, least: float, most: float, whole: bool = False) -> None:
    is_number: bool = isinstance(value, Integral if whole else Real)
    if not (is_number and least <= value <= most):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{name} must be {kind} from {least:,} to {most:,}, not {value!r}.")
