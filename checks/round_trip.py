"""Writes one small problem with the usual Python packages, in every way that each offers, and reads each file back.

    pip install -r checks/requirements-formats.txt
    python checks/round_trip.py target/release/cbqoa-compile [WORD]

Each file is read with the `--problem` that a user would give, and again without it. It is *right* if the variables,
the sense and the objective of several solutions are those that this script computes. A warning or a refusal counts
as *told*. Anything else is a silent misread, and fails the run. So does a file that must be right and is only told.
"""

from __future__ import annotations

import bz2
import gzip
import json
import lzma
import math
import pickle
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import dimod
import highspy
import networkx as nx
import numpy as np
import pandas as pd
import pulp
import rustworkx as rx
import scipy.io
import scipy.sparse
import zstandard
from dimod.serialization import coo
from docplex.mp.model import Model
from pysat.formula import CNF, WCNF, WCNFPlus
from qiskit.quantum_info import SparsePauliOp

EDGES = [(0, 1, 3.0), (0, 2, 5.5), (1, 2, -2.0), (1, 3, 7.0), (2, 4, 11.0), (3, 4, 13.0), (3, 5, 17.0), (4, 5, 19.0)]
CITIES = ["Oslo", "Riga", "Bern", "Graz", "Linz", "Pisa"]
Q = np.array([[-3, 2, 0, 4, 0], [1, -5, 1.5, 0, 6], [0, 0, 2, -7, 0], [0, 8, 0, -1, 3], [0, 0, 0, 0, 4]])
PLACES = np.array([[0, 0.5], [3, 0], [3.5, 4], [0, 4], [6, 8.25]])
VALUES, WEIGHTS, CAPACITY = [3, 5, 2, 7], [2, 4, 1, 5], 7
CLAUSES, CLAUSE_WEIGHTS = [[1, -2], [-1, 3, 4], [2, -4], [-3]], [2, 3, 5, 7]

Writer = Callable[[Path], object]


@dataclass
class Truth:
    """What a file states: solutions with their objectives, and whether they are feasible where that matters."""

    variables: int
    objectives: dict[str, float]
    feasible: dict[str, bool] = field(default_factory=dict)
    sense: str = "min"


@dataclass
class Case:
    """One way to write a problem. The name ends in the file's extension."""

    name: str
    write: Writer
    truth: Truth
    options: tuple[str, ...] = ()
    must_be_right: bool = True
    # Without options the format itself means another problem: tuple keys a polynomial, Matrix Market a graph.
    has_other_default: bool = False


def text(make: Callable[[], object]) -> Writer:
    return lambda path: path.write_text(str(make()))


def as_json(make: Callable[[], object]) -> Writer:
    return text(lambda: json.dumps(make()))


def told(case: Case) -> Case:
    return replace(case, must_be_right=False)


def cut(names: list[Any], *, weighted: bool = True) -> Truth:
    sides = ({0, 1, 3}, {2, 3})
    objectives = {
        ",".join(str(names[vertex]) for vertex in side): sum(
            weight if weighted else 1 for u, v, weight in EDGES if (u in side) != (v in side)
        )
        for side in sides
    }
    return Truth(6, objectives, sense="max")


def graph(names: list[Any], attribute: str | None = "weight") -> Any:
    result = nx.Graph()
    result.add_nodes_from(names)
    result.add_edges_from((names[u], names[v], {attribute: w} if attribute else {}) for u, v, w in EDGES)
    return result


