"""An independent classification: try every column on every class, and let bliss compare the results.

It shares no code with the package. Rows are ordered with the innermost layer first, and a column's kind
is its table of classes in each layer, the identity first.
"""

from collections import Counter
from itertools import combinations
from math import prod

import igraph
from matrix_reference import minus_table


def interval_kind(chain):
    return tuple(tuple(v * levels // chain[0] for v in range(chain[0])) for levels in chain)


def _columns(old, rows, symbols, cells_of_row):
    """All that overfill no cell. Since equal rows may change places, a column ascends along them."""
    depth = [sum(i < n for n in rows) for i in range(rows[0])]
    keys = [(depth[i], *(column[i] for column in old)) for i in range(rows[0])]
    cells = [[cells_of_row(i, v, depth[i]) for v in range(symbols)] for i in range(rows[0])]
    used = Counter()

    def fill(column):
        i = len(column)
        if i == rows[0]:
            yield tuple(column)
            return
        least = max((v for v, key in zip(column, keys, strict=False) if key == keys[i]), default=0)
        for v in range(least, symbols):
            if all(used[cell] < room for cell, room in cells[i][v]):
                used.update(cell for cell, _ in cells[i][v])
                yield from fill([*column, v])
                used.subtract(cell for cell, _ in cells[i][v])

    return fill([])


def _canonical(edges):
    """Of a graph whose vertices are tuples that start with their colour: its form, and its automorphisms."""
    vertices = sorted({v for edge in edges for v in edge}, key=repr)
    index = {v: k for k, v in enumerate(vertices)}
    names = sorted({v[0] for v in vertices})
    graph = igraph.Graph(len(vertices), [(index[u], index[v]) for u, v in edges])
    graph.vs["colour"] = colours = [names.index(v[0]) for v in vertices]
    form = graph.permute_vertices(graph.canonical_permutation(color=colours))
    return (tuple(form.vs["colour"]), frozenset(form.get_edgelist())), graph.count_automorphisms(
        color=colours
    )


def _symbol_edges(kinds):
    for j, kind in enumerate(kinds):
        for v in kind[0]:
            yield ("symbol", j, v), ("column", j)
            for layer, table in enumerate(kind[1:]):
                yield ("symbol", j, v), (f"class {layer}", j, table[v])


def _classify(start, widths, candidates, edges):
    """For each width, the sorted orders of the classes' automorphism groups."""
    classes = [start]
    orders = {}
    for width in widths:
        found = {}
        for old in classes:
            for column in candidates(old):
                form, order = _canonical(edges([*old, column]))
                found.setdefault(form, ([*old, column], order))
        classes = [columns for columns, _ in found.values()]
        if classes:
            orders[width] = sorted(order for _, order in found.values())
    return orders


def array_classes(chains, rows, strength):
    kinds = list(map(interval_kind, chains))

    def candidates(old):
        new = kinds[len(old)]
        sets = list(combinations(range(len(old)), min(strength - 1, len(old))))

        def cells_of_row(i, v, depth):
            return [
                (
                    (layer, others, new[layer][v], *(kinds[j][layer][old[j][i]] for j in others)),
                    rows[layer] // prod(chains[j][layer] for j in (*others, len(old))),
                )
                for layer in range(depth)
                for others in sets
            ]

        return _columns(old, rows, len(new[0]), cells_of_row)

    def edges(columns):
        runs = [(f"run {sum(i < n for n in rows)}", i) for i in range(rows[0])]
        cells = [
            (run, ("symbol", j, v)) for j, c in enumerate(columns) for run, v in zip(runs, c, strict=True)
        ]
        return [*cells, *_symbol_edges(kinds[: len(columns)])]

    return _classify([], range(1, len(chains) + 1), candidates, edges)


def matrix_classes(factors, rows, tables, widest):
    minus = minus_table(factors)
    kind = (range(len(minus)), *tables)

    def candidates(old):
        def cells_of_row(i, v, depth):
            return [
                ((layer, j, kind[layer][minus[v][column[i]]]), rows[layer] // (max(kind[layer]) + 1))
                for layer in range(depth)
                for j, column in enumerate(old)
            ]

        return _columns(old, rows, len(minus), cells_of_row)

    def edges(columns):
        listed = list(_symbol_edges([kind] * len(columns)))
        for i in range(rows[0]):
            for g in kind[0]:
                listed.append((("point", i, g), (f"row {sum(i < n for n in rows)}", i)))
                listed += [(("point", i, g), ("symbol", j, minus[c[i]][g])) for j, c in enumerate(columns)]
        return listed

    return _classify([(0,) * rows[0]], range(2, widest + 1), candidates, edges)
