"""Layouts that multiply one linear net for each prime of the sizes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import gcd

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import ceil_log, factorize, valuation
from nsfd_sym.designs.plan._layout import Layout, Request
from nsfd_sym.designs.plan._nets import Net, NetRequest, improved_net, prime_net
from nsfd_sym.designs.plan._product_array import ProductArray, digit_order


def _chain(grids: Ints, sizes: tuple[int, ...]) -> list[int]:
    """One factor's grids, and the blocks of levels that a layer can fill evenly, if they fit among them."""
    chain = {*grids.tolist()}
    for size in sizes:
        block = gcd(int(grids.max()), size)
        if all(block % g == 0 or g % block == 0 for g in chain):
            chain.add(block)
    return sorted(chain)


def _primes_in_turn(runs: int) -> list[int]:
    """Those that can give a grid choose their factors first, since their square divides the runs."""
    exponents = factorize(runs)
    return sorted(exponents, key=lambda p: (exponents[p] < 2, -p))


def _with_block(wanted: NetRequest, picked_runs: int) -> NetRequest:
    """The next layer is picked from the first runs, so short blocks of runs must be balanced too."""
    common_exponent = int(prime_net(wanted, search=False).exponents[0].min())
    block = min(common_exponent, ceil_log(picked_runs, wanted.prime))
    return wanted._replace(runs=(*wanted.runs, block), block=True) if 0 < block < wanted.runs[-1] else wanted


def _dealt(net: Net, levels_so_far: Ints) -> Ints:
    """An order of the net's columns that gives its best to the shared factors with the fewest levels."""
    order = np.arange(len(net.generator))
    neediest = np.argsort(levels_so_far, kind="stable")
    order[neediest] = np.argsort(-net.exponents[0, : len(levels_so_far)], kind="stable")
    return order


class _Product:
    """The nets under some layers whose sizes divide one another, and the grids that they give together."""

    def __init__(
        self, request: Request, layers: range, ceilings: dict[int, int], net_for: Callable[[NetRequest], Net]
    ) -> None:
        self.sizes = request.sizes[layers.start : layers.stop]
        self.nets: dict[int, Net] = {}
        self.grids = np.ones((len(request.sizes), request.columns(0)), dtype=np.int64)
        width = request.columns(layers.start)
        for p in _primes_in_turn(self.sizes[0]):
            degrees = tuple(valuation(n, p) for n in self.sizes)
            wanted = NetRequest(p, degrees, request.shared, width - request.shared, ceilings[p])
            if layers.stop < len(request.sizes):
                wanted = _with_block(wanted, request.sizes[layers.stop])
            net = net_for(wanted)
            order = _dealt(net, self.grids[layers.start, : request.shared])
            self.nets[p] = Net(net.generator[order], net.exponents[: len(self.sizes), order])
            self.grids[layers.start : layers.stop, :width] *= p ** self.nets[p].exponents.clip(0)
        stratified_factors = (self.grids > 1).sum(axis=1)
        self.grids[stratified_factors < 2] = 1  # a grid takes two
        self.chains = [
            _chain(grids, self.sizes if j < request.shared else self.sizes[:1])
            for j, grids in enumerate(self.grids.T)
        ]

    def part(self, p: int) -> int:
        """The runs of one prime's net."""
        return p ** valuation(self.sizes[0], p)


def _improved_layouts(request: Request, layers: range, ceilings: dict[int, int]) -> list[Layout]:
    """With shifted copies, and without. An inner layer may have to pick among runs that share its cells."""
    product = _Product(
        request, layers, ceilings, partial(improved_net, mixed=request.mixed, patient=request.patient)
    )
    # A large prime leads where the grids allow, since it leaves the digits after it less to spoil.
    radices = [digit_order(chain, sorted(product.nets, reverse=True)) for chain in product.chains]
    # The earlier a prime's first digit, the more it counts, and so the more of the others shift its net.
    finest = max(radices, key=len)
    order = sorted(product.nets, key=lambda p: [*finest, p].index(p), reverse=True)
    if len(product.nets) == 1 and product.grids.max() > 1:
        ((p, net),) = product.nets.items()
        radices[: len(net.generator)] = [[p] * len(rows) for rows in net.generator]
    choices = [True, False] if len(order) > 1 else [False]
    arrays = (ProductArray(product.sizes, product.nets, radices, order, shifted) for shifted in choices)
    return [
        Layout(
            product.grids,
            product.chains,
            array.levels,
            radices=radices,
            copies=partial(array.copies, product.chains),
        )
        for array in arrays
    ]


def product_layout(request: Request, layers: range, ceilings: dict[int, int]) -> Layout:
    """An array under these layers, whose sizes divide one another, with at most p^ceilings[p] levels."""
    product = _Product(request, layers, ceilings, partial(prime_net, search=request.search))
    radices = [digit_order(chain, sorted(product.nets)) for chain in product.chains]
    has_runs_to_spare = min(chain[-1] for chain in product.chains) ** 2 < product.sizes[0]
    order = sorted(product.nets, key=product.part)
    array = ProductArray(product.sizes, product.nets, radices, order, shifted=has_runs_to_spare)
    improved = partial(_improved_layouts, request, layers, ceilings)
    return Layout(
        product.grids, product.chains, array.levels, improved, copies=partial(array.copies, product.chains)
    )
