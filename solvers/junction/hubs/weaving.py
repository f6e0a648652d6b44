"""Lower a network along an elimination order, so that each sum becomes a tree of the same shape as the plan.

A branch of the plan carries one partial sum for each owner above it, in place of all the members below. So its
table is about as wide as the order, whatever the degrees.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ....core.ragged import Indices
from ...constraints.lowering.flat import Tables, flat_tables
from ...constraints.lowering.limits import Limits
from ...constraints.lowering.network import Network, Table
from ...constraints.lowering.partial_sums import Adder, Node
from ..planning.plan import Plan, plan_from_tree

# A table takes several members at once while their combinations, times the partial sums, are at most this many.
_FUSED = 256


class Woven(NamedTuple):
    """`links` are the tables that define a partial sum, and `roots` those that check a total."""

    tables: Tables
    plan: Plan
    links: Indices
    roots: Indices


@dataclass(slots=True)
class _Branch:
    """A node of the join tree, the variables still to be eliminated that its table holds, and its partial sums."""

    node: int
    present: set[int] = field(default_factory=set)
    partials: dict[int, int] = field(default_factory=dict)


class Weaver:
    """Weaves one network, as often as it is asked. Every variable of the network must own a table or a sum."""

    def __init__(self, network: Network, limits: Limits, *, scored: bool):
        self.network, self.scored, self.adder, self._limits = network, scored, Adder(network.soft, limits), limits
        self.owned: list[list[int]] = [[] for _ in network.domains]
        self.read_by: list[list[int]] = [[] for _ in network.domains]
        for index, total in enumerate(network.sums):
            self.owned[total.owner].append(index)
            for member in total.weights:
                self.read_by[member].append(index)

    def weave(self, order: Indices, parents: Indices, homes: Indices, *, largest_first: bool = True) -> Woven:
        """`parents` is the elimination tree and `homes` has a node for each table, both in places of the order.

        The owner of a sum must be above or below each member.
        """
        weaving = _Weaving(self, order, homes)
        branches: list[list[_Branch]] = [[] for _ in range(len(order) + 1)]
        leaves: list[list[int]] = [[] for _ in branches]
        for place, parent in enumerate(self._limits.watching([*parents.tolist(), None])):
            if parent is not None and not branches[place] and not leaves[place]:
                # A leaf's tables go straight into its parent's, which saves a join.
                leaves[parent].append(place)
                continue
            branch = weaving.joined(
                sorted(branches[place], key=lambda b: len(b.present) + len(b.partials), reverse=largest_first)
            )
            branches[place].clear()
            for leaf in self._limits.watching(leaves[place]):
                weaving.eliminate(leaf, branch)
            if parent is not None:
                weaving.eliminate(place, branch)
                branches[parent].append(branch)
        return weaving.finish()


class _Weaving:
    """Step i of the plan joins `_tables[i]` at the node `_homes[i]`. A sum's steps get their tables at its root."""

    def __init__(self, weaver: Weaver, order: Indices, homes: Indices):
        self._weaver, self._sums, self._domains = weaver, weaver.network.sums, list(weaver.network.domains)
        self._order, self._places = order.tolist(), np.argsort(order).tolist()
        self._tables_at: list[list[int]] = [[] for _ in self._order]
        for table, home in enumerate(homes.tolist()):
            self._tables_at[home].append(table)
        self._parents: list[int] = []
        self._homes: list[int] = []
        self._table_steps = [0] * len(homes)
        self._nodes: list[list[Node]] = [[] for _ in self._sums]
        self._sum_steps: list[list[int]] = [[] for _ in self._sums]

    def joined(self, branches: list[_Branch]) -> _Branch:
        if not branches:
            return _Branch(self._new_node())
        whole = branches[0]
        for other in branches[1:]:
            self._parents[whole.node] = self._parents[other.node] = len(self._parents)
            whole, other = (whole, other) if len(whole.partials) >= len(other.partials) else (other, whole)
            whole.node = self._new_node()
            whole.present |= other.present
            for index, part in other.partials.items():
                self._add(index, part, whole)
        return whole

    def eliminate(self, place: int, branch: _Branch) -> None:
        variable, weaver = self._order[place], self._weaver
        for table in self._tables_at[place]:
            self._table_steps[table] = len(self._homes)
            self._homes.append(branch.node)
            branch.present.update(weaver.network.tables[table].scope)
        for index in weaver.owned[variable]:
            self._close(index, place, branch)
        for index in weaver.read_by[variable]:
            if self._places[self._sums[index].owner] > place:
                self._add(index, variable, branch)
        branch.present.discard(variable)

    def finish(self) -> Woven:
        weaver = self._weaver
        tables: list[Table] = list(weaver.network.tables)
        steps, roots = self._table_steps, []
        for lowered, taken in zip(
            weaver.adder.lower(self._sums, self._nodes, self._domains), self._sum_steps, strict=True
        ):
            tables += lowered
            steps += taken[-len(lowered) :]
            roots.append(len(tables) - 1)
        flat, numbers = flat_tables(self._domains, tables, scored=weaver.scored)
        in_turn = np.argsort(steps)
        homes = np.array(self._homes, dtype=np.int32)[steps]
        # The last node is the root, which the plan numbers after all the others.
        plan = plan_from_tree(np.array(self._parents[:-1], dtype=np.int32), homes[in_turn], numbers[in_turn])
        links = np.arange(len(weaver.network.domains), len(self._domains), dtype=np.int32)
        return Woven(flat, plan, links, numbers[roots])

    def _new_node(self) -> int:
        self._parents.append(-1)
        return len(self._parents) - 1

    def _add(self, index: int, part: int, branch: _Branch) -> None:
        """Add a part to the branch's partial sum. The first part stands for itself, and needs no table."""
        if index in branch.partials:
            # Bringing the owner in for its own classes would multiply the rows.
            knows_owner = self._sums[index].owner in branch.present
            part = self._step(index, Node((branch.partials[index], part), knows_owner), branch)
        branch.partials[index] = part

    def _close(self, index: int, place: int, branch: _Branch) -> None:
        """At its owner, a sum takes the members that are still to be eliminated, and is checked."""
        total = self._sums[index]
        above = [member for member in total.weights if self._places[member] > place]
        parts = [branch.partials.pop(index)] if index in branch.partials else []
        partial_sums = min(total.starts[-1] + 1, _FUSED)
        combinations = partial_sums if parts else 1
        for member in sorted(above, key=lambda member: member not in branch.present):
            if len(parts) > 1 and combinations * self._domains[member] > _FUSED:
                parts, combinations = [self._step(index, Node(tuple(parts), knows_owner=True), branch)], partial_sums
            parts.append(member)
            combinations *= self._domains[member]
        self._step(index, Node(tuple(parts), knows_owner=True), branch)
        branch.present.update(above)

    def _step(self, index: int, node: Node, branch: _Branch) -> int:
        self._nodes[index].append(node)
        self._sum_steps[index].append(len(self._homes))
        self._homes.append(branch.node)
        return -len(self._nodes[index])
