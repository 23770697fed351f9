"""A line and its orders from a file."""

from pathlib import Path

from taktbook.core.text import read_instance
from taktbook.tactical.instance import Instance


def read(path: str | Path, *, encoding: str | None = None) -> Instance:
    """Read a JSON file."""
    return read_instance(Instance, path, encoding)
