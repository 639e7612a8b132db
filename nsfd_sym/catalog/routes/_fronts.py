"""The smallest sizes for given columns.

The *front* is the plans whose rows no other plan matches in every layer. It is found in two steps.

First, some plans are assured at any size. At a power of one prime, constructions propose them. Other
levels are products, over the primes and over the layers, of the fronts of smaller requests. The product over
the layers is what gives the inner layer its plain size: see ``proofs/inner-arrays.md``.

Second, the registry is asked about each choice of rows that no plan matches yet, in lexicographic order. That
has a limit of steps, which small arrays never reach.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product

from nsfd_sym import _limits as limits
from nsfd_sym.algebra import factorize
from nsfd_sym.catalog.routes._demands import (
    Blocks,
    Demand,
    MixedPlan,
    Supply,
    common_levels,
    in_layers,
    layer_levels,
    one_kind,
    total_columns,
)
from nsfd_sym.catalog.routes._mixed import Mixed
from nsfd_sym.catalog.routes._registry import Registry
from nsfd_sym.catalog.routes._sizes import matches, shrinks
from nsfd_sym.catalog.routes._standard import Sizes
from nsfd_sym.catalog.routes.declared._direct_products import (
    Shares,
    factor_demands,
    mixed_product,
    prime_shares,
)
from nsfd_sym.catalog.routes.declared._replacing import whole_replacement
from nsfd_sym.catalog.routes.declared._stacks import shrinking
from nsfd_sym.catalog.routes.declared._sums import mixed_sum, remainder
from nsfd_sym.constructions import is_prime_power

# Steps of the registry, each some microseconds.
_FOR_A_QUESTION = 25_000
_FOR_A_REQUEST = 100_000
_FOR_NESTED_FACTORS = 100_000  # all of them together
_SMALL_SIZES = 12  # of an inner layer, which are all asked about
_CUT_ANYWHERE = 4  # layers; a deeper array is cut only after its first, since the ways become too many


def unmatched(plans: Iterable[MixedPlan]) -> list[MixedPlan]:
    """In lexicographic order, those that no other matches in every layer. Of equal ones the first stays."""
    kept: list[MixedPlan] = []
    for plan in sorted(plans, key=lambda plan: plan.rows):
        if not any(matches(other.rows, plan.rows) for other in kept):
            kept.append(plan)
    return kept


def _proper(plans: Iterable[MixedPlan]) -> list[MixedPlan]:
    """The front of the plans whose layers shrink."""
    return unmatched(plan for plan in plans if shrinks(plan.rows))


def _promising(sizes: range, outer: Sizes) -> Iterator[int]:
    """A large inner layer is a product of small ones, so its primes are small or divide the outer rows."""
    for index, n in enumerate(sizes):
        if not outer or index < _SMALL_SIZES or all(p <= 5 or outer[-1] % p == 0 for p in factorize(n)):
            yield n


class Fronts:
    """For one request. Unless the ``whole`` front is asked for, only its first plan is sure to be found."""

    def __init__(self, registry: Registry, whole: bool) -> None:
        self._registry = registry
        self._whole = whole
        self._mixed: dict[int, Mixed] = {}
        self._factors: dict[Demand, list[MixedPlan]] = {}
        self._left_for_factors = _FOR_NESTED_FACTORS
        self._was_cut_short = False

    def front(self, demand: Demand) -> list[MixedPlan]:
        """From the fewest outer rows on. Each layer has fewer rows than the one before."""
        plans = self._plans(demand, is_factor=False)
        if self._was_cut_short and not self._registry.basic:
            plans += self._with_basic_constructions().front(demand)
            # The sizes that were just reached may lie beyond where the asking stopped.
            reached = [plan.rows for plan in _proper(plans)]
            if reached:
                stop = self._registry.steps.spent + _FOR_A_QUESTION
                plans += self._asked(demand, reached, stop, first=reached[0][0])
        return _proper(plans)

    def _with_basic_constructions(self) -> Fronts:
        """They are fewer, so the same steps carry them to larger sizes."""
        return Fronts(type(self._registry)(self._registry.wanted, basic=True), self._whole)

    def of_size(self, demand: Demand, rows: Sizes) -> MixedPlan | None:
        """A plan with exactly these rows, which need not be on the front."""
        if plan := self._ask(demand, rows):
            return plan
        plans = self.front(demand)
        for plan in plans:
            if plan.rows == rows:
                return plan
        for plan in plans:
            rest = remainder(rows, plan.rows)
            if rest and (second := self._ask(in_layers(demand, range(len(rest))), rest)):
                return mixed_sum(demand, plan, second)
        return None

    def _mixed_for(self, demand: Demand) -> Mixed:
        columns = total_columns(demand)
        if columns not in self._mixed:
            self._mixed[columns] = Mixed(self._registry.wanting(columns))
        return self._mixed[columns]

    def _ask(self, demand: Demand, rows: Sizes) -> MixedPlan | None:
        with self._registry.steps.at_most(_FOR_A_QUESTION):
            return self._mixed_for(demand).fit(demand, rows)
        self._was_cut_short = True
        return None

    def _plans(self, demand: Demand, is_factor: bool) -> list[MixedPlan]:
        """The front, and smaller plans whose layers do not all shrink. Those serve as factors."""
        plans = list(self._assured(demand))
        plans += map(shrinking, unmatched(plans))
        steps = self._registry.steps
        before = steps.spent
        shares_steps = is_factor and len(demand[0][0]) > 1
        stop = before + (self._left_for_factors if shares_steps else _FOR_A_REQUEST)
        plans += self._asked(demand, [plan.rows for plan in _proper(plans)], stop)
        if shares_steps:
            self._left_for_factors -= steps.spent - before
        reached = [plan.rows for plan in plans]
        if not self._whole:
            reached = [rows for rows in reached if rows[0] <= _proper(plans)[0].rows[0]]
        plans += self._searched(demand, reached)
        return [*_proper(plans), *(plan for plan in unmatched(plans) if not shrinks(plan.rows))]

    def _searched(self, demand: Demand, reached: list[Sizes]) -> Iterator[MixedPlan]:
        (levels, count), *other_kinds = demand
        if not other_kinds and is_prime_power(levels[0]):
            registry = self._registry.wanting(count)
            for _, search in registry.searches.by_rank(registry.basic):
                yield from (one_kind(plan, levels, count) for plan in search(registry, levels, reached))

    def _proposed(self, levels: Sizes, count: int) -> Iterator[MixedPlan]:
        registry = self._registry.wanting(count)
        for _, propose in registry.proposals.by_rank(registry.basic):
            yield from (one_kind(plan, levels, count) for plan in propose(registry, levels))

    def _assured(self, demand: Demand) -> Iterator[MixedPlan]:
        common = common_levels(demand)
        (p, exponent), *other_primes = factorize(common[0]).items()
        if other_primes:
            yield from self._products(demand, prime_shares(demand, p**exponent))
        elif len(demand) > 1:
            yield from self._from_one_kind(demand, common)
        else:
            yield from self._proposed(*demand[0])
        # With one kind at strength two, the formulas have fewer outer rows than a product over the layers.
        if self._whole or len(demand) > 1 or self._registry.power == 3:
            cuts = range(1, len(common)) if len(common) <= _CUT_ANYWHERE else [1]
            for cut in cuts:
                inner_shares = {levels: levels[cut : cut + 1] * cut + levels[cut:] for levels, _ in demand}
                yield from self._products(demand, inner_shares)

    def _from_one_kind(self, demand: Demand, common: Sizes) -> Iterator[MixedPlan]:
        """Every kind of column comes from replacing columns at the ``common`` levels."""
        registry = self._mixed_for(demand).pure
        replacement = next(filter(None, (whole_replacement(registry, common, kind) for kind in demand)))
        for plan in self._factor_plans(replacement.before(demand), len(common)):
            yield replacement.after(plan, demand)

    def _products(self, demand: Demand, shares: Shares) -> Iterator[MixedPlan]:
        depth = len(demand[0][0])
        factors = [self._factor_plans(factor, depth) for factor in factor_demands(demand, shares)]
        for first, second in product(*factors):
            yield mixed_product(demand, shares, first, second)

    def _factor_plans(self, demand: Demand, depth: int) -> list[MixedPlan]:
        """A layer with the levels of the one before takes its rows, and a layer of one level has one row."""
        if not demand:
            return [MixedPlan((1,) * depth, dict)]
        layers = list(zip(*dict(demand), strict=True))
        kept = [i for i, layer in enumerate(layers) if max(layer) > 1 and layer not in layers[:i]]
        falling = in_layers(demand, kept)
        if falling not in self._factors:
            self._factors[falling] = self._plans(falling, is_factor=True)

        def with_all_layers(plan: MixedPlan) -> MixedPlan:
            def build() -> Blocks:
                supply = Supply(plan)
                return {
                    levels: supply.take(tuple(levels[i] for i in kept), count) for levels, count in demand
                }

            rows = {layers[i]: n for i, n in zip(kept, plan.rows, strict=True)}
            return MixedPlan(tuple(rows.get(layer, 1) for layer in layers), build, plan.derivation)

        return list(map(with_all_layers, self._factors[falling]))

    def _asked(self, demand: Demand, reached: list[Sizes], stop: int, first: int = 0) -> Iterator[MixedPlan]:
        """The registry's plans for rows that none ``reached`` matches, until the step ``stop``.

        The outer rows begin at the bound, or at ``first``.
        """
        registry = self._registry
        layers = layer_levels(demand)
        bound = registry.least_rows(layers)
        least = (max(bound[0], first), *bound[1:])
        # The assured plans pair a plain outer factor with the best inner layers, so more rows gain nothing.
        most = max(reached, default=(limits.CELLS.most,))[0]
        most = min(most, limits.CELLS.most // total_columns(demand))

        def is_wanted(rows: Sizes) -> bool:
            """Whether some rows that begin like this could add to the result."""
            at_best = rows + least[len(rows) :]
            if self._whole:
                return not any(matches(other, at_best) for other in reached)
            return not reached or at_best < min(reached)

        def continuing(outer: Sizes) -> Iterator[MixedPlan]:
            i = len(outer)
            sizes = range(least[i], outer[-1] if outer else most + 1, registry.row_step(layers[i]))
            for n in _promising(sizes, outer):
                rows = (*outer, n)
                if not is_wanted(rows):
                    return
                if registry.steps.spent > stop:
                    self._was_cut_short = True
                    return
                plan = self._ask(in_layers(demand, [i]), (n,))
                if plan and outer:
                    plan = self._ask(in_layers(demand, range(i + 1)), rows)
                if plan and len(rows) < len(layers):
                    yield from continuing(rows)
                elif plan:
                    reached.append(rows)
                    yield plan

        return continuing(())
