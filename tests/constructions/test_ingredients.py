import numpy as np
import pytest
import reference
import sympy

import nsfd_sym as ns
from nsfd_sym.constructions._quadratic import _block_labels


def test_hadamard_matrices_of_every_order_below_the_first_gap():
    for order in [2, *range(4, 268, 4), 356, 428]:
        signs = 1 - 2 * ns.hadamard_matrix(order, check=False).entries
        assert np.array_equal(signs @ signs.T, order * np.eye(order)), order
    with pytest.raises(ns.UndecidedError):
        ns.hadamard_matrix(268)
    with pytest.raises(ns.PreconditionError):
        ns.hadamard_matrix(6)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 8, 9, 11, 13, 17, 25, 27])
@pytest.mark.parametrize("index", [2, 4])
def test_generalised_hadamard_matrices(q, index):
    matrix = ns.generalised_hadamard_matrix(q, index)
    assert str(matrix) == f"D({index * q},{index * q},{q})"
    assert reference.valid(matrix.select_columns(range(0, index * q, 1 + q // 6)))


@pytest.mark.parametrize(("q", "n", "columns"), [(3, 2, 7), (3, 3, 25), (4, 2, 9), (5, 2, 11), (7, 2, 15)])
def test_addelman_kempthorne(q, n, columns):
    array = ns.addelman_kempthorne(q, n, check=False)
    assert array.shape == (2 * q**n, columns) and reference.valid(array)


@pytest.mark.parametrize("most", [50, pytest.param(100, marks=pytest.mark.slow)])
def test_two_orthogonal_latin_squares_of_every_order_but_2_and_6(most):
    widths = {n: ns.latin_squares(n).shape[1] - 2 for n in range(2, most + 1)}
    assert [n for n, count in widths.items() if count < 2] == [2, 6]
    assert [widths[n] for n in (10, 12, 14, 18, 20, 21, 24)] == [2, 5, 4, 5, 4, 5, 7]
    assert all(reference.valid(ns.latin_squares(n, check=False)) for n in (10, 14, 22, 46))


@pytest.mark.parametrize("order", [12, 21, 24, 28, 33, 35, 36, 39, 44, 45, 48, 51, 52, 55, 56, 60, 75])
def test_published_matrices_by_the_definition(order):
    matrix = ns.published_matrix(order, check=False)
    assert matrix.shape[0] == order and matrix.shape[1] >= 6 and reference.valid(matrix)


@pytest.mark.parametrize(
    ("q", "n", "columns"), [(2, 4, 8), (3, 3, 4), (3, 4, 10), (3, 5, 20), (4, 3, 6), (4, 4, 17), (5, 3, 6)]
)
def test_caps_have_strength_three(q, n, columns):
    array = ns.cap_array(q, n, check=False)
    assert array.shape == (q**n, columns) and reference.has_strength(array.entries.tolist(), array.levels, 3)


def test_folding_and_zero_sums_have_their_strength_in_every_layer():
    assert reference.valid(ns.fold_over(ns.hadamard_matrix(12), check=False))
    array = ns.zero_sum([6, 2], strength=3, check=False)
    assert (str(array), array.strength) == ("OA(216,4,6) holding OA(8,4,2)", 3) and reference.valid(array)


@pytest.mark.parametrize("most", [256, pytest.param(1024, marks=pytest.mark.slow)])
def test_the_quadratic_blocks_exist_for_every_odd_prime_power_within_the_limits(most):
    orders = [q for q in range(7, most, 2) if len(sympy.factorint(q)) == 1]
    assert all(_block_labels(q, 4) and _block_labels(q, 2) for q in orders)


def test_scarpis_product():
    for matrix in (ns.multiplication_table(4), ns.generalised_hadamard_matrix(3), ns.hadamard_matrix(8)):
        n = matrix.shape[0]
        product = ns.scarpis_product(matrix, check=False)
        assert product.shape == (n * (n - 1),) * 2 and reference.valid(product)
