"""Reading large files, beside the readers of NumPy and openpyxl, which only give the cells."""

import tempfile
from pathlib import Path

import numpy as np
import openpyxl
from harness import after_start_up, command, table

import nsfd_sym as ns


def row(name, path, peer, reader="read_array", size="shape"):
    whole = command(f"verify {path}", 3)
    ours = after_start_up(f"from nsfd_sym import {reader}", f"{reader}({str(path)!r}).{size}", 3)
    theirs = after_start_up("import numpy, openpyxl", peer.format(repr(str(path))), 3)
    return [name, whole.time, whole.memory, ours.time, theirs.time]


def design_row(path):
    """A Latin hypercube with all its digits, which take the longest to read."""
    runs = 160_000
    rng = np.random.default_rng(0)
    ranks = rng.permuted(np.tile(np.arange(runs)[:, None], 20), axis=0)
    names = ",".join(f"x{j + 1}" for j in range(20))
    np.savetxt(
        path, (ranks + rng.uniform(0.1, 0.9, ranks.shape)) / runs, "%.16g", ",", header=names, comments=""
    )
    peer = "numpy.loadtxt({}, delimiter=',', skiprows=1).shape"
    return row("a design of 160,000 runs in 20 factors, 61 MB of CSV", path, peer, "read_design", "runs")


def array_row(path):
    np.savetxt(path, ns.best_noa([256], 205, check=False).entries, "%d", ",")
    return row("OA(65536,205,256), 48 MB of CSV", path, "numpy.loadtxt({}, int, delimiter=',').shape")


def sheet_row(path):
    book = openpyxl.Workbook()
    for line in ns.best_noa([67], 67).entries.tolist():
        book.active.append(line)
    book.save(path)
    peer = "len(list(openpyxl.load_workbook({}, True).active.values))"
    return row("OA(4489,67,67), 300,000 cells of xlsx", path, peer)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            design_row(Path(folder, "design.csv")),
            array_row(Path(folder, "array.csv")),
            sheet_row(Path(folder, "array.xlsx")),
        ]
    table(["file", "`nsfd verify`", "memory", "reading alone", "`loadtxt`, openpyxl"], rows)
