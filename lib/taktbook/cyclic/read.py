"""Instances from JSON files."""

from pathlib import Path

from taktbook.core.text import read_instance
from taktbook.cyclic.instance import Instance


def read(path: str | Path, *, encoding: str | None = None) -> Instance:
    """The instance in a JSON file."""
    return read_instance(Instance, path, encoding)
