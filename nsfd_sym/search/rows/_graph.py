"""The constraint graph, and its connected components as problems of their own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from nsfd_sym import _limits as limits
from nsfd_sym._errors import UndecidedError
from nsfd_sym.search._clock import Clock

if TYPE_CHECKING:
    import networkx as nx


class Cell(NamedTuple):
    """Exactly ``need`` of these rows must be chosen."""

    name: str
    rows: list[int]
    need: int


class Component(NamedTuple):
    """Rows 0..size-1 and cells as (bit mask, need). Equal components compare equal."""

    size: int
    cells: tuple[tuple[int, int], ...]


def build_graph(rows: Iterable[int], cells: Iterable[Cell], clock: Clock) -> nx.Graph[Any]:
    import networkx as nx

    graph: nx.Graph[Any] = nx.Graph()
    graph.add_nodes_from(rows, bipartite=0)
    for cell in cells:
        clock.tick()
        graph.add_node(cell.name, bipartite=1, need=cell.need)
        graph.add_edges_from((row, cell.name) for row in cell.rows)
    return graph


def components(graph: nx.Graph[Any], clock: Clock) -> dict[Component, list[list[int]]]:
    """Each distinct component with the rows of all its copies.

    Rows are numbered in ascending order. In a multiplication table the components are cosets of
    one subspace, which that numbering makes equal.
    """
    import networkx as nx

    copies = defaultdict(list)
    for nodes in nx.connected_components(graph):
        rows = sorted(node for node in nodes if not isinstance(node, str))
        if len(rows) * (len(nodes) - len(rows)) > limits.COMPONENT_BITS.most:
            raise UndecidedError(f"a component of {len(rows):,} rows is past the limit of the exact search")
        position = {row: i for i, row in enumerate(rows)}
        cells = set()
        for name in nodes.difference(rows):
            clock.tick()
            cells.add((sum(1 << position[row] for row in graph[name]), graph.nodes[name]["need"]))
        copies[Component(len(rows), tuple(sorted(cells)))].append(rows)
    return copies
