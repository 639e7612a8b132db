import json
from dataclasses import replace
from pathlib import Path

import pytest
import reference
from hypothesis import assume, given, settings, strategies as st

import nsfd_sym as ns

chains = st.sampled_from(
    [
        (2,),
        (6,),
        (4, 2),
        (8, 2),
        (8, 4),
        (9, 3),
        (6, 3),
        (6, 2),
        (12, 6),
        (12, 4),
        (10, 5),
        (8, 4, 2),
        (12, 6, 2),
    ]
)


@given(chains, st.integers(1, 9), st.sampled_from([ns.best_ndm, ns.best_noa]))
def test_best_arrays_are_what_was_asked_for(levels, columns, best):
    array = best(levels, columns, check=False)
    layers = [array.layer(i) for i in range(len(levels))]
    assert [layer.levels for layer in layers] == [(s,) * columns for s in levels]
    sizes = [layer.shape[0] for layer in layers]
    assert sizes == sorted(set(sizes), reverse=True) and columns <= ns.column_bound(
        zip(sizes, levels, strict=True), array.kind
    )
    assert reference.valid(array) if array.entries.size < 5000 else ns.check(array)


@pytest.mark.parametrize(
    ("command", "result"),
    [
        ("noa --levels 16,8 --columns 9", "OA(256,9,16) holding OA(64,9,8)"),
        ("noa --levels 16,8", "OA(256,9,16) holding OA(64,9,8)"),
        ("noa --levels 8,2 --columns 7", "OA(64,7,8) holding OA(8,7,2)"),
        ("noa --levels 6,3 --columns 7", "OA(72,7,6) holding OA(18,7,3)"),
        ("ndm --levels 16,8", "D(16,8,16) holding D(8,8,8)"),
        ("ndm --levels 16,8 --columns 16", "D(32,16,16) holding D(16,16,8)"),
        ("ndm --levels 243,81,27", "D(243,27,243) holding D(81,27,81) holding D(27,27,27)"),
        ("ndm --levels 6,3 --columns 6", "D(12,6,6) holding D(6,6,3)"),
        ("ndm --levels 72,36", "D(72,4,72) holding D(36,4,36)"),
    ],
)
def test_the_route_is_chosen_and_named(nsfd, command, result):
    built = nsfd(f"build {command}")
    assert built.err.startswith(f"{result}, checked; by {built.json()['provenance']['construction']}")
    assert ns.check(ns.array_from_dict(built.json()))


def sizes(array):
    return array.shape[0], *(len(layer.rows) for layer in array.layers)


PUBLISHED = [(2, n - 1, n) for n in range(4, 144, 4)] + [
    *[(3, 4, 9), (3, 7, 18), (3, 13, 27), (3, 25, 54), (3, 40, 81), (3, 49, 108), (4, 5, 16), (4, 9, 32)],
    *[
        (4, 13, 48),
        (4, 21, 64),
        (4, 41, 128),
        (5, 6, 25),
        (5, 11, 50),
        (5, 21, 100),
        (5, 31, 125),
        (6, 3, 36),
    ],
    *[
        (6, 7, 72),
        (7, 8, 49),
        (7, 15, 98),
        (8, 9, 64),
        (8, 17, 128),
        (9, 10, 81),
        (10, 4, 100),
        (11, 12, 121),
    ],
    *[(12, 7, 144), (3, 79, 162), (7, 29, 196), (11, 23, 242), (13, 53, 676), (24, 9, 576)],
]


def test_the_sizes_of_kuhfelds_catalogue_and_past_it():
    assert [(s, c, ns.best_noa([s], c).shape[0]) for s, c, _ in PUBLISHED] == PUBLISHED


@pytest.mark.parametrize(
    ("request_", "most"),
    [
        ("noa --levels 12,6 --columns 7", (144, 72)),
        ("noa --levels 6,2 --columns 7", (72, 24)),
        ("noa --levels 4,2 --columns 13", (48, 24)),
        ("ndm --levels 12,6 --columns 6", (24, 12)),
        ("noa --levels 2:1 --levels 3:7", (18,)),
        ("noa --levels 2:11 --levels 3:12", (36,)),
        ("noa --levels 2:16 --levels 4:5", (32,)),
        ("noa --levels 6,3:6 --levels 4,2:12", (288, 72)),
        ("noa --levels 8,4 --columns 6 --strength 3", (512, 64)),
        ("noa --levels 9,3 --columns 4 --strength 3", (729, 27)),
        ("noa --levels 4:1 --levels 2:7 --strength 3", (32,)),
    ],
)
def test_small_nested_mixed_and_strength_three_arrays(nsfd, request_, most):
    assert nsfd(f"build {request_} -o a.json").status == 0
    assert sizes(array := ns.read_array("a.json")) <= most and reference.valid(array)


def test_every_result_says_how_it_stands(nsfd):
    assert "at the bound: none has fewer runs" in nsfd("build noa --levels 3 --columns 7").err
    assert "the fewest runs that we build; the bound is 36" in nsfd("build noa --levels 6 --columns 7").err
    assert "the bound is 11" in nsfd("build noa --levels 10").err
    assert ns.best_ndm([6], 3).provenance["at_bound"]  # six rows allow two columns only


