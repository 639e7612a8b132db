"""The search beside networkx's find_cliques and plain CP-SAT."""

from pathlib import Path

from harness import after_start_up, table

CASES = [
    (8, "x^3+x+1", 4, 4, 4),
    (16, "x^4+x+1", 4, 4, 4),
    (27, "x^3+2x+1", 9, 9, 9),
    (81, "x^4+x+2", 27, 9, 27),
    (64, "x^6+x+1", 16, 4, 16),
    (64, "x^6+x+1", 16, 8, 32),
    (512, "x^9+x+1", 256, 4, 256),
    (16, "x^4+x+1", 8, 8, 8),
    (4096, "x^12+x^3+1", 64, 64, 128),
]
OURS = "import networkx\nfrom nsfd_sym import GaloisField, RowProblem, count_rows, find_rows"
PEERS = (
    f"{OURS}\nimport sys\nsys.path.append({str(Path(__file__).resolve().parent)!r})\nfrom "
    f"search_peers import *"
)


def row(order, modulus, levels, columns, rows):
    problem, counting = (
        f"RowProblem.in_field(GaloisField({order}, {modulus!r}), {levels}, {columns}, {rows})",
        order < 4096,
    )
    ours = after_start_up(
        OURS, f"count_rows({problem}).count" if counting else f"find_rows({problem}).status"
    )

    def peer(name):
        measured = after_start_up(PEERS, f"{name}({problem}, {counting})", 1)
        assert measured.output in ("unfinished", ours.output)
        return "over 20 s" if measured.output == "unfinished" else measured.time

    cliques = peer("by_cliques") if rows == levels else "index two"
    answer = "2^64" if ours.output == str(2**64) else ours.output
    return [order, levels, columns, rows, answer, ours.time, ours.memory, cliques, peer("by_cp_sat")]


if __name__ == "__main__":
    header = ["field", "levels", "columns", "rows", "answer", "time", "memory", "`find_cliques`", "CP-SAT"]
    table(header, (row(*case) for case in CASES))
