"""A fingerprint of the code behind a module, for caches that must notice a change."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_LIBRARY = Path(__file__).parents[2]


@cache
def source_digest(module: str, within: str = "taktbook") -> str:
    """Digest of `module` and of all that it imports from the package `within`, however deeply.

    Comments, docstrings and layout do not count, so rewording keeps hours of cached runs.
    """
    code: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in code and (parsed := _parse(name)):
            code[name], imports = parsed
            waiting += [other for other in imports if other.startswith(f"{within}.")]
    return hashlib.sha256(repr(sorted(code.items())).encode()).hexdigest()[:20]


@cache
def library_digest() -> str:
    """Digest of the text of every module."""
    modules = sorted((_LIBRARY / "taktbook").rglob("*.py"), key=Path.as_posix)
    text = "".join(module.read_text(encoding="utf-8") for module in modules)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


@cache
def _parse(module: str) -> tuple[str, list[str]] | None:
    """A module's code without its prose, and what it imports. None for a package or a member."""
    path = _LIBRARY.joinpath(*module.split(".")).with_suffix(".py")
    if not path.is_file():
        return None
    tree = ast.parse(path.read_bytes())
    imports: list[str] = []
    for node in ast.walk(tree):
        imports += _imported(node)
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            del node.body[0]
    return ast.dump(tree), imports


def _imported(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module:
        yield node.module
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
