"""`solve` on every kind of sampler, and `compare`."""

import json
import pickle
import threading
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dimod
import networkx as nx
import pytest
from qiskit import qasm3
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2 as AerSampler
from qiskit_ibm_runtime import SamplerV2
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import cbqoa
from cbqoa.dimod import CBQOASampler

# Without a polish, whatever beats this start came from the shots.
SHOTS_ONLY: dict[str, Any] = {"start": "0000", "polish": "none", "controls": "none", "rounds": 2, "circuits": 1}


def zeros(request: dict[str, Any]) -> list[dict[str, int]]:
    widths = [sum(len(window["clbits"]) for window in circuit["windows"]) for circuit in request["circuits"]]
    return [{"0" * width: circuit["shots"]} for width, circuit in zip(widths, request["circuits"], strict=True)]


def through_text(request: dict[str, Any]) -> Any:
    pubs = [(qasm3.loads(circuit["qasm"]), None, circuit["shots"]) for circuit in request["circuits"]]
    return [result.data.c.get_counts() for result in StatevectorSampler(seed=1).run(pubs).result()]


def test_solve_gives_the_commands_report(command: Callable[..., str], tmp_path: Path) -> None:
    path = tmp_path / "graph.txt"
    nx.write_edgelist(nx.gnm_random_graph(9, 16, seed=1), path, data=False)
    solved = cbqoa.solve(path, start="0" * 9, rounds=1, circuits=2, qubits=5, polish="none", controls="none")
    flags = f"--start {'0' * 9} --rounds 1 --circuits 2 --qubits 5 --polish none --controls none --json"
    assert solved.report["solution"] == json.loads(command("solve", path, *flags.split()))["solution"]
    assert solved.best.objective > solved.seed.objective == 0


@pytest.mark.parametrize(
    "sampler",
    [
        lambda: None,
        lambda: through_text,
        lambda: StatevectorSampler(seed=1),
        lambda: AerSampler(seed=1),
        lambda: BackendSamplerV2(backend=AerSimulator(seed_simulator=1)),
    ],
)
def test_the_shots_of_any_sampler_find_the_best_cut(graph: nx.Graph, sampler: Callable[[], Any]) -> None:
    best = cbqoa.solve(graph, sampler(), shots=200, **SHOTS_ONLY).best
    assert best.objective == nx.cut_size(graph, [node for node in graph if best.values[node]], weight="weight") == 13


def test_ibms_sampler_brings_its_backend_as_the_target(graph: nx.Graph) -> None:
    sampler = SamplerV2(FakeManilaV2(), options={"simulator": {"seed_simulator": 1}})
    solved = cbqoa.solve(graph, sampler, shots=200, **SHOTS_ONLY)
    assert solved.report["target"] == "fake_manila" and solved.best.objective == 13


def test_only_the_samplers_shots_count(graph: nx.Graph) -> None:
    assert cbqoa.solve(graph, zeros, **SHOTS_ONLY).best.objective == 0


def test_a_samplers_exception_comes_back_as_itself_and_loses_no_round(graph: nx.Graph, tmp_path: Path) -> None:
    outage = ConnectionError("the laboratory is closed")
    asked = []

    def sampler(request: dict[str, Any]) -> list[dict[str, int]]:
        assert threading.current_thread() is threading.main_thread()
        asked.append(request["round"])
        if asked == [1, 2]:
            raise outage
        return zeros(request)

    with pytest.raises(ConnectionError) as raised:
        cbqoa.solve(graph, sampler, journal=tmp_path / "run", **SHOTS_ONLY)
    assert raised.value is outage and raised.traceback[-1].name == "sampler"
    cbqoa.solve(graph, sampler, journal=tmp_path / "run", **SHOTS_ONLY)
    assert asked == [1, 2, 2]


@pytest.mark.parametrize(
    ("sampler", "message"),
    [
        (lambda request: None, "must return a list"),
        (lambda request: [], "0 circuits"),
        (lambda request: [{"0" * 9: 1}], "9 bits"),
        (AerSimulator(), "BackendSamplerV2"),
        (StatevectorSampler, "the class StatevectorSampler"),
    ],
)
def test_a_bad_sampler_is_told_what_is_wrong(graph: nx.Graph, sampler: Any, message: str) -> None:
    with pytest.raises(cbqoa.Error, match=message):
        cbqoa.solve(graph, sampler, **SHOTS_ONLY)


def test_compare_gives_the_commands_table(command: Callable[..., str], tmp_path: Path) -> None:
    path = tmp_path / "graph.txt"
    path.write_text("4 3\n1 2 1.5\n2 3 -0.5\n3 4 2\n")
    comparison = pickle.loads(pickle.dumps(cbqoa.compare(path, algorithm=["cbqoa", "qaoa"], layers=1, threshold=0.5)))
    printed = command("compare", path, "--algorithm", "cbqoa,qaoa", "--layers", 1, "--threshold", 0.5, "--json")
    assert comparison.rows == json.loads(printed)["rows"]
    assert "qaoa" in repr(comparison) and "qaoa" in str(comparison) and "<svg" in comparison._repr_html_()


@dimod.testing.load_sampler_bqm_tests(CBQOASampler)
class TestDimodsOwnCases(unittest.TestCase):
    def test_api(self) -> None:
        dimod.testing.assert_sampler_api(CBQOASampler())


def test_the_dimod_sampler_finds_the_ground_state_in_each_read() -> None:
    model = dimod.generators.ran_r(3, 5, seed=2)
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        samples = CBQOASampler(controls="none").sample(model, num_reads=2, annealing_time=5)
    assert list(samples.record.energy) == [dimod.ExactSolver().sample(model).first.energy] * 2
    assert len(samples.info["reports"]) == 2
    assert CBQOASampler().sample(dimod.BQM({"a": 0, "b": 0}, {}, 1.5, "SPIN")).first.energy == 1.5
