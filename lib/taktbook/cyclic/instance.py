"""A flexible manufacturing system with pooled machines, and what it must deliver."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from taktbook.core.errors import InputError, unknown
from taktbook.core.model import (
    BaseInstance,
    Count,
    Frozen,
    Name,
    NonNegative,
    PositiveCount,
    require_distinct,
)

MOST_GROUPS = 50
MOST_PARTS = 500
MOST_PERIODS = 400
MOST_DEMANDS = 10_000  # parts × periods
LARGEST_BATCH = 1000


class Group(Frozen):
    """Identical machines that carry the same tools, in `magazine` slots each."""

    name: Name
    machines: PositiveCount
    magazine: Count = 0


class Part(Frozen):
    """A part type. `times` and `tools` are by group, `demand` is due at each period's end."""

    name: Name
    times: dict[Name, NonNegative] = Field(default_factory=dict)
    tools: dict[Name, Count] = Field(default_factory=dict)
    demand: Annotated[tuple[NonNegative, ...], Field(max_length=MOST_PERIODS)]
    holding_cost: NonNegative
    unit_cost: NonNegative = 0
    stock: NonNegative = 0


class Instance(BaseInstance):
    """`periods` are lengths of time, and a batch has at most `max_batch` parts in all."""

    groups: Annotated[tuple[Group, ...], Field(min_length=1, max_length=MOST_GROUPS)]
    parts: Annotated[tuple[Part, ...], Field(min_length=1, max_length=MOST_PARTS)]
    periods: Annotated[tuple[NonNegative, ...], Field(min_length=1, max_length=MOST_PERIODS)]
    time_cost: NonNegative = 1
    max_batch: PositiveCount = 10

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require_distinct("group", (group.name for group in self.groups))
        require_distinct("part", (part.name for part in self.parts))
        if self.max_batch > LARGEST_BATCH:
            raise InputError(f"max_batch is {self.max_batch}, and the limit is {LARGEST_BATCH}.")
        if (size := len(self.parts) * len(self.periods)) > MOST_DEMANDS:
            raise InputError(f"parts × periods is {size:,}, and the limit is {MOST_DEMANDS:,}.")
        for part in self.parts:
            self._check(part)
        return self

    def _check(self, part: Part) -> None:
        if len(part.demand) != len(self.periods):
            raise InputError(
                f"part '{part.name}': the demand list has length {len(part.demand)}, "
                f"and the list of periods has length {len(self.periods)}."
            )
        magazines = {group.name: group.magazine for group in self.groups}
        for key, by_group in (("times", part.times), ("tools", part.tools)):
            for name in by_group:
                if name not in magazines:
                    raise InputError(
                        f"part '{part.name}', {key}: {unknown('group', name, magazines)}"
                    )
        for name, tools in part.tools.items():
            if tools > magazines[name]:
                raise InputError(
                    f"part '{part.name}' needs {tools} tools in group '{name}', "
                    f"whose magazine holds {magazines[name]}."
                )
