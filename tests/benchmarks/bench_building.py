"""``nsfd build`` as whole commands, and matrices beside SageMath's."""

from harness import after_start_up, command, table

REQUESTS = [
    "noa --levels 3 --columns 4",
    "noa --levels 6,2 --columns 7",
    "noa --levels 9,3 --columns 13 --front",
    "noa --levels 8,2 --columns 17",
    "noa --levels 8,4,2 --columns 13 --fewest inner",
    "noa --levels 10,2 --columns 19",
    "noa --levels 3:7 --levels 6,3:6 --levels 4,2:8",
    "noa --levels 2:10 --levels 3:16 --levels 6:2 --levels 12:1",
    "noa --levels 6,3:6 --levels 4,2:12",
    "noa --levels 4,2 --columns 9 --strength 3",
    "ndm --levels 18,3 --columns 9",
]
SAGE = """import sage.all__sagemath_graphs
from sage.combinat.designs.difference_matrices import difference_matrix"""
MATRICES = [(12, 6), (36, 9), (243, 243)]


def whole_command(request):
    run = command(f"build {request} -o result.json")
    return [f"`{request}`", run.time, run.memory]


def beside_sage(levels, columns):
    """Plain matrices with as many rows as levels, which both build and check."""
    ours = after_start_up("from nsfd_sym import best_ndm", f"len(best_ndm([{levels}], {columns}).entries)")
    theirs = after_start_up(SAGE, f"len(difference_matrix({levels}, {columns})[1])")
    assert ours.output == theirs.output
    return [f"D({ours.output}, {columns}, {levels})", ours.time, theirs.time]


if __name__ == "__main__":
    table(["`nsfd build`", "time", "memory"], map(whole_command, REQUESTS))
    table(["matrix", "ours", "SageMath"], (beside_sage(*case) for case in MATRICES))
