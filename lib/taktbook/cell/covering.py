"""Branch and bound over configurations: the proof for cells of up to about 30 parts.

It branches on the products' sequences and then on the parts' stations, in one tree, so a node
that fails with sequences still open rules out all their combinations at once.
"""

from typing import NamedTuple

import numpy as np

from taktbook.cell.arrays import NONE, Cell, Floats, Ints, Plan, just_below, keep_if_better, measure, overwrite
from taktbook.cell.configurations import (
    Node,
    drop_overloaded,
    drop_underpriced,
    enumerate_sets,
    narrow_domains,
)
from taktbook.cell.symmetry import is_mirror_image, symmetries
from taktbook.core.deadline import Deadline
from taktbook.core.jit import kernel

MOST_BITS = 62
_MOST_CONFIGURATIONS = 1_500_000  # at the root
_MOST_STEPS_AT_THE_ROOT = 20_000_000  # configurations × sequences: a node must not outlast a limit
_POOL = 24_000_000  # only the pages that the search touches take memory
_PRICING_ROUNDS = 9


class Tree(NamedTuple):
    """The nodes from the root down, a row for each level."""

    pool: Ints
    begin: Ints
    end: Ints
    domain: Ints
    sequence: Ints
    price: Floats
    subject: Ints  # what a level branches on: a part, or the number of parts plus a product
    tried: Ints  # how many of its options
    placed: Ints  # the station chosen, or NONE
    depth: Ints  # one number; −1 when the tree is exhausted
    work_price: Floats  # [part]: prices in proportion to work
    weight: Floats  # [part]: how much its station matters
    symmetries: Ints


