"""Passing options on to the functions that want them."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any


def taken_by(function: Callable[..., Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `options` that the signature of `function` names."""
    names = inspect.signature(function).parameters
    return {name: value for name, value in options.items() if name in names}
