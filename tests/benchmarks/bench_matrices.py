"""Classifying and discovering, as whole commands."""

from harness import command, table

CLASSIFIED = [
    "--group 3 --rows 12",
    "--group 5 --rows 10",
    "--group 6 --rows 12",
    "--group 2,2 --rows 8,4 --onto 2",
    "--group 2,2 --rows 12,8 --onto 2",
    "--group 6 --rows 12,6 --onto 3",
]
SQUARE = [
    "--group 2,2 --rows 16 --columns 16",
    "--group 4 --rows 16 --columns 16",
    "--group 3 --rows 18 --columns 18 --monomial",
    "--group 2 --rows 24 --columns 24",
]
DISCOVERED = [
    "--group 2,6 --rows 12 --columns 6",
    "--group 2,2 --rows 12 --columns 12",
    "--group 7 --rows 14 --columns 14",
    "--group 3 --rows 18 --columns 18",
    "--group 3 --rows 15 --columns 9",
    "--group 5 --rows 15 --columns 8",
    "--group 2,2 --rows 20 --columns 10",
    "--group 2,2,2 --rows 16,8,4 --onto 2,2 --onto 2",
    "--levels 4,2 --rows 48,12 --columns 11",
    "--levels 9,3 --rows 81,18 --columns 6",
]


def classified(options, repeats=3):
    run = command(f"classify {options}", repeats)
    counts = [line.split()[1] for line in run.output.splitlines() if line[:1].isdigit()]
    return [f"`{options}`", ", ".join(counts), run.time, run.memory]


def discovered(options):
    runs = [command(f"discover {options} --timeout 600 --seed {seed}", 1) for seed in range(5)]
    assert all("found" in run.output for run in runs)
    runs.sort()
    return [f"`{options}`", runs[2].time, runs[-1].time]


if __name__ == "__main__":
    table(["`nsfd classify`", "classes for 2, 3, ... columns", "time", "memory"], map(classified, CLASSIFIED))
    table(["`nsfd discover`", "median of five seeds", "slowest"], map(discovered, DISCOVERED))
    squares = (classified(f"--only {options}", 1) for options in SQUARE)
    table(["`nsfd classify`", "classes", "time", "memory"], squares)
