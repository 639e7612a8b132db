"""Classifying orthogonal arrays beside OApackage: whole processes, one after the other, once each.

The counts must agree. OApackage chooses its algorithm itself. An argument such as ``3`` runs only the
first three cases.
"""

import json
import sys
from statistics import geometric_mean

from harness import _run, command, table

#: Runs, (levels, columns) for each kind of column, and strength.
CASES = [
    (20, [(2, 19)], 2),
    (32, [(2, 17)], 3),
    (24, [(2, 7)], 2),
    (48, [(2, 8)], 3),
]
PEER = """
import oapackage
levels, runs, strength = {}
problem = oapackage.arraydata_t(oapackage.intVector(levels), runs, strength, len(levels))
options = oapackage.OAextend()
options.setAlgorithmAuto(problem)
arrays, counts = [problem.create_root()], []
while len(arrays) and strength + len(counts) < len(levels):
    arrays = oapackage.extend_arraylist(arrays, problem, options)
    counts.append(len(arrays))
print([count for count in counts if count])
"""
ratios = []


def compared(runs, kinds, strength):
    options = " ".join(f"--levels {s}:{count}" for s, count in kinds)
    ours = command(f"classify {options} --rows {runs} --strength {strength}", 1)
    counts = [int(line.split()[1]) for line in ours.output.splitlines() if line[:1].isdigit()][1:]
    levels = [s for s, count in kinds for _ in range(count)]
    peer = _run(["-c", PEER.format((levels, runs, strength))])
    assert json.loads(peer.output.splitlines()[-1]) == counts
    ratios.append(peer.seconds / ours.seconds)
    name = " ".join(f"{s}^{count}" for s, count in kinds)
    return [
        runs,
        name,
        strength,
        f"{sum(counts):,}",
        ours.time,
        ours.memory,
        peer.time,
        peer.memory,
        f"{ratios[-1]:.1f}",
    ]


if __name__ == "__main__":
    command("classify --levels 2 --rows 8", 1)  # compiles
    header = ["runs", "levels", "strength", "classes", "time", "memory", "OApackage", "its memory", "ratio"]
    table(header, (compared(*case) for case in CASES[: int(sys.argv[1]) if sys.argv[1:] else None]))
    print(f"\ngeometric mean of the ratios: {geometric_mean(ratios):.1f}")
