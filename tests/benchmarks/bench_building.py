"""``nsfd build`` as whole commands, beside SageMath, and the planning of a whole table."""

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
from sage.combinat.designs.orthogonal_arrays import orthogonal_array"""
SQUARES = [(12, 7), (16, 17), (21, 7)]


def whole_command(request):
    run = command(f"build {request} -o result")
    return [f"`{request}`", run.time, run.memory]


def beside_sage(levels, columns):
    """SageMath builds arrays of index one only. Both check their result."""
    ours = after_start_up("from nsfd_sym import best_noa", f"len(best_noa([{levels}], {columns}).entries)")
    try:
        theirs = after_start_up(SAGE, f"len(orthogonal_array({columns}, {levels}))").time
    except RuntimeError:
        theirs = "not installed"
    return [f"OA({ours.output}, {columns}, {levels})", ours.time, theirs]


if __name__ == "__main__":
    table(["`nsfd build`", "time", "memory"], map(whole_command, REQUESTS))
    table(["array", "ours", "SageMath"], (beside_sage(*case) for case in SQUARES))
    whole = command("catalog --list arrays", 1)
    table(["command", "time", "memory"], [["`catalog --list arrays`", whole.time, whole.memory]])
