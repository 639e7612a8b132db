"""Find a nested orthogonal array from the outside in: a plain array first, and then its inner rows.

The smallest inner arrays often share no symmetry with the array around them, so prescribing one misses
them. A failure here proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import count

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.search._clock import OutOfSteps, Steps
from nsfd_sym.search.matrices._arrays import ArrayProblem
from nsfd_sym.search.matrices._developing import plain_array
from nsfd_sym.search.rows import anneal_inner_array

_LEAST_STEPS = 30_000_000  # for each stage of the first try; each later try has more
_GROWTH = 1.5


def _nested(problem: ArrayProblem, columns: Ints, width: int, rng: np.random.Generator, steps: Steps) -> Ints:
    """Choose each layer inside the one before. Its rows move to the front, and its classes become intervals.

    Columns of one kind may change places, so those past ``width`` are spare ones for the first layer.
    """
    for layer in range(1, len(problem.rows)):
        kinds = np.array(problem.kinds[: len(columns)])
        chains = np.array([problem.chains[kind] for kind in kinds])
        class_size = chains[:, 0] // chains[:, layer - 1]
        outer_rows = problem.rows[layer - 1]
        choice = anneal_inner_array(
            columns[:, :outer_rows].T // class_size,
            chains[:, layer - 1].tolist(),
            problem.rows[layer],
            chains[:width, layer].tolist(),
            kinds[:width, None] == kinds,
            problem.strength,
            rng,
            steps,
        )
        renamed = []
        for j in choice.columns[:width]:
            finer, coarser = chains[j, layer - 1 : layer + 1]
            new_class = np.argsort(np.argsort(choice.rank[j, :finer] % coarser, kind="stable"))
            old_class, within = np.divmod(columns[j], class_size[j])
            renamed.append(new_class[old_class] * class_size[j] + within)
        columns = np.array(renamed, np.uint8)[:, [*choice.rows, *range(outer_rows, problem.rows[0])]]
    return columns


def wider_nested_arrays(
    problem: ArrayProblem, beat: int, rng: np.random.Generator, steps: Steps
) -> Iterator[Ints]:
    """Ever wider arrays of more than ``beat`` columns, until the steps run out."""
    effort = min(max(_LEAST_STEPS, steps.left / 16), steps.left / 2)
    outer = problem.plain(0, problem.rows[0])
    with suppress(OutOfSteps):
        for attempt in count():
            steps.take(0)
            share = effort * _GROWTH**attempt
            columns = plain_array(outer, beat + 1, rng, steps.share(min(4 * share, steps.left)))
            with suppress(OutOfSteps):
                while columns is not None and len(columns) > beat:
                    yield _nested(problem, columns, beat + 1, rng, steps.share(share))
                    beat += 1