def networkx_cases() -> Iterator[Case]:
    labellings: dict[str, list[Any]] = {
        "ints": list(range(6)),
        "names": list(CITIES),
        "tuples": [(row, column) for row in range(2) for column in range(3)],
    }
    for label, names in labellings.items():
        g, full, bare = graph(names), cut(names), cut(names, weighted=False)
        for tag, mark in {"blank": " ", "comma": ",", "tab": "\t", "semicolon": ";", "bar": "|", "colon": ":"}.items():
            name = f"nx-{label}-{tag}"
            yield Case(f"{name}.edgelist", partial(nx.write_edgelist, g, delimiter=mark), full)
            yield Case(f"{name}-bare.edgelist", partial(nx.write_edgelist, g, delimiter=mark, data=False), bare)
            yield Case(f"{name}-weighted.edgelist", partial(nx.write_weighted_edgelist, g, delimiter=mark), full)
            if tag in ("blank", "comma", "tab"):
                yield Case(f"{name}.adjlist", partial(nx.write_adjlist, g, delimiter=mark), bare)
                yield Case(f"{name}.multiadj", partial(nx.write_multiline_adjlist, g, delimiter=mark), full)
        name = f"nx-{label}"
        yield Case(f"{name}-link.json", as_json(partial(nx.node_link_data, g)), full)
        yield Case(f"{name}-adjacency.json", as_json(partial(nx.adjacency_data, g)), full)
        yield Case(
            f"{name}-cytoscape.json", as_json(partial(nx.cytoscape_data, g)), full, must_be_right=label != "tuples"
        )
        yield Case(f"{name}-edges.json", as_json(partial(list, g.edges(data=True))), full)
        yield Case(f"{name}-edges.txt", text(partial(g.edges, data="weight")), full)
        yield Case(f"{name}-pairs.txt", text(partial(list, g.edges)), bare)
        yield Case(f"{name}-dicts.txt", text(partial(nx.to_dict_of_dicts, g)), full)
        yield Case(f"{name}-lists.txt", text(partial(nx.to_dict_of_lists, g)), bare)
        yield Case(f"{name}.graphml", partial(nx.write_graphml, g), full)
        yield Case(f"{name}.gml", partial(nx.write_gml, nx.relabel_nodes(g, str)), full)
        yield told(Case(f"{name}.gexf", partial(nx.write_gexf, g), full))
        yield told(Case(f"{name}.net", partial(nx.write_pajek, nx.relabel_nodes(g, str)), full))
    names = list(range(6))
    g, costs, full, bare = graph(names), graph(names, "cost"), cut(names), cut(names, weighted=False)
    yield Case("nx.g6", partial(nx.write_graph6, g), bare)
    yield Case("nx-bare.g6", partial(nx.write_graph6, g, header=False), bare)
    yield Case("nx.s6", partial(nx.write_sparse6, g), bare)
    yield Case("nx-bare.s6", partial(nx.write_sparse6, g, header=False), bare)
    yield Case("nx-dicts.json", as_json(partial(nx.to_dict_of_dicts, g)), full)
    yield Case("nx-lists.json", as_json(partial(nx.to_dict_of_lists, g)), bare)
    yield Case("nx-multi.json", as_json(partial(nx.adjacency_data, nx.MultiGraph(g))), full)
    yield Case("nx-directed.edgelist", partial(nx.write_edgelist, nx.DiGraph(g)), full)
    yield Case(
        "nx-attributes.txt",
        text(partial(nx.get_edge_attributes, g, "weight")),
        full,
        ("--problem", "max-cut"),
        has_other_default=True,
    )
    yield told(Case("nx-multi-dicts.json", as_json(partial(nx.to_dict_of_dicts, nx.MultiGraph(g))), full))
    yield told(Case("nx.pickle", lambda path: path.write_bytes(pickle.dumps(g)), full))
    yield told(Case("nx-text.txt", partial(nx.write_network_text, g), bare))
    writers = {"edgelist": nx.write_edgelist, "gml": nx.write_gml, "graphml": nx.write_graphml}
    for extension, write in {**writers, "multiadj": nx.write_multiline_adjlist}.items():
        yield Case(f"nx-cost.{extension}", partial(write, costs), full, ("--weight", "cost"))
    yield Case("nx-cost.json", as_json(partial(nx.node_link_data, costs)), full, ("--weight", "cost"))


