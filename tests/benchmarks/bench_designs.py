"""Squared centred discrepancy beside scrambled Sobol' prefixes and SMT's NestedLHS."""

import time
import warnings

import numpy as np
from harness import table
from scipy.stats import qmc
from smt.applications.mfk import NestedLHS

import nsfd_sym as ns

SHAPES = [
    (8, (256, 64)),
    (4, (64, 32)),
    (4, (256, 64, 16)),
    (6, (729, 81)),
    (8, (512, 64)),
    (6, (100, 20)),
    (5, (50, 7)),
    (10, (1000, 100)),
    (16, (1024, 256)),
]


def scores(layers):
    return [qmc.discrepancy(points) for points in layers]


def ours(factors, runs, **options):
    design = ns.nested_design(factors, runs, **options)
    return scores(map(design.layer, range(len(runs))))


def nested_lhs(factors, runs):
    """NestedLHS halves the runs from layer to layer, so take the layers that fit, if all do."""
    depth = (runs[0] // runs[-1]).bit_length()
    layers = {len(x): x for x in NestedLHS(depth, np.array([[0.0, 1.0]] * factors), seed=0)(runs[-1])}
    return [layers[n] for n in runs]


def row(factors, runs):
    sobol = np.median(
        [scores(qmc.Sobol(factors, rng=seed).random(runs[0])[:n] for n in runs) for seed in range(101)],
        axis=0,
    )
    seeds, start = range(5), time.perf_counter()
    optimised = [ours(factors, runs, optimize=True, rng=seed) for seed in seeds]
    seconds = (time.perf_counter() - start) / len(seeds)
    plain = [ours(factors, runs, rng=seed) for seed in seeds]

    def ratios(values, pick=np.median):
        return ", ".join(f"{ratio:.2f}" for ratio in pick(values, axis=0) / sobol)

    halving = runs[0] <= 512 and all(
        (n / runs[-1]).is_integer() and (n // runs[-1]).bit_count() == 1 for n in runs
    )
    smt = ratios([scores(nested_lhs(factors, runs))]) if halving else "-"
    absolute = ", ".join(f"{value:.2g}" for value in sobol)
    return [
        factors,
        ", ".join(map(str, runs)),
        absolute,
        smt,
        ratios(plain),
        ratios(optimised),
        ratios(optimised, np.max),
        f"{seconds:.1f} s",
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    table(
        ["factors", "runs", "Sobol'", "SMT", "plain", "optimised", "worst seed", "time"],
        (row(*shape) for shape in SHAPES),
    )
