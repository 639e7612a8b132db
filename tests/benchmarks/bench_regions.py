"""Designs in regions, beside Sobol' points that are kept by rejection or mapped. Medians of five seeds.

The measure is the energy distance from the uniform distribution on the region, in the factors' own units,
against a reference of its own. Nothing of the package's sampler is used.
"""

import sys
import time
import warnings

import numpy as np
from harness import table
from scipy.stats import qmc

import nsfd_sym as ns

SEEDS = range(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
REFERENCE = 1 << 15


def simplex(u):
    """The map that keeps the volume, one part after another."""
    parts, left = [], np.ones(len(u))
    for k, x in enumerate(u.T):
        parts.append(left * (1 - x ** (1 / (u.shape[1] - k))))
        left = left - parts[-1]
    return np.column_stack([*parts, left])


def mixture(parts, low=0.0, high=1.0):
    names = [f"x{j + 1}" for j in range(parts)]
    mapped = lambda u: low + (1 - parts * low) * simplex(u)  # noqa: E731
    return (
        dict.fromkeys(names, (low, high)),
        " + ".join(names) + " == 1",
        parts - 1,
        mapped,
        lambda x: (x <= high).all(1),
    )


def cut(factors, text, holds):
    return factors, text, factors, lambda u: u, holds


def ball(factors):
    text = " + ".join(f"(x{j + 1} - 0.5)**2" for j in range(factors)) + " <= 0.25"
    return cut(factors, text, lambda x: ((x - 0.5) ** 2).sum(1) <= 0.25)


REGIONS = {
    "triangle": (cut(2, "x1 + x2 <= 1", lambda x: x.sum(1) <= 1), (100, 20)),
    "ball in 3 factors": (ball(3), (200, 40)),
    "ball in 8 factors": (ball(8), (200, 40)),
    "two pieces": (cut(2, "abs(x1 - x2) >= 0.4", lambda x: abs(x[:, 0] - x[:, 1]) >= 0.4), (100, 20)),
    "two of 6 factors": (cut(6, "x1 <= 0.2 * x2", lambda x: x[:, 0] <= 0.2 * x[:, 1]), (120, 30)),
    "mixture of 3": (mixture(3), (60, 12)),
    "mixture of 3 in 0.1 to 0.6": (mixture(3, 0.1, 0.6), (256, 64)),
    "mixture of 8": (mixture(8), (200, 40)),
    "mixture of 8 in 0.05 to 0.25": (mixture(8, 0.05, 0.25), (128, 32)),
    "a millionth of the box": (
        (3, "x1 + x2 + x3 <= 0.018", 3, lambda u: 0.018 * simplex(u)[:, :3], lambda x: x[:, 0] >= 0),
        (100, 20),
    ),
    "half of 10 factors": (
        cut(10, " + ".join(f"x{j + 1}" for j in range(10)) + " <= 5", lambda x: x.sum(1) <= 5),
        (1000, 100),
    ),
    "mixture of 10": (mixture(10), (1000, 100)),
}


def rival(region, count, seed):
    _, _, dimension, mapped, holds = region
    engine, found = qmc.Sobol(dimension, rng=seed), []
    while sum(map(len, found)) < count:
        points = mapped(engine.random(1 << 14))
        found.append(points[holds(points)])
    return np.concatenate(found)[:count]


def mean_distance(some, others):
    norms = (others**2).sum(1)
    blocks = np.array_split(some, 1 + len(some) // 8)
    return (
        sum(np.sqrt(abs((b**2).sum(1)[:, None] + norms - 2 * b @ others.T)).sum() for b in blocks)
        / len(some)
        / len(others)
    )


def row(name, region, runs):
    reference = rival(region, REFERENCE, 99)
    constant = mean_distance(reference, reference)

    def energy(points):
        return 2 * mean_distance(points, reference) - mean_distance(points, points) - constant

    ours, seconds = [], []
    for seed in SEEDS:
        start = time.process_time()
        design = ns.nested_design(region[0], runs, constraints=region[1], rng=seed)
        seconds.append(time.process_time() - start)
        ours.append([energy(design.layer(i)) for i in range(len(runs))])
    theirs = [[energy(rival(region, n, seed)) for n in runs] for seed in range(9)]
    ratios = np.median(ours, axis=0) / np.median(theirs, axis=0)
    return [
        name,
        ", ".join(map(str, runs)),
        ", ".join(f"{r:.2f}" for r in ratios),
        f"{np.median(seconds):.1f} s",
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    table(
        ["region", "runs", "energy distance / Sobol'", "processor time"],
        (row(name, *case) for name, case in REGIONS.items()),
    )
