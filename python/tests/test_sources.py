"""Each kind of source against its own package's arithmetic, on every solution."""

import itertools
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx as rx
import scipy.sparse
from docplex.mp.model import Model
from qiskit.quantum_info import SparsePauliOp

import cbqoa

MATRIX = np.array([[-3.0, 2, 0, 4], [0.5, -5, 1, 6], [0, 0, 2, -7], [0, 0, 0, -1]])


def assignments(labels: Any, values: tuple[int, ...] = (0, 1)) -> list[dict[Any, int]]:
    return [dict(zip(labels, row, strict=True)) for row in itertools.product(values, repeat=len(labels))]


def test_a_graph_keeps_its_labels_and_weights(graph: nx.Graph) -> None:
    problem = cbqoa.read(graph)
    for sides in assignments(list(graph)):
        solution = problem.evaluate(sides)
        assert solution.values == sides
        assert solution.objective == nx.cut_size(graph, [node for node in graph if sides[node]], weight="weight")


def test_integer_labels_ascend_and_others_keep_their_order() -> None:
    assert cbqoa.read(nx.Graph([(7, 2), (2, 30)])).labels == [2, 7, 30]
    assert cbqoa.read(nx.Graph([(1, "1"), ("1", (0, 1))])).labels == [1, "1", (0, 1)]
    assert cbqoa.read(nx.Graph([("\udc80", "b")])).labels == ["\udc80", "b"]
    assert cbqoa.read(b"3 2\n1 2 5\n2 3 1\n").labels == [1, 2, 3]


def test_parallel_and_opposite_edges_add_up() -> None:
    assert cbqoa.read(nx.MultiGraph([(0, 1), (0, 1), (1, 2)])).evaluate("100").objective == 2
    with pytest.warns(cbqoa.Notice) as notices:
        problem = cbqoa.read(nx.DiGraph([(0, 1), (1, 0), (1, 2)]))
    assert problem.evaluate("100").objective == 2
    assert any("direction" in str(notice.message) for notice in notices)


def test_weight_picks_the_attribute_and_none_is_dropped_in_silence() -> None:
    roads = nx.Graph([(0, 1, {"km": 5}), (1, 2, {"km": 7})])
    assert cbqoa.read(roads, weight="km").evaluate({0}).objective == 5
    assert cbqoa.read(roads, weight=lambda edge: -edge["km"]).evaluate({0}).objective == -5
    assert cbqoa.read(nx.Graph([(0, 1, {"weight": 5})]), weight=None).evaluate({0}).objective == 1
    with pytest.warns(cbqoa.Notice, match="weight='km'"):
        cbqoa.read(roads)
    with pytest.raises(cbqoa.InputError, match="'miles'.*'km'"):
        cbqoa.read(roads, weight="miles")


def test_the_weights_of_nodes_count_in_a_set() -> None:
    path = nx.path_graph("xyz")
    path.nodes["y"]["weight"] = 2.5
    problem = cbqoa.read(path, problem="independent-set")
    assert [problem.evaluate(chosen).objective for chosen in ({"y"}, {"x", "z"})] == [2.5, 2]
    assert not problem.evaluate({"x", "y"}).feasible


def test_a_rustworkx_graph_is_labelled_by_its_indices() -> None:
    holed = rx.PyGraph()
    holed.add_nodes_from("abcd")
    holed.add_edges_from([(0, 2, 1.5), (2, 3, {"weight": 4}), (0, 3, None)])
    holed.remove_node(1)
    solution = cbqoa.read(holed).evaluate({2})
    assert (solution.objective, solution.values) == (5.5, {0: 0, 2: 1, 3: 0})


@pytest.mark.parametrize(
    "form",
    [
        np.asarray,
        np.asfortranarray,
        lambda matrix: matrix.astype(">f4"),
        lambda matrix: matrix.astype(complex),
        scipy.sparse.csc_matrix,
        scipy.sparse.coo_array,
        scipy.sparse.dia_array,
        pd.DataFrame,
        lambda matrix: {(i, j): matrix[i, j] for i in range(4) for j in range(4)},
    ],
)
def test_a_matrix_is_its_quadratic_form(form: Callable[[Any], Any]) -> None:
    problem = cbqoa.read(form(MATRIX), problem="qubo")
    for x in itertools.product((0, 1), repeat=4):
        assert problem.evaluate(x).objective == np.array(x) @ MATRIX @ np.array(x)


def test_a_matrix_can_be_a_graph_or_a_tour() -> None:
    assert cbqoa.read(nx.to_scipy_sparse_array(nx.path_graph(3)), problem="max-cut").evaluate({1}).objective == 2
    cities = ["Oslo", "Riga", "Bern", "Rome"]
    distances = pd.DataFrame(np.arange(16).reshape(4, 4) ** 2, cities, cities)
    tour = cbqoa.read(distances[cities[::-1]], problem="tsp").evaluate(["Rome", "Oslo", "Bern", "Riga"])
    assert tour.objective == 2**2 + 9**2 + 7**2 + 12**2
    assert tour.values == {"Oslo": 0, "Bern": 1, "Riga": 2, "Rome": 3}


def test_a_dict_holds_any_degree_in_bits_or_spins() -> None:
    terms = {(): 0.5, ("p",): 2, ("p", ("q", 1), 7): -3}
    for vartype, values in (("binary", (0, 1)), ("spin", (-1, 1))):
        problem = cbqoa.read(terms, vartype=vartype)
        for x in assignments(problem.labels, values):
            assert problem.evaluate(x).objective == 0.5 + 2 * x["p"] - 3 * x["p"] * x["q", 1] * x[7]
    assert problem.evaluate("100").values == {"p": -1, ("q", 1): 1, 7: 1}


