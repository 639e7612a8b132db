"""One prime's share of a design: linear digits with the finest grids that leave every layer balanced."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.arrays import ORTHOGONAL_ARRAY, column_bound
from nsfd_sym.catalog import Degrees, by_formula, by_search, formula_columns
from nsfd_sym.designs.plan._generators import better_generator

_ABSENT = -1  # the exponent of a calibration column in an inner layer
_BEAM = 200  # choices of exponents kept, since their number grows quickly with the layers
_FORMULA_TRIES, _SEARCHES = 8, 2  # choices of exponents that get each method; later ones rarely win
_SHEAR_WORK = 1_500_000  # entries of generators to reduce for one choice: about a tenth of a second
_CALL_WORK = 10_000  # the fixed cost of one reduction, in entries
_OVERSUPPLY = 2  # columns asked of the formula for each one needed, so that the best balanced can be picked


class Score(NamedTuple):
    """Higher is finer. Both are exponents summed over the layers."""

    common: int  # of the grid that every pair of factors has
    overall: int  # of all factors' own levels


def _score(exponents: Ints) -> Score:
    present = exponents != _ABSENT
    common = exponents.min(axis=1, where=present, initial=exponents.max())
    return Score(int(common.sum()), int(exponents[present].sum()))


class Net(NamedTuple):
    """Column j has p^exponents[i, j] levels in layer i: the first digits of ``generator[j]``."""

    generator: Ints
    exponents: Ints

    def score(self) -> Score:
        return _score(self.exponents)

    def uniform(self) -> Net:
        """With only the levels that all columns of a layer have."""
        present = self.exponents != _ABSENT
        least = self.exponents.min(axis=1, where=present, initial=self.exponents.max(), keepdims=True)
        return self._replace(
            exponents=np.minimum(self.exponents, least) if (np.diff(least.T) <= 0).all() else self.exponents
        )


class NetRequest(NamedTuple):
    """Layer i has prime^runs[i] runs, and no column has more than prime^ceiling levels."""

    prime: int
    runs: Degrees
    shared: int
    extra: int  # calibration columns, which come last and count in the outer layer only
    ceiling: int
    block: bool = (
        False  # the last entry of ``runs`` is no layer, but a block of runs to balance without a grid
    )

    @property
    def columns(self) -> int:
        return self.shared + self.extra

    def exponents(self, levels: Degrees, reach: Ints | None = None) -> Ints:
        """For columns of which ``reach`` digits can be used; by default, all."""
        reach = np.full(self.columns, levels[0]) if reach is None else reach
        table = np.minimum(np.array(levels)[:, None], reach)
        table[1:, self.shared :] = _ABSENT
        return table

    def gridded(self, levels: Degrees) -> tuple[int, Degrees, Degrees]:
        """The prime, and the runs and levels of just the layers that have a grid."""
        count = np.count_nonzero(levels)
        return self.prime, self.runs[:count], levels[:count]


def balance(generator: Ints, p: int, runs: Degrees, levels: Degrees) -> tuple[Ints, Ints]:
    """Equivalent columns whose leading digits are independent on each layer, and how many digits are.

    A layer of p^n runs can be Latin if it is spread evenly over the first n digits. This is Gaussian
    elimination on all columns at once, exchanging digits only where no layer's symbols change.
    """
    rows, index = generator.copy(), np.arange(len(generator))
    reach, alive = np.zeros(len(rows), dtype=np.int64), np.ones(len(rows), dtype=bool)
    for k in range(levels[0]):
        size = min(n for n in runs if n > k)  # the smallest layer that digit k must spread over
        end = min(u for u in levels if u > k)  # digits k..end-1 are read by the same layers
        usable = np.logical_or.reduce(rows[:, k:end, :size], axis=2)
        alive &= usable.any(axis=1)
        reach += alive
        chosen = k + usable.argmax(axis=1)
        pivot = rows[index, chosen]
        rows[index, chosen], rows[:, k] = rows[:, k], pivot
        place = (pivot != 0).argmax(axis=1)
        lead = np.maximum(pivot[index, place], 1)[:, None, None]
        rows[:, k + 1 :] = (
            rows[:, k + 1 :] * lead - rows[index, k + 1 :, place][:, :, None] * pivot[:, None]
        ) % p
    return rows, reach


def _sheared(request: NetRequest, levels: Degrees, rng: np.random.Generator) -> tuple[Ints, Ints, Ints]:
    """One random array by formula, its best columns first: as it is, balanced, and each column's reach."""
    columns = by_formula(*request.gridded(levels), _OVERSUPPLY * request.columns, rng)
    balanced, reach = balance(columns, request.prime, request.runs, levels)
    order = np.lexsort([rng.random(len(reach)), -reach])
    return columns[order], balanced[order], reach[order]


