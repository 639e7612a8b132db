"""Classifying and discovering, as whole commands on one core."""

import os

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
    "--levels 4,2 --rows 48,12 --columns 11",
    "--levels 9,3 --rows 81,18 --columns 6",
    "--group 2,6 --rows 12 --columns 6",
    "--group 2,2 --rows 12 --columns 12",
    "--group 7 --rows 14 --columns 14",
    "--group 3 --rows 18 --columns 18",
    "--group 3 --rows 15 --columns 9",
    "--group 5 --rows 15 --columns 8",
    "--group 2,2 --rows 20 --columns 10",
    "--group 2,2,2 --rows 16,8,4 --onto 2,2 --onto 2",
]


def on_one_core(text):
    """The command's run, with its processor time, which a busy machine changes least."""
    before = sum(os.times()[2:4])
    run = command(f"{text} --workers 1", 1)
    return run._replace(seconds=sum(os.times()[2:4]) - before)


def classified(options):
    run = on_one_core(f"classify {options}")
    counts = [line.split()[1] for line in run.output.splitlines() if line[:1].isdigit()]
    return [f"`{options}`", ", ".join(counts), run.time, run.memory]


def discovered(options):
    runs = sorted(on_one_core(f"discover {options} --timeout 600 --seed {seed}") for seed in range(5))
    assert all("found" in run.output for run in runs)
    return [f"`{options}`", runs[2].time, runs[-1].time]


if __name__ == "__main__":
    command("discover --levels 4,2 --rows 16,4", 1)  # compiles
    table(["`nsfd classify`", "classes for 2, 3, ... columns", "time", "memory"], map(classified, CLASSIFIED))
    table(["`nsfd discover`", "median of five seeds", "slowest"], map(discovered, DISCOVERED))
    table(["`nsfd classify`", "classes", "time", "memory"], (classified(f"--only {each}") for each in SQUARE))
