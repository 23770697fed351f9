"""Text and JSON files, as people save them."""

import json
from pathlib import Path
from typing import Any, TypeVar

from taktbook.core.errors import InputError
from taktbook.core.model import BaseInstance

AnyInstance = TypeVar("AnyInstance", bound=BaseInstance)


def read_text(path: str | Path, encoding: str | None = None) -> str:
    try:
        return Path(path).read_text(encoding or "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None


def read_json(path: str | Path, encoding: str | None = None) -> Any:
    try:
        return json.loads(read_text(path, encoding))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}.") from None


def read_instance(
    kind: type[AnyInstance], path: str | Path, encoding: str | None = None
) -> AnyInstance:
    """An instance from a JSON file, named after the file unless it names itself."""
    data = read_json(path, encoding)
    return kind.parse({"name": Path(path).stem} | data if isinstance(data, dict) else data, path)