def rustworkx_cases() -> Iterator[Case]:
    g = rx.PyGraph()
    g.add_nodes_from(range(6))
    g.add_edges_from(EDGES)
    full, bare = cut(list(range(6))), cut(list(range(6)), weighted=False)
    yield Case("rx.json", text(lambda: rx.node_link_json(g, edge_attrs=lambda w: {"weight": str(w)})), full)
    yield Case("rx-bare.json", text(lambda: rx.node_link_json(g)), bare)
    yield Case("rx.edgelist", lambda path: g.write_edge_list(str(path), weight_fn=str), full)
    yield Case("rx-comma.edgelist", lambda path: g.write_edge_list(str(path), deliminator=",", weight_fn=str), full)
    yield Case("rx-list.txt", text(lambda: list(g.weighted_edge_list())), full)
    yield Case("rx.npy", lambda path: np.save(path, rx.adjacency_matrix(g, float)), full, ("--problem", "max-cut"))
    yield told(Case("rx-printed.txt", text(g.weighted_edge_list), full))
    yield told(Case("rx.dot", text(g.to_dot), bare))


def quadratic(matrix: Any, offset: float = 0.0) -> Truth:
    strings = ("11010", "01111")
    vectors = [np.array([int(bit) for bit in bits]) for bits in strings]
    return Truth(5, {bits: float(x @ matrix @ x) + offset for bits, x in zip(strings, vectors, strict=True)})


def tour(distances: Any, names: list[Any]) -> Truth:
    orders = ([0, 2, 1, 4, 3], [0, 1, 2, 3, 4])
    length = [sum(distances[a, b] for a, b in zip(order, order[1:] + order[:1], strict=True)) for order in orders]
    return Truth(5, {",".join(str(names[city]) for city in order): length[k] for k, order in enumerate(orders)})


def matrix_writers(m: Any) -> dict[str, Writer]:
    frame = pd.DataFrame(m)
    writers: dict[str, Writer] = {
        "savetxt.txt": lambda path: np.savetxt(path, m),
        "savetxt.csv": lambda path: np.savetxt(path, m, delimiter=",", header="a matrix"),
        "savetxt.tsv": lambda path: np.savetxt(path, m, delimiter="\t", fmt="%.17g"),
        "plain.npy": lambda path: np.save(path, m),
        "fortran.npy": lambda path: np.save(path, np.asfortranarray(m).astype(">f8")),
        "savez.npz": lambda path: np.savez(path, m),
        "compressed.npz": lambda path: np.savez_compressed(path, Q=m),
        "list.json": as_json(m.tolist),
        "repr.txt": text(lambda: np.array_repr(m, precision=17)),
        "str.txt": text(lambda: np.array_str(m, precision=17)),
        "dense.mtx": lambda path: scipy.io.mmwrite(path, m),
        "sparse.mtx": lambda path: scipy.io.mmwrite(path, scipy.sparse.coo_array(m)),
        "frame.csv": frame.to_csv,
        "frame-no-index.csv": partial(frame.to_csv, index=False),
        "frame-no-header.csv": partial(frame.to_csv, header=False),
        "frame-german.csv": partial(frame.to_csv, sep=";", decimal=","),
        "frame.txt": text(lambda: frame.to_string(float_format=lambda value: repr(float(value)))),
        "frame.xlsx": frame.to_excel,
        "frame-bare.xlsx": partial(frame.to_excel, index=False, header=False, startrow=2, startcol=1),
    }
    for orient in ("split", "records", "index", "values", "table"):
        writers[f"frame-{orient}.json"] = partial(frame.to_json, orient=orient, double_precision=15)
    for layout in ("csr", "csc", "coo", "dia", "bsr"):
        writers[f"{layout}.npz"] = partial(scipy.sparse.save_npz, matrix=scipy.sparse.coo_array(m).asformat(layout))
    return writers


