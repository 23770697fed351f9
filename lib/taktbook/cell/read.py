"""Instances from JSON files."""

from pathlib import Path

from taktbook.cell.instance import Instance
from taktbook.core.text import read_instance


def read(path: str | Path, *, encoding: str | None = None) -> Instance:
    """The cell in a JSON file. An `InputError` names the file, the place and the cause."""
    return read_instance(Instance, path, encoding)
