"""Whole commands, and the first multiplication table beside galois."""

from harness import after_start_up, command, table

CLAIMS = [
    "theorem-1",
    "theorem-2",
    "theorem-3",
    "theorem-3-corrected",
    "extension-a",
    "extension-b",
    "ternary",
]
COMMANDS = {
    "--help": "0.3 s",
    "paper": "5 s",
    "build ndm --family theorem-3 --m 14 -o a.json": "2 s, 300 MB",
    **{f"prove {claim}": "2 s" for claim in CLAIMS},
    "catalog": "",
    "design --factors 50 --runs 65536,4096 --seed 1 -o d.csv": "3 s, 500 MB",
    "design --factors 8 --runs 256,64 --seed 1 --optimize -o d.csv": "10 s",
}

if __name__ == "__main__":
    measured = ((text, target, command(text)) for text, target in COMMANDS.items())
    table(
        ["command", "time", "memory", "target"],
        ([f"`nsfd {text}`", m.time, m.memory, target] for text, target, m in measured),
    )
    ours = after_start_up(
        "from nsfd_sym import GaloisField", "int(GaloisField(729, 'x^6+x+2').products()[100].dot(range(729)))"
    )
    theirs = after_start_up(
        "import galois, numpy as np",
        "(lambda e: int(np.array(e[:, None] * e, int)[100].dot(range(729))))(galois.GF(729, "
        "irreducible_poly='x^6+x+2').elements)",
        3,
    )
    default = after_start_up(
        "import galois", "(lambda e: (e[:, None] * e).shape)(galois.GF(729).elements)", 3
    )
    assert ours.output == theirs.output
    rows = [
        ("nsfd-sym", ours),
        ("galois, the same modulus", theirs),
        ("galois, its default modulus", default),
    ]
    table(
        ["first GF(3^6) multiplication table", "time", "ratio"],
        ([name, m.time, f"{m.seconds / ours.seconds:.0f}"] for name, m in rows),
    )
