import nsfd_sym as ns
from nsfd_sym.catalog.routes import _spread_sets


def test_the_catalogue_covers_every_pair_and_meets_the_bound(nsfd):
    entries = nsfd("catalog --json").json()["entries"]
    pairs = {
        (p**a, p**b) for p in (2, 3, 5, 7, 11, 13) for a in range(2, 9) for b in range(1, a) if p**a <= 256
    }
    assert {tuple(e["levels"]) for e in entries if e["rows"] == e["levels"]} == pairs
    doubled = {tuple(e["levels"]) for e in entries if e["rows"][1] == 2 * e["levels"][1]}
    assert doubled == {(2 ** (m + k), 2**m) for k in (2, 3) for m in range(2, 9 - k)}
    assert all(e["columns"] == e["bound"] == e["rows"][1] and e["status"] == "optimal" for e in entries)
    paper = {(*e["levels"], e["rows"][1]): e["paper"] for e in entries}
    assert [paper[key] for key in [(16, 8, 8), (64, 16, 32), (81, 27, 27), (64, 8, 8), (32, 4, 16)]] == [
        4,
        8,
        9,
        None,
        16,
    ]


def test_729_levels_hold_243_at_the_bound():
    assert {entry.status for entry in ns.catalog_entries(729)} == {"optimal"}
    assert str(ns.check(ns.best_ndm([729, 243]))) == "D(729,243,729) holding D(243,243,243)"


def test_without_its_witness_that_case_shows_as_open(monkeypatch):
    monkeypatch.setattr(_spread_sets, "stored_borders", dict)
    monkeypatch.setattr(_spread_sets, "spread_set", _spread_sets.spread_set.__wrapped__)
    (entry,) = (e for e in ns.catalog_entries(729) if e.status == "open")
    assert (entry.levels, entry.columns, entry.bound, entry.build().shape[1]) == ((729, 243), 81, 243, 81)