def matrix_cases() -> Iterator[Case]:
    adjacency = nx.to_numpy_array(graph(list(range(6))))
    by_bits = Truth(
        6, dict(zip(("110100", "001100"), cut(list(range(6))).objectives.values(), strict=True)), sense="max"
    )
    distances = np.linalg.norm(PLACES[:, None] - PLACES[None], axis=2)
    one_way = distances + np.triu(distances)
    meanings = {
        "qubo": (Q, quadratic(Q), "qubo"),
        "symmetric": ((Q + Q.T) / 2, quadratic(Q), "qubo"),
        "adjacency": (adjacency, by_bits, "max-cut"),
        "upper": (np.triu(adjacency), by_bits, "max-cut"),
        "directed": (np.triu(adjacency) * 0.25 + np.tril(adjacency) * 0.75, by_bits, "max-cut"),
        "distances": (one_way, tour(one_way, list(range(1, 6))), "tsp"),
        "triangle": (np.tril(distances), tour(distances, list(range(1, 6))), "tsp"),
    }
    for label, (matrix, truth, problem) in meanings.items():
        for name, write in matrix_writers(matrix).items():
            is_graph_too = label == "triangle" and name.endswith(".mtx")
            yield Case(f"{label}-{name}", write, truth, ("--problem", problem), has_other_default=is_graph_too)
    for dtype in ("int8", "int64", "float32"):
        yield Case(
            f"qubo-{dtype}.npy", partial(np.save, arr=(2 * Q).astype(dtype)), quadratic(2 * Q), ("--problem", "qubo")
        )
    named = pd.DataFrame(one_way, index=CITIES[:5], columns=CITIES[:5])
    for name, write in {"csv": named.to_csv, "xlsx": named.to_excel, "json": named.to_json}.items():
        yield Case(f"distances-named.{name}", write, tour(one_way, CITIES), ("--problem", "tsp"), name != "json")
    places = pd.DataFrame(PLACES, columns=["x", "y"])
    writers: dict[str, Writer] = {
        "savetxt.txt": lambda path: np.savetxt(path, PLACES),
        "plain.npy": lambda path: np.save(path, PLACES),
        "list.json": as_json(PLACES.tolist),
        "frame.csv": places.to_csv,
        "frame-no-header.csv": partial(places.to_csv, header=False),
        "frame.xlsx": places.to_excel,
        "frame.json": places.to_json,
        "records.json": partial(places.to_json, orient="records"),
    }
    for name, write in writers.items():
        yield Case(f"places-{name}", write, tour(distances, list(range(1, 6))), ("--problem", "tsp"))


def table_cases() -> Iterator[Case]:
    headers: dict[str, list[Any]] = {
        "usual": ["source", "target", "weight"],
        "numbered": [0, 1, 2],
        "own": ["one", "other", "miles"],
    }
    labellings: dict[str, list[Any]] = {"ints": list(range(6)), "names": list(CITIES)}
    for label, names in labellings.items():
        for style, header in headers.items():
            frame = pd.DataFrame([(names[u], names[v], w) for u, v, w in EDGES], columns=header)
            writers: dict[str, Writer] = {
                "index.csv": frame.to_csv,
                "plain.csv": partial(frame.to_csv, index=False),
                "bare.csv": partial(frame.to_csv, index=False, header=False),
                "no-header.csv": partial(frame.to_csv, header=False),
                "german.csv": partial(frame.to_csv, sep=";", decimal=","),
                "tabs.tsv": partial(frame.to_csv, sep="\t"),
                "index.xlsx": frame.to_excel,
                "plain.xlsx": partial(frame.to_excel, index=False),
                "lines.json": partial(frame.to_json, orient="records", lines=True),
                "lists.json": as_json(partial(frame.to_dict, "list")),
                "printed.txt": text(frame.to_string),
            }
            for orient in ("split", "records", "index", "columns", "values", "table"):
                writers[f"{orient}.json"] = partial(frame.to_json, orient=orient)
            for name, write in writers.items():
                is_clear = style == "usual" and name not in ("no-header.csv", "printed.txt")
                yield Case(f"pandas-{label}-{style}-{name}", write, cut(list(names)), must_be_right=is_clear)
    dates = pd.date_range("2024-01-29", periods=5)
    prices = pd.DataFrame({"AAA": [50, 52, 51, 55, 54.5], "BBB": [20, 19, 21.5, 22, 20]}, index=dates)
    spread = prices.pct_change().dropna() @ [1, -1]
    truth = Truth(2, {"AAA=1,BBB=-1": (spread.var() - spread.mean()) / 2})
    quotes = pd.concat({"Open": prices + 1, "Close": prices, "Volume": prices * 90}, axis=1)
    writers = {
        "wide.csv": prices.to_csv,
        "wide.xlsx": prices.to_excel,
        "wide.json": prices.to_json,
        "levels.csv": quotes.to_csv,
        "flat.csv": quotes.set_axis(["_".join(pair) for pair in quotes.columns], axis=1).to_csv,
        "dotted.csv": quotes.set_axis([f"{asset}.{figure}" for figure, asset in quotes.columns], axis=1).to_csv,
        "tuples.csv": quotes.set_axis([str(pair) for pair in quotes.columns], axis=1).to_csv,
    }
    for name, write in writers.items():
        yield Case(f"prices-{name}", write, truth, ("--problem", "portfolio", "--budget", "0", "--risk", "0.5"))