def test_verify_holds_a_file_to_its_strength(nsfd):
    content = nsfd("build noa --levels 2 --columns 7").json()
    Path("a.json").write_text(json.dumps(content | {"strength": 3}))
    result = nsfd("verify a.json")
    assert content["strength"] == 2 and result.status == 1 and "show the triple" in result.out
    outer = ns.full_factorial([4] * 3)
    half = [i for i, row in enumerate(outer.entries.tolist()) if max(row) < 2 and sum(row) % 2 == 0]
    nested = outer.nest(half, ns.residue_projection(4, 2))
    assert ns.check(nested) and [layer.valid for layer in ns.check(replace(nested, strength=3)).layers] == [
        True,
        False,
    ]


KINDS = [(2, 2), (4, 2), (4, 4), (3, 3), (6, 3), (6, 2), (8, 2), (9, 3), (5, 5), (8, 4)]


@given(
    st.lists(st.tuples(st.sampled_from(KINDS), st.integers(1, 4)), min_size=1, max_size=3),
    st.booleans(),
    st.sampled_from([2, 2, 3]),
)
def test_mixed_arrays_are_what_was_asked_for(kinds, nested, strength):
    kinds = [(levels[: 1 + nested], count if strength == 2 else 1 + count // 3) for levels, count in kinds]
    assume(not nested or any(levels[0] > levels[1] for levels, _ in kinds))
    array = ns.best_mixed_noa(kinds, strength=strength)
    for i in range(1 + nested):
        assert array.layer(i).levels == tuple(levels[i] for levels, count in kinds for _ in range(count))
    assert sizes(array) == tuple(sorted(set(sizes(array)), reverse=True))
    assert all(n >= least for n, least in zip(sizes(array), array.provenance["bound"], strict=True))
    assert array.entries.size > 2000 or reference.valid(array)


def ingredients():
    matrices = [
        *(ns.multiplication_table(q) for q in (2, 3, 4, 5, 8, 9)),
        *(ns.generalised_hadamard_matrix(q, index) for q in (3, 4, 5) for index in (2, 4)),
        *(ns.hadamard_matrix(n) for n in (12, 20)),
        *(ns.published_matrix(n) for n in (12, 24)),
        *(ns.bordered_ndm(levels) for levels in ([4, 2], [8, 2], [8, 4], [8, 4, 2])),
        *(ns.family_ndm(name, 2) for name in ("theorem-1", "theorem-3", "ternary")),
        ns.seberry_matrix(),
    ]
    arrays = [
        *(ns.zero_sum(levels) for levels in ([6], [6, 3], [6, 2], [4, 2], [12, 6])),
        *(ns.nested_rao_hamming(*levels) for levels in ((4, 2), (8, 4), (9, 3), (8, 2, 3))),
        *(ns.rao_hamming(q, 2) for q in (2, 3, 4)),
        ns.latin_squares(10),
        ns.addelman_kempthorne(3),
    ]
    return matrices, arrays


def composed(rng, matrices, arrays):
    """One random step. It may break a construction's hypotheses."""
    pool = rng.choice([matrices, arrays])
    first, way = rng.choice(pool), rng.randrange(6)
    group = first.groups[0]
    onto = ns.truncation(group, rng.choice([d for d in range(2, group.order + 1) if group.order % d == 0]))
    if way == 0:
        return ns.kronecker_sum(
            first, rng.choice([m for m in matrices if m.groups[0] == group] or matrices), check=False
        )
    if way == 1:
        return ns.nest_both_factors(rng.choice(matrices), check=False)
    if way == 2:
        second = rng.choice(pool)
        common = range(min(first.shape[1], second.shape[1]))
        return ns.direct_product(first.select_columns(common), second.select_columns(common), check=False)
    if way == 3:
        return ns.collapse(first, onto, check=False)
    if way == 4:
        return first.layer(len(first.layers))
    return ns.kronecker_sum(ns.nested_factorial([onto]), first, check=False) if pool is matrices else first


@given(st.randoms(use_true_random=True))
@settings(max_examples=6)
def test_no_composition_of_the_public_constructions_is_smaller(rng):
    matrices, arrays = ingredients()
    for _ in range(40):
        try:
            array = composed(rng, matrices, arrays)
        except ns.InputError:
            continue
        if array.shape[0] > 1500 or len(set(array.groups)) > 1 or array.shape[1] > 100:
            continue
        matrix, levels = (
            array.kind == "difference-matrix",
            [array.layer(i).levels[0] for i in range(len(sizes(array)))],
        )
        (matrices if matrix else arrays).append(array)
        if len(set(levels)) == len(set(sizes(array))) == len(levels):
            best = (ns.best_ndm if matrix else ns.best_noa)(levels, array.shape[1], check=False)
            assert sizes(best) <= sizes(array), array


#: What version 0.1 built: levels, columns, runs.
RELEASED = [
    *[((4, 2), 5, (16, 8)), ((4, 2), 13, (64, 16)), ((8, 2), 5, (64, 8))],
    *[((8, 2), 13, (128, 16)), ((9, 3), 5, (81, 27)), ((9, 3), 13, (243, 27))],
    *[((6, 3), 5, (72, 18)), ((6, 3), 13, (432, 27)), ((6, 2), 5, (72, 8))],
    *[((6, 2), 13, (432, 16)), ((12, 4), 5, (144, 16)), ((12, 4), 13, (1728, 64))],
    *[((10, 5), 5, (200, 25)), ((10, 5), 13, (2000, 125)), ((16, 4), 5, (256, 16))],
    *[((16, 4), 13, (256, 64)), ((8, 4, 2), 5, (64, 16, 8)), ((8, 4, 2), 13, (128, 64, 16))],
]


def test_none_is_larger_than_in_the_first_release():
    for levels, columns, runs in RELEASED:
        assert sizes(ns.best_noa(levels, columns)) <= runs