def _from_formula(request: NetRequest, levels: Degrees, ideal: Score) -> Net:
    """The best of some random shears. Factors past the formula's columns get no levels."""
    shared, count, rng = request.shared, request.columns, np.random.default_rng(0)
    best, work = None, 0
    while best is None or (best.score() < ideal and work < _SHEAR_WORK):
        plain, balanced, reach = _sheared(request, levels, rng)
        work += plain.size * levels[0] + _CALL_WORK
        have = min(count, len(plain))
        calibration = plain[shared:have]  # in no inner layer, so they need no balancing
        generator = np.zeros((count, *plain.shape[1:]), dtype=np.int64)
        generator[:have] = np.concatenate([balanced[:shared], calibration])
        reached = np.zeros(count, dtype=np.int64)
        reached[:have] = np.concatenate([reach[:shared], np.full(len(calibration), levels[0])])
        net = Net(generator, request.exponents(levels, reached))
        best = net if best is None or net.score() > best.score() else best
        only_columns_lack = have < count and reach.min() == levels[0]  # which no other shear mends
        if only_columns_lack:
            break
    return best


def _from_search(request: NetRequest, levels: Degrees) -> Net | None:
    def start(rng: np.random.Generator) -> Ints:
        _, balanced, reach = _sheared(request, levels, rng)
        return balanced[reach == levels[0]]

    generator = by_search(request.prime, request.runs, levels, request.shared, request.extra, start)
    return None if generator is None else Net(generator, request.exponents(levels))


def _finest_exponent(p: int, runs: int, columns: int) -> int:
    """The largest u for which the bound allows that many columns of p^u levels in p^runs runs."""
    allowed = (
        u for u in range(1, runs // 2 + 1) if column_bound([(p**runs, p**u)], ORTHOGONAL_ARRAY) >= columns
    )
    return max(allowed, default=0)


def _choices(request: NetRequest) -> list[Degrees]:
    """Exponents for the layers, the finest first."""
    outer, *inner = request.runs
    tops = [_finest_exponent(request.prime, outer, request.columns)]
    tops += [_finest_exponent(request.prime, n, request.shared) for n in inner]
    if not tops[0]:  # no grid for all factors: give one to as many as possible
        tops = [int(n > 1) for n in request.runs]
    if request.block:
        tops[-1] = 0
    outer_choices = range(min(tops[0], request.ceiling), 0, -1)
    beam: list[Degrees] = [(u,) for u in outer_choices]
    for top in tops[1:]:
        grown = ((*head, u) for head in beam for u in range(min(top, head[-1]) + 1))
        beam = sorted(grown, key=lambda levels: (sum(levels), levels), reverse=True)[:_BEAM]
    outer_grid_only = [(u, *[0] * len(inner)) for u in outer_choices]
    return list(dict.fromkeys(beam + outer_grid_only))


def _without_grids(request: NetRequest) -> Net:
    generator = np.zeros((request.columns, 1, request.runs[0]), dtype=np.int64)
    exponents = request.exponents((0,) * len(request.runs))
    if (
        request.runs[0] == 1 and request.ceiling
    ):  # too few runs for a grid, but one factor can have the levels
        generator[0], exponents[:, 0] = 1, request.runs
    return Net(generator, exponents)


@lru_cache(maxsize=512)
def prime_net(request: NetRequest, *, search: bool) -> Net:
    """The best net found, by formula and perhaps by a short search. It does not depend on the user's seed."""
    best, tries, searches = _without_grids(request), _FORMULA_TRIES, _SEARCHES if search else 0
    for levels in _choices(request):
        ideal = _score(request.exponents(levels))
        if ideal <= best.score():
            continue
        one_grid = np.count_nonzero(levels) == 1  # always tried: it is quick, and the last resort
        serves_all = formula_columns(*request.gridded(levels), request.columns) >= request.columns
        if one_grid or (tries and (serves_all or not best.score().common)):
            best = max(best, _from_formula(request, levels, ideal), key=Net.score)
            tries = max(tries - 1, 0)
        if best.score() < ideal and searches:
            best = _from_search(request, levels) or best
            searches -= 1
    return best


@lru_cache(maxsize=512)
def improved_net(request: NetRequest, *, mixed: bool, patient: bool) -> Net:
    """The same common grids on better columns. Unless ``mixed``, no column has more levels than all have."""
    net = prime_net(request, search=True)
    if not mixed:
        net = net.uniform()
    return Net(
        better_generator(net.generator, net.exponents, request.prime, request.runs, patient), net.exponents
    )