def polynomial_cases() -> Iterator[Case]:
    binary = dimod.BQM(Q, "BINARY")
    binary.offset = 1.5
    spin, truth = binary.change_vartype("SPIN", inplace=False), quadratic(Q, 1.5)
    for label, model in {"binary": binary, "spin": spin}.items():
        yield Case(f"dimod-{label}.json", as_json(model.to_serializable), truth)
        yield Case(f"dimod-{label}.txt", text(partial(repr, model)), truth)
        lost = quadratic(Q, 1.5 - model.offset)
        yield Case(f"dimod-{label}.coo", text(partial(coo.dumps, model, vartype_header=True)), lost)
        yield Case(
            f"dimod-{label}-bare.coo", text(partial(coo.dumps, model)), lost, ("--problem", "qubo", "--vartype", label)
        )
    yield Case("dimod-qubo.txt", text(binary.to_qubo), truth)
    yield Case("dimod-ising.txt", text(binary.to_ising), truth)
    yield told(Case("dimod.bqm", lambda path: path.write_bytes(binary.to_file().read()), truth))
    terms: dict[Any, Any] = {(i, j): Q[i, j] for i in range(5) for j in range(5) if Q[i, j]}
    yield Case("terms.txt", text(lambda: {**terms, (): 1.5}), truth)
    yield Case("terms.json", as_json(lambda: {str(key): value for key, value in {**terms, (): 1.5}.items()}), truth)
    yield Case("terms-pairs.json", as_json(lambda: list(terms.items())), quadratic(Q))
    yield Case(
        "terms-named.txt",
        text(lambda: {(f"x{i}", f"x{j}"): q for (i, j), q in sorted(terms.items(), key=lambda term: max(term[0]))}),
        quadratic(Q),
    )
    operator = SparsePauliOp(["IIIZZ", "ZIZIZ", "IZIII", "IIIII"], [1.0, -2.0, 0.5, 3.0])
    diagonal = operator.to_matrix().diagonal().real
    truth = Truth(5, {bits: diagonal[int(bits[::-1], 2)] for bits in ("11010", "01111")})
    yield Case("pauli-repr.txt", text(lambda: operator), truth)
    yield Case("pauli-list.txt", text(operator.to_list), truth)
    yield Case("pauli-sparse.txt", text(operator.to_sparse_list), truth)
    yield Case("pauli-list.json", as_json(lambda: [(label, value.real) for label, value in operator.to_list()]), truth)
    yield Case("pauli-dict.json", as_json(lambda: {label: value.real for label, value in operator.to_list()}), truth)
    yield Case(
        "pauli-lines.txt", text(lambda: "\n".join(f"{label} {value}" for label, value in operator.to_list())), truth
    )


def program(offset: float, pair: float) -> Truth:
    """Values under 2 <= weight <= 7, plus `pair` x0 x1 and 2 n, for an integer n from -1 to 4 with n + x3 <= 4."""
    truth = Truth(5, {}, sense="max")
    for x, n in (([1, 1, 0, 0], 4), ([0, 0, 1, 0], -1), ([1, 0, 0, 1], 4), ([1, 1, 0, 1], 0), ([1, 0, 0, 1], 3)):
        solution = ",".join([*(f"x{i}={bit}" for i, bit in enumerate(x)), f"n={n}"])
        truth.objectives[solution] = float(np.dot(VALUES, x)) + pair * x[0] * x[1] + 2 * n + offset
        truth.feasible[solution] = bool(2 <= np.dot(WEIGHTS, x) <= CAPACITY and n + x[3] <= 4)
    return truth


