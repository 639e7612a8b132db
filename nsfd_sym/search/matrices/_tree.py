"""The tree in which each class of arrays stands once, a child having one more column than its parent.

This is canonical augmentation (McKay 1998, J. Algorithms 26, 306-324). A node tries one candidate from
each orbit of its automorphisms, and a child counts only if its last column is the canonical one to
remove. No node needs to know of another, so subtrees are independent cases.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.search._clock import Steps
from nsfd_sym.search.matrices._columns import candidates
from nsfd_sym.search.matrices._labelling import Automorphisms, Labelled, automorphisms_of, label
from nsfd_sym.search.matrices._marks import leading
from nsfd_sym.search.matrices._orbits import count_candidates, orbit_minima, twins
from nsfd_sym.search.matrices._pools import Pool, pool_of
from nsfd_sym.search.matrices._problem import Problem

_HELD_BYTES = 1 << 26  # of one list of columns; its bits and copies take a few times that
# A node lists all its candidates for its children to filter if they are this few,
_FEW = 20_000
_FEW_TIMES = 30  # or at most this many times those that it needs for itself.


class TooManyColumns(Exception):
    """The candidates of a node do not fit in memory, so the tree cannot be finished."""


class Node:
    """An array, with what its children need. Each property is worked out on first use."""

    def __init__(
        self,
        problem: Problem,
        columns: Ints,
        parent: Node | None,
        steps: Steps,
        group: Automorphisms | None = None,
    ) -> None:
        self.problem = problem
        self.columns = columns
        self.width = len(columns)
        self.parent = parent
        self._steps = steps
        self._group = group

    @property
    def group(self) -> Automorphisms:
        if self._group is None:
            self._group = automorphisms_of(self.problem, self.columns, self._steps)
        return self._group

    @property
    def class_size(self) -> int:
        """How many arrays are equivalent to this one."""
        return self.problem.equivalences(self.width) // self.group.order

    @cached_property
    def _twin(self) -> Ints:
        return twins(self.problem, self.columns)

    @property
    def _most_held(self) -> int:
        return _HELD_BYTES // (self.problem.rows[0] * (1 + self.problem.alphabet(self.width).size // 8))

    def _listed(self, twin: Ints | None) -> Ints:
        batches = []
        count = 0
        for batch in candidates(self.problem, self.columns, twin).batches(self._steps):
            batches.append(batch)
            count += len(batch)
            if count > self._most_held:
                raise TooManyColumns
        return np.concatenate(batches)

    @cached_property
    def _ascending(self) -> Ints:
        """The candidates that ascend along twin rows, which are often far fewer than all."""
        return self._listed(self._twin)

    @cached_property
    def hands_down(self) -> bool:
        """Whether the children filter this node's candidates, or else list their own."""
        if self.problem.kinds[self.width] != self.problem.kinds[self.width + 1]:
            return False
        if self._inherited is not None:
            return True
        return self.count <= min(max(_FEW, _FEW_TIMES * len(self._ascending)), self._most_held)

    @cached_property
    def _inherited(self) -> Pool | None:
        if self.parent is None or not self.parent.hands_down:
            return None
        kinds = self.problem.kinds
        conditions = self.problem.conditions(kinds[self.width], self.columns, kinds, since=self.width - 1)
        return self.parent.pool.take(self.parent.pool.meeting(conditions, self._steps))

    @cached_property
    def pool(self) -> Pool:
        """All candidates."""
        if self._inherited is not None:
            return self._inherited
        everything = self._ascending if self._twin.max() < 0 else self._listed(None)
        return pool_of(everything, self.problem.alphabet(self.width).size)

    @cached_property
    def count(self) -> int:
        """Of all candidates."""
        if self._inherited is not None:
            return self._inherited.size
        if self._twin.max() < 0:
            return len(self._ascending)
        return count_candidates(self.problem, self.columns, self._twin, self._ascending, self._steps)

    @cached_property
    def options(self) -> tuple[Ints, Ints]:
        """A candidate from each orbit, unless its mark turns it down; and the marks of each such child."""
        listed = self._ascending if self._inherited is None else self._inherited.firsts
        new, marks = leading(self.problem, self.columns, listed, self._steps)
        least = orbit_minima(self.problem, self.columns, self.group, new, self._steps)
        first = least == np.arange(len(new))
        return new[first], marks[first]

    def children(self, start: int, stop: int) -> tuple[Ints, Labelled]:
        """The arrays that this range of options gives, and which of them are children."""
        new, marks = self.options
        arrays = extended(self.columns, new[start:stop, None])
        return arrays, label(self.problem, arrays, marks[start:stop], 1, self._steps)


def extended(columns: Ints, more: Ints) -> Ints:
    """``[n]`` has the columns, followed by ``more[n]``."""
    arrays = np.empty((len(more), len(columns) + more.shape[1], columns.shape[1]), np.uint8)
    arrays[:, : len(columns)] = columns
    arrays[:, len(columns) :] = more
    return arrays