class Covering:
    def __init__(self, cell: Cell, tree: Tree) -> None:
        self.cell, self.tree = cell, tree

    @classmethod
    def below(cls, cell: Cell, qmax: float, deadline: Deadline) -> "Covering | None":
        """The search for a plan better than `qmax`, unless there are too many configurations."""
        parts, stations = len(cell.work), len(cell.feeders)
        if max(parts, stations) > MOST_BITS:
            return None
        levels = parts + len(cell.demand) + 2
        room = min(_MOST_CONFIGURATIONS, _MOST_STEPS_AT_THE_ROOT // len(cell.start))
        pool, ends = np.empty(min(_POOL, levels * stations << parts), np.int64), [0]
        for station in range(stations):
            if deadline.expired or ends[-1] == room:
                return None
            count = enumerate_sets(cell, station, just_below(cell, qmax), pool[ends[-1] : room])
            if count == NONE:
                return None
            ends.append(ends[-1] + count)
        weight = cell.work + _traffic(cell) * cell.transport.mean()
        tree = Tree(
            pool=pool,
            begin=np.tile(np.array(ends[:-1], np.int64), (levels, 1)),
            end=np.tile(np.array(ends[1:], np.int64), (levels, 1)),
            domain=np.full((levels, parts), (1 << stations) - 1, np.int64),
            sequence=np.tile(_settled_sequences(cell), (levels, 1)),
            price=np.tile(weight / (weight.mean() or 1), (levels, 1)),
            subject=np.full(levels, NONE, np.int64),
            tried=np.zeros(levels, np.int64),
            placed=np.full(levels, NONE, np.int64),
            depth=np.zeros(1, np.int64),
            work_price=cell.work / (cell.work.mean() or 1),
            weight=weight / (weight.mean() or 1) + 1e-3,
            symmetries=symmetries(cell),
        )
        return cls(cell, tree)

    def advance(self, best: Plan, steps: int) -> bool:
        """Search on, improving `best`. True once it is proved optimal."""
        if not _search(self.cell, self.tree, best, steps):
            self.tree = self.tree._replace(pool=np.tile(self.tree.pool, 2))
        return bool(self.tree.depth[0] < 0)


def _traffic(cell: Cell) -> Floats:
    """The units that leave each part for another, as a mean over the sequences."""
    counts = np.diff(cell.first)
    return np.repeat(cell.demand / counts, counts) @ (cell.after != NONE)


def _settled_sequences(cell: Cell) -> Ints:
    """The first sequence where there is no choice or it cannot matter; NONE elsewhere."""
    matters = (np.diff(cell.first) > 1) & (cell.demand * cell.transport.max() > 0)
    return np.where(matters, NONE, cell.first[:-1])


@kernel
def _search(cell: Cell, tree: Tree, best: Plan, steps: int) -> bool:
    """Depth first, for about `steps`. False if it stopped for want of room in the pool."""
    stations, parts = len(cell.feeders), len(cell.work)
    loads = np.empty(stations)
    target = just_below(cell, measure(cell, best, loads))
    while steps > 0 and tree.depth[0] >= 0:
        level = tree.depth[0]
        subject, option = tree.subject[level], tree.tried[level]
        product = subject - parts
        options = stations if product < 0 else cell.first[product + 1] - cell.first[product]
        if option == (1 if level == 0 else options):
            tree.depth[0] -= 1
            continue
        if 2 * tree.end[level, -1] - tree.begin[level, 0] > len(tree.pool):
            return False
        tree.tried[level] += 1
        tree.placed[level] = option if 0 <= subject < parts else NONE
        if tree.placed[level] != NONE and (
            not tree.domain[level, subject] >> option & 1
            or is_mirror_image(tree.symmetries, tree.placed[:level], option)
        ):
            continue
        node = _child(tree, level)
        if product >= 0:
            node.sequence[product] = cell.first[product] + option
        elif subject != NONE:
            node.domain[subject] = 1 << option
        alive, spent = _propagate(cell, node, tree.work_price, target)
        steps -= spent
        if not alive:
            continue
        subject = _next_subject(cell, node, tree.weight)
        if subject != NONE:
            tree.subject[level + 1], tree.tried[level + 1] = subject, 0
            tree.depth[0] += 1
            continue
        plan = Plan(np.empty(parts, np.int64), node.sequence)
        for part in range(parts):
            for station in range(stations):
                if node.domain[part] >> station & 1:
                    plan.station[part] = station
        target = keep_if_better(cell, plan, best, target, loads)
    return True


@kernel
def _child(tree: Tree, level: int) -> Node:
    """A copy of the node at `level`, one level down."""
    pool, below = tree.pool, level + 1
    top = tree.end[level, -1]
    for station in range(tree.begin.shape[1]):
        tree.begin[below, station] = top
        for index in range(tree.begin[level, station], tree.end[level, station]):
            pool[top], top = pool[index], top + 1
        tree.end[below, station] = top
    node = Node(
        pool,
        tree.begin[below],
        tree.end[below],
        tree.domain[below],
        tree.sequence[below],
        tree.price[below],
    )
    overwrite(node.domain, tree.domain[level])
    overwrite(node.sequence, tree.sequence[level])
    overwrite(node.price, tree.price[level])
    return node


@kernel
def _propagate(cell: Cell, node: Node, work_price: Floats, target: float) -> tuple[bool, int]:
    """Prune while it pays. Returns whether the node lives on, and the steps that it took."""
    size = _size(node)
    steps = size + 200
    if not narrow_domains(node):
        return False, steps
    while True:
        size = _size(node)
        for station in range(len(node.begin)):
            steps += drop_overloaded(cell, node, station, target)
        steps += 4 * _PRICING_ROUNDS * (_size(node) + len(node.domain))
        if not (
            narrow_domains(node)
            and drop_underpriced(node, work_price, np.int64(1))
            and drop_underpriced(node, node.price, np.int64(_PRICING_ROUNDS))
            and narrow_domains(node)
        ):
            return False, steps
        if _size(node) > 0.7 * size:
            return True, steps


@kernel
def _size(node: Node) -> int:
    size = 0
    for station in range(len(node.begin)):
        size += node.end[station] - node.begin[station]
    return size


@kernel
def _next_subject(cell: Cell, node: Node, weight: Floats) -> int:
    """The open product of most demand, or else a heavy part with few stations. NONE at a leaf."""
    parts, subject, most = len(weight), NONE, -1.0
    for product in range(len(cell.demand)):
        if node.sequence[product] == NONE and cell.demand[product] > most:
            subject, most = parts + product, cell.demand[product]
    if subject != NONE:
        return subject
    for part in range(parts):
        choices, rest = 0, node.domain[part]
        while rest:
            choices, rest = choices + 1, rest & rest - 1
        if choices > 1 and weight[part] / choices > most:
            subject, most = part, weight[part] / choices
    return subject