def model_cases() -> Iterator[Case]:
    for style in ("linear", "quadratic", "indicator"):
        model = Model()
        x, n = [model.binary_var(f"x{i}") for i in range(4)], model.integer_var(-1, 4, "n")
        model.maximize(model.dot(x, VALUES) + 6 * x[0] * x[1] + 2 * n + 1.5)
        model.add_range(2, model.dot(x, WEIGHTS), CAPACITY)
        if style == "indicator":
            model.add_indicator(x[3], n <= 3)
        else:
            model.add(n * x[3] <= 3 if style == "quadratic" else n + x[3] <= 4)
        yield Case(f"docplex-{style}.lp", text(model.export_as_lp_string), program(1.5, 6))

    problem = pulp.LpProblem("pick", pulp.LpMaximize)
    x = [problem.add_variable(f"x{i}", cat="Binary") for i in range(4)]
    n = problem.add_variable("n", -1, 4, "Integer")
    problem += pulp.lpDot(VALUES, x) + 2 * n
    for row in (pulp.lpDot(WEIGHTS, x) <= CAPACITY, pulp.lpDot(WEIGHTS, x) >= 2, n + x[3] <= 4):
        problem += row
    yield Case("pulp.lp", lambda path: problem.writeLP(str(path)), program(0, 0))
    yield Case("pulp.mps", lambda path: problem.writeMPS(str(path)), program(0, 0))
    yield Case("pulp-sense.mps", lambda path: problem.writeMPS(str(path), with_objsense=True), program(0, 0))
    yield told(Case("pulp.json", lambda path: problem.toJson(str(path)), program(0, 0)))

    highs = highspy.Highs()
    highs.silent()
    x, n = [highs.addBinary(name=f"x{i}") for i in range(4)], highs.addIntegral(-1, 4, name="n")
    highs.addRow(2, CAPACITY, 4, np.arange(4), np.array(WEIGHTS, dtype=float))
    highs.addConstr(n + x[3] <= 4)
    highs.setObjective(
        sum(value * bit for value, bit in zip(VALUES, x, strict=True)) + 2 * n + 1.5, highspy.ObjSense.kMaximize
    )
    highs.passHessian(
        5, 1, highspy.HessianFormat.kTriangular, np.array([0, 1, 1, 1, 1]), np.array([1]), np.array([6.0])
    )
    for extension in ("lp", "mps"):
        yield Case(f"highs.{extension}", lambda path: highs.writeModel(str(path)), program(1.5, 6))

    cqm = dimod.CQM()
    x, n = [dimod.Binary(f"x{i}") for i in range(4)], dimod.Integer("n", lower_bound=-1, upper_bound=4)
    weight = dimod.quicksum(weight * bit for weight, bit in zip(WEIGHTS, x, strict=True))
    value = dimod.quicksum(value * bit for value, bit in zip(VALUES, x, strict=True))
    cqm.set_objective(value + 6 * x[0] * x[1] + 2 * n + 1.5)
    for row in (weight <= CAPACITY, weight >= 2, n * x[3] <= 3):
        cqm.add_constraint(row)
    yield Case("dimod.lp", text(lambda: dimod.lp.dumps(cqm)), replace(program(1.5, 6), sense="min"))
    yield told(Case("dimod.cqm", lambda path: path.write_bytes(cqm.to_file().read()), program(1.5, 6)))


