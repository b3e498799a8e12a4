"""Run circuits on the simulators of other SDKs, and decode their shots. It backs the table in docs/hardware.md.

    python3 checks/sdks.py target/release/cbqoa-compile [SDK ...]

Needs the packages in checks/sdk-requirements.txt, and no network. The problem has no symmetry, so shots in the wrong
bit order decode to another distribution. Each trip also shows that, and that `decode` then warns.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

EXAMPLES = Path(__file__).resolve().parent.parent / "examples" / "problems"
SHOTS = 2000
# Chance alone gives distances of about 0.04 at this many shots.
TOLERANCE = 0.08
ANGLES = "--prune 0 --t 0.9 --theta 0.3 --beta=2.2 --gamma=-0.4"
# Swaps, controlled flips and swaps of segments, whose gates differ on the target `logical`.
PROBLEMS = {
    "swaps": ("graph.txt", "--problem max-bisection --start 000000111111 --qubits 5 --trotter-steps 1"),
    "flips": ("conflicts.col", "--problem independent-set --start 100000000 --qubits 5 --trotter-steps 1"),
    "tour": ("cities.tsp", "--seeder random --qubits 6 --trotter-steps 1"),
}


def qiskit(file: Path) -> str:
    from qiskit import qasm3
    from qiskit.primitives import StatevectorSampler
    from qiskit_ibm_runtime import RuntimeEncoder

    result = StatevectorSampler(seed=1).run([qasm3.load(str(file))], shots=SHOTS).result()
    return json.dumps(result, cls=RuntimeEncoder)


def qiskit_counts(file: Path) -> str:
    from qiskit import qasm3
    from qiskit.primitives import StatevectorSampler

    result = StatevectorSampler(seed=1).run([qasm3.load(str(file))], shots=SHOTS).result()
    return json.dumps(result[0].data.c.get_counts())


def braket_counts(file: Path) -> str:
    from braket.devices import LocalSimulator
    from braket.ir.openqasm import Program

    result = LocalSimulator().run(Program(source=file.read_text()), shots=SHOTS).result()
    return json.dumps(result.measurement_counts)


def braket_result(file: Path) -> str:
    """The `results.json` of a task, from the simulator that `LocalSimulator` wraps."""
    from braket.default_simulator import StateVectorSimulator
    from braket.ir.openqasm import Program

    result = StateVectorSimulator().run(Program(source=file.read_text()), shots=SHOTS)
    # The simulator skips the schema's own conversion, and so leaves its bits as text.
    return type(result).parse_obj(result.dict()).json()


def cirq(file: Path) -> str:
    import cirq
    import numpy
    from cirq.contrib.qasm_import import circuit_from_qasm

    bits = cirq.Simulator(seed=1).run(circuit_from_qasm(file.read_text()), repetitions=SHOTS).measurements
    return json.dumps(numpy.hstack([bits[f"c_{i}"] for i in range(len(bits))]).tolist())


def pytket(file: Path) -> str:
    from pytket.extensions.qiskit import AerBackend
    from pytket.qasm import circuit_from_qasm

    backend = AerBackend()
    circuit = backend.get_compiled_circuit(circuit_from_qasm(str(file)), optimisation_level=0)
    return json.dumps(backend.run_circuit(circuit, n_shots=SHOTS, seed=1).get_shots().tolist())


def pennylane(file: Path) -> str:
    import pennylane as qml

    lines = file.read_text().splitlines()
    bits = sum(line.startswith("measure") for line in lines)
    gates = qml.from_qasm("\n".join(line for line in lines if not line.startswith("measure")))

    def circuit() -> Any:
        gates()
        return qml.sample(wires=range(bits))

    node = qml.QNode(circuit, qml.device("default.qubit", seed=1))
    return json.dumps(qml.set_shots(node, SHOTS)().tolist())


def cudaq(file: Path) -> str:
    import cudaq

    cudaq.set_target("qpp-cpu")
    cudaq.set_random_seed(1)
    return json.dumps(dict(cudaq.sample(cudaq.contrib.from_qasm(str(file)), shots_count=SHOTS).items()))


def qdk(file: Path) -> str:
    os.environ["QDK_PYTHON_TELEMETRY"] = os.environ["QSHARP_PYTHON_TELEMETRY"] = "none"
    from qdk import openqasm

    return json.dumps(openqasm.run(file.read_text(), shots=SHOTS, as_bitstring=True, seed=1))


@dataclass(frozen=True)
class Trip:
    sdk: str
    run: Callable[[Path], str]
    options: str
    # The value of --keys, if the shots need one.
    keys: str | None = None
    # The value that must misread them. A whole result states its own order, and ancillas give it away.
    wrong_keys: str | None = "qiskit"
    problem: str = "swaps"


TRIPS = [
    Trip("qiskit", qiskit_counts, "", wrong_keys="braket"),
    Trip("qiskit", qiskit, "--target ionq", wrong_keys=None),
    *(Trip("qiskit", qiskit, "--target logical", wrong_keys=None, problem=problem) for problem in PROBLEMS),
    Trip("braket", braket_counts, "--qasm-dialect braket", "braket"),
    Trip("braket", braket_counts, "--qasm-dialect braket --target ionq", "braket", wrong_keys=None),
    Trip("braket", braket_result, "--qasm-dialect braket --target ionq", wrong_keys=None),
    Trip("cirq", cirq, "--qasm-version 2"),
    Trip("pytket", pytket, "--qasm-version 2"),
    Trip("pennylane", pennylane, "--qasm-version 2"),
    Trip("cudaq", cudaq, "--qasm-version 2", "leftmost"),
    Trip("qdk", qdk, "", "leftmost"),
    *(Trip("qdk", qdk, "--target logical", "leftmost", problem=problem) for problem in PROBLEMS),
]


def distance(decoded: dict[str, Any], expected: dict[str, Any]) -> float:
    """The total variation distance between two decodings. Infeasible shots are one more outcome."""
    gaps = {"infeasible": expected["measured"]["p_feasible"] - decoded["measured"]["p_feasible"]}
    for sign, side in ((1, decoded), (-1, expected)):
        for solution in side["solutions"]:
            gaps[solution["bits"]] = gaps.get(solution["bits"], 0) + sign * solution["share"]
    return sum(map(abs, gaps.values())) / 2


def travel(trip: Trip, binary: Path, folder: Path) -> tuple[bool, str]:
    """Whether the round trip holds, and what it measured."""

    def call(line: str, *paths: Path) -> str:
        command: list[str | Path] = [binary, *paths, *line.split()]
        return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

    def decode(file: str, keys: str | None) -> dict[str, Any]:
        command = [str(binary), "decode", "run.json", file, "--json", *(["--keys", keys] if keys else [])]
        done = subprocess.run(command, cwd=folder, check=False, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(done.stderr)
        return json.loads(done.stdout)

    file, options = PROBLEMS[trip.problem]
    call(f"{options} {ANGLES} {trip.options} --quiet --qasm run.qasm --report run.json", EXAMPLES / file)
    (folder / "ideal.json").write_text(call("simulate run.json --shots 1000000"))
    (folder / "shots.json").write_text(trip.run(folder / "run.qasm"))
    expected, decoded = decode("ideal.json", None), decode("shots.json", trip.keys)
    gap = distance(decoded, expected)
    holds, text = gap < TOLERANCE and decoded["shots"] == SHOTS and not decoded["warnings"], f"distance {gap:.3f}"
    if trip.wrong_keys:
        misread = decode("shots.json", trip.wrong_keys)
        gap, warns = distance(misread, expected), any("reverse order" in line for line in misread["warnings"])
        holds = holds and gap > 2 * TOLERANCE and warns
        text += f"; read backwards {gap:.3f}, {'with' if warns else 'without'} a warning"
    return holds, text


def main() -> int:
    names = sorted({trip.sdk for trip in TRIPS})
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("sdks", nargs="*", metavar="SDK", help=f"some of {', '.join(names)}; all by default")
    args = parser.parse_args()
    if unknown := set(args.sdks) - set(names):
        parser.error(f"there is no SDK {unknown.pop()}")
    failures = 0
    for trip in TRIPS:
        if args.sdks and trip.sdk not in args.sdks:
            continue
        with tempfile.TemporaryDirectory() as folder:
            try:
                holds, text = travel(trip, args.binary.resolve(), Path(folder))
            except Exception as error:  # Each SDK has errors of its own, and the other trips should still run.
                holds, text = False, repr(error)
        failures += not holds
        verdict = "ok" if holds else "FAILED"
        print(f"{verdict:6} {trip.run.__name__:13} {trip.problem:5} {trip.options:36} {text}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