def test_a_dict_in_the_json_format_is_any_problem() -> None:
    knapsack = {"kind": "knapsack", "items": ["x", "y"], "values": np.array([3, 4]), "weights": [2, 3], "capacity": 4}
    assert cbqoa.read(knapsack).evaluate({"y"}).objective == 4


def test_an_operator_is_its_diagonal() -> None:
    operator = SparsePauliOp(["IIZ", "-IZZ", "ZZZ", "III"], [1.0, 2.0, -0.5, 4.0])
    problem = cbqoa.read(operator)
    for state, energy in enumerate(operator.to_matrix().diagonal()):
        assert problem.evaluate(f"{state:03b}"[::-1]).objective == energy


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_dimods_polynomials_keep_their_energies(vartype: str) -> None:
    quadratic = dimod.BQM({"p": 1.0, ("q", 1): -2.0, "idle": 0}, {("p", ("q", 1)): 3.0, ("p", 7): -1.5}, 0.25, vartype)
    cubic = dimod.BinaryPolynomial({"abc": 2.0, "b": -1.0, "": 3.0}, vartype)
    for model in (quadratic, cubic):
        problem = pickle.loads(pickle.dumps(cbqoa.read(model)))
        for sample in assignments(problem.labels, tuple(model.vartype.value)):
            solution = problem.evaluate(sample)
            assert (solution.objective, solution.values) == (model.energy(sample), sample)
            assert solution.bits == "".join("1" if value == 1 else "0" for value in sample.values())


def test_a_constrained_model_of_dimod() -> None:
    x, n = dimod.Binary(("x", 0)), dimod.Integer("n", lower_bound=-1, upper_bound=3)
    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(n * n - 4 * x * n + 1)
    model.add_constraint(n + 2 * x + 1 <= 4)
    model.add_constraint(n * x >= 0)
    problem = cbqoa.read(model)
    for bit, number in itertools.product((0, 1), range(-1, 4)):
        sample = {("x", 0): bit, "n": number}
        solution = problem.evaluate(sample)
        assert (solution.objective, solution.values) == (model.objective.energy(sample), sample)
        assert solution.feasible == model.check_feasible(sample)


def test_a_docplex_model() -> None:
    model = Model()
    a, b = model.binary_var("a b"), model.binary_var()
    n, fixed = model.integer_var(1, 4, "n"), model.integer_var(5, 5, "fixed")
    model.maximize(a / 3 + 2 * b * n - n * n + fixed)
    model.add_range(2, a + n + 1, 4)
    model.add(a + 1 >= b + n - 1)
    model.add(a * b <= 0)
    problem = cbqoa.read(model)
    assert (problem.labels, problem.outline["sense"]) == (["a b", "x2", "n", "fixed"], "max")
    for a, b, n in itertools.product((0, 1), (0, 1), range(1, 5)):
        solution = problem.evaluate([a, b, n, 5])
        assert solution.objective == pytest.approx(a / 3 + 2 * b * n - n * n + 5, abs=1e-13)
        assert solution.feasible == (2 <= a + n + 1 <= 4 and a + 1 >= b + n - 1 and a * b <= 0)
    assert not problem.evaluate([0, 0, 1, 6]).feasible


def docplex_with(part: Callable[[Model], object]) -> Model:
    model = Model()
    model.minimize(model.binary_var("x"))
    part(model)
    return model


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ones((2, 3)), r"square.*\(2, 3\)"),
        (np.array([[1, 1j], [0, 1]]), "complex"),
        (np.array([["1", "2"], ["3", "4"]]), "not numbers"),
        (np.array([[1, np.nan], [0, 1]]), r"\(0, 1\).*NaN"),
        (np.ma.masked_equal(MATRIX, 2), "masked"),
        (MATRIX, 'problem="'),
        (pd.DataFrame({"u": [0, 1], "v": [1, 2]}), "square"),
        (nx.Graph([(0, 1, {"weight": "heavy"})]), r"\(0, 1\).*heavy"),
        (nx.Graph(), "no vertices"),
        ({(0,): 1, 1: 2}, r"\(1,\)"),
        ({(0,): np.complex128(1j)}, "no real number"),
        (SparsePauliOp(["ZX"]), "ZX"),
        (dimod.Real("r") + 1, "'r' is continuous"),
        (docplex_with(lambda model: model.continuous_var(name="y")), "'y' is continuous"),
        (docplex_with(lambda model: model.add_indicator(model.binary_var(), model.binary_var() == 1)), "Indicator"),
        (docplex_with(lambda model: model.add_sos1(model.binary_var_list(2))), "special ordered"),
        (Path("no such file.txt"), "no such file.txt"),
        ([(0, 1), (1, 2)], "cannot be made of list"),
    ],
)
def test_what_cannot_be_taken_is_refused_with_its_cause(source: Any, message: str) -> None:
    with pytest.raises(cbqoa.InputError, match=message) as refusal:
        cbqoa.read(source)
    assert "--" not in str(refusal.value)


def test_a_start_can_be_written_in_many_ways(graph: nx.Graph) -> None:
    problem = cbqoa.read(graph)
    forms = ["0101", [0, 1, 0, 1], np.array([0, 1, 0, 1], bool), {"b", ("d", 4)}, {3: 0, "a": 0, "b": 1, ("d", 4): 1}]
    for start in [*forms, problem.evaluate("0101")]:
        assert cbqoa.compile(problem, start=start, t=1, theta=0, beta=[1], gamma=[1]).seed.bits == "0101"
    for start in ["01", [0, 1], [0, 0.5, 0, 1], ["a", "b"], {"nobody"}, {"a": 1}, [0, 2, 0, 1], 101]:
        with pytest.raises(cbqoa.InputError, match="`start`"):
            cbqoa.compile(problem, start=start)