def formula_cases() -> Iterator[Case]:
    def satisfied(weights: list[int]) -> Truth:
        holds = {
            bits: [any((bits[abs(k) - 1] == "1") == (k > 0) for k in clause) for clause in CLAUSES]
            for bits in ("1000", "0111")
        }
        return Truth(4, {bits: float(np.dot(weights, flags)) for bits, flags in holds.items()}, sense="max")

    plain, weighted, plus = CNF(from_clauses=CLAUSES), WCNF(), WCNFPlus()
    for formula in (weighted, plus):
        formula.extend(CLAUSES, weights=CLAUSE_WEIGHTS)
        formula.append([1, 2])
    plus.append([[1, 2, 3], 2], is_atmost=True)
    for ending in ("", ".gz", ".bz2", ".xz"):
        yield Case(f"pysat.cnf{ending}", lambda path: plain.to_file(str(path)), satisfied([1] * 4))
        yield Case(f"pysat.wcnf{ending}", lambda path: weighted.to_file(str(path)), satisfied(CLAUSE_WEIGHTS))
    yield Case("pysat-clauses.json", as_json(lambda: plain.clauses), satisfied([1] * 4), ("--problem", "max-sat"))
    yield told(Case("pysat-plus.wcnf", lambda path: plus.to_file(str(path)), satisfied(CLAUSE_WEIGHTS)))


def container_cases() -> Iterator[Case]:
    data, truth = "".join(f"{u} {v} {w}\n" for u, v, w in EDGES).encode(), cut(list(range(6)))

    def archive(path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
            file.writestr("set/README.md", "A graph.")
            file.writestr("set/graph.txt.gz", gzip.compress(data))

    def in_two_parts(pack: Callable[[bytes], bytes], path: Path) -> None:
        path.write_bytes(pack(data[:20]) + pack(data[20:]))

    yield Case("graph.zip", archive, truth)
    packers: dict[str, Callable[[bytes], bytes]] = {
        "gz": gzip.compress,
        "bz2": bz2.compress,
        "xz": lzma.compress,
        "zst": zstandard.ZstdCompressor(write_checksum=True).compress,
    }
    for extension, pack in packers.items():
        yield Case(f"graph.{extension}", partial(in_two_parts, pack), truth)


def verdict(binary: str, path: Path, truth: Truth, options: tuple[str, ...]) -> tuple[str, str]:
    """`right`, `told` or `MISREAD`, and what the program said."""

    def inspect(*more: str) -> subprocess.CompletedProcess[str]:
        run = subprocess.run(
            [binary, "inspect", path, *options, "--json", *more], capture_output=True, text=True, check=False
        )
        if run.returncode not in (0, 2):
            sys.exit(f"{path.name} crashes the program: {run.stderr}")
        return run

    said = ""
    for solution, objective in truth.objectives.items():
        run = inspect(f"--solution={solution}")
        seen, said = json.loads(run.stdout or "{}"), run.stderr.strip()
        if not (
            seen
            and (seen["problem"]["variables"], seen["problem"]["sense"]) == (truth.variables, truth.sense)
            and math.isclose(seen["solution"]["objective"], objective, rel_tol=1e-9, abs_tol=1e-12)
            and truth.feasible.get(solution) in (None, seen["solution"]["feasible"])
        ):
            said = inspect().stderr.strip()
            return ("told" if said else "MISREAD"), said
    return "right", said


def main() -> int:
    binary, word = sys.argv[1], "".join(sys.argv[2:3])
    families = (
        networkx_cases,
        rustworkx_cases,
        matrix_cases,
        table_cases,
        polynomial_cases,
        model_cases,
        formula_cases,
        container_cases,
    )
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for case in (case for family in families for case in family() if word in case.name):
            path = Path(folder) / case.name
            case.write(path)
            outcome, said = verdict(binary, path, case.truth, case.options)
            needs_options = case.options and not case.has_other_default
            if needs_options and verdict(binary, path, case.truth, ())[0] == "MISREAD":
                outcome = "MISREAD without options"
            elif outcome == "told" and case.must_be_right:
                outcome = "NOT READ"
            tally[outcome] += 1
            if outcome != "right" or word:
                print(f"{outcome:10} {case.name}: {said.replace(folder, '')[:200]}")
    print(dict(tally))
    return int(bool(set(tally) - {"right", "told"}))


if __name__ == "__main__":
    sys.exit(main())
