"""The plain models that the search is measured against."""

import time

import networkx as nx
from ortools.sat.python import cp_model

LIMIT = 20


def by_cliques(problem, counting):
    """Maximal cliques of the complement of the conflict graph. Index one only."""
    start, count = time.monotonic(), 0
    for clique in nx.find_cliques(nx.complement(problem.conflict_graph())):
        count += len(clique) == problem.rows
        if count and not counting:
            return "found"
        if time.monotonic() - start > LIMIT:
            return "unfinished"
    return count


class Counter(cp_model.CpSolverSolutionCallback):
    count = 0

    def on_solution_callback(self):
        self.count += 1


def by_cp_sat(problem, counting):
    """One Boolean for each row and one equation for each cell."""
    graph, model, solver, counter = problem.graph(), cp_model.CpModel(), cp_model.CpSolver(), Counter()
    chosen = [model.new_bool_var("") for _ in range(problem.matrix.shape[0])]
    for cell, need in nx.get_node_attributes(graph, "need").items():
        model.add(sum(chosen[row] for row in graph[cell]) == need)
    solver.parameters.max_time_in_seconds = LIMIT
    solver.parameters.enumerate_all_solutions = counting
    if solver.solve(model, counter) not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        return "unfinished"
    return counter.count if counting else "found"
