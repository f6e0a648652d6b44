"""Welfare as a sum of small integer terms."""

from dataclasses import dataclass
from fractions import Fraction

from ...core.ragged import Indices, Offsets
from .sums import Numbers


@dataclass(frozen=True, eq=False)
class Objective:
    """Integers from 0 whose total is to be maximised, for the best and for the worst equilibrium alike.

    The total stands for the welfare on equilibria only. It has two parts:

    - Term t adds the entry of `values_of(t)`, row-major over `scope(t)`. That scope is not empty and lies within the
      scope of player `owner[t]`, though it need not hold that player. No term is all 0. Terms come in no order.
    - Each sum adds its entry of `segment_values`, which is laid out like `Sums.allowed`. Within a segment, the entries
      of the allowed strategies are equal, and the others are 0. A player with several sums has only 0 there.

    `ceiling` adds up the greatest entry of each term and sum, so no total exceeds it. Both arrays are int64 if it is
    below 2^62, and hold Python integers otherwise.
    """

    owner: Indices
    scope_offsets: Offsets
    scopes: Indices
    value_offsets: Offsets
    values: Numbers
    segment_values: Numbers
    ceiling: int
    base: Fraction
    unit: Fraction

    def __len__(self) -> int:
        """The number of terms."""
        return len(self.owner)

    def scope(self, term: int) -> Indices:
        return self.scopes[self.scope_offsets[term] : self.scope_offsets[term + 1]]

    def values_of(self, term: int) -> Numbers:
        return self.values[self.value_offsets[term] : self.value_offsets[term + 1]]

    def welfare(self, total: int) -> int | Fraction:
        """The exact welfare of an equilibrium with this total. `unit` is negative when the worst is sought."""
        welfare = self.base + self.unit * int(total)
        return welfare.numerator if welfare.denominator == 1 else welfare
