"""The work of `taktbook solve`: read, solve, print, and go on after a bad file."""

import json
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from taktbook.cli.writing import prepare
from taktbook.core import spreadsheet, style
from taktbook.core.errors import InputError, writing_to
from taktbook.core.keywords import taken_by
from taktbook.core.model import BaseInstance
from taktbook.core.result import Result

_MOST_ROWS = 200


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    plot: Path | None
    plan: Path | None


def solve_files(
    problem: ModuleType,
    files: Sequence[Path],
    reading: Mapping[str, Any],
    options: Mapping[str, Any],
    jobs: int,
    outputs: Outputs,
) -> bool:
    """False if some input was bad."""
    for path, suffixes in ((outputs.plot, style.FORMATS), (outputs.plan, spreadsheet.SUFFIXES)):
        if path:
            prepare(path, suffixes, inputs=files)
    faults: list[str] = []
    read: list[tuple[Path, BaseInstance]] = []
    for file in files:
        try:
            read += [(file, instance) for instance in read_all(problem, file, reading)]
        except InputError as error:
            faults.append(str(error))
            print(error, file=sys.stderr)
    tags = _tags([instance.name for _, instance in read]) if len(read) > 1 else [""]
    results = _results(problem.solve, [instance for _, instance in read], options, jobs)
    for (file, _), tag, result in zip(read, tags, results, strict=False):
        if isinstance(result, InputError):
            # A bad option would otherwise be reported once for each instance.
            if (fault := f"{file}: {result}") not in faults:
                print(fault, file=sys.stderr)
            faults.append(fault)
            continue
        print(_as_json(result) if outputs.as_json else _for_people(result), flush=True)
        _write_files(problem, result, options, outputs, tag, files)
    return not faults


def read_all(problem: ModuleType, file: Path, reading: Mapping[str, Any]) -> list[BaseInstance]:
    if hasattr(problem, "read_all"):
        return problem.read_all(file, **reading)
    return [problem.read(file, **reading)]


def _results(
    solve: Callable[..., Result[Any]],
    instances: Sequence[BaseInstance],
    options: Mapping[str, Any],
    jobs: int,
) -> Iterator[Result[Any] | InputError]:
    if jobs == 1 or len(instances) < 2:
        return (_attempt(solve, instance, options) for instance in instances)
    import joblib

    pool = joblib.Parallel(min(jobs, len(instances)), return_as="generator", batch_size=1)
    return pool(joblib.delayed(_attempt)(solve, instance, options) for instance in instances)


def _attempt(
    solve: Callable[..., Result[Any]], instance: BaseInstance, options: Mapping[str, Any]
) -> Result[Any] | InputError:
    try:
        return solve(instance, **options)
    except InputError as error:
        return error


def _as_json(result: Result[Any]) -> str:
    return json.dumps(result.to_dict(), ensure_ascii=False)


def _for_people(result: Result[Any]) -> str:
    parts = ["\n".join([result.summary(), *result.remarks()])]
    for title, frame in result.tables().items():
        shown = frame.head(_MOST_ROWS)
        # `na_rep` does not reach the gaps in a column of whole numbers.
        gapped = [name for name in shown if shown[name].dtype == "Int64"]
        shown = shown.astype(dict.fromkeys(gapped, "string")).fillna(dict.fromkeys(gapped, ""))
        text = shown.to_string(index=False, na_rep="", float_format=_number)
        if len(frame) > len(shown):
            text += f"\n... and {len(frame) - len(shown):,} more rows: --out writes them all."
        parts.append(f"{title}\n{text if len(frame) else '(none)'}")
    return "\n\n".join(parts) + "\n"


def _number(value: float) -> str:
    return f"{value:z.6g}" if abs(value) < 1e4 else f"{value:.2f}".removesuffix(".00")


def _tags(names: Sequence[str]) -> list[str]:
    """What tells several instances' files apart: their names, numbered if those are not enough."""
    tags = ["-" + re.sub(r"[^\w.-]+", "_", name)[:80] for name in names]
    if len({tag.lower() for tag in tags}) < len(tags):
        return [f"-{number}{tag}" for number, tag in enumerate(tags, start=1)]
    return tags


def _write_files(
    problem: ModuleType,
    result: Result[Any],
    options: Mapping[str, Any],
    outputs: Outputs,
    tag: str,
    inputs: Sequence[Path],
) -> None:
    def write(path: Path | None, content: object, writer: Callable[[Path], None]) -> None:
        if path and not content:
            print(f"{result.name}: no solution, so {path} is not written.", file=sys.stderr)
        elif path:
            target = path.with_stem(path.stem + tag)
            prepare(target, [path.suffix.lower()], inputs)
            with writing_to(target):
                writer(target)

    def draw(path: Path) -> None:
        scoring = taken_by(problem.plot, options)
        style.save(problem.plot(result.instance, result.solution, **scoring), path)

    tables = result.tables() if outputs.plan else {}
    write(outputs.plan, tables, lambda path: spreadsheet.write_tables(tables, path))
    write(outputs.plot, result.solution, draw)
