"""Compare `simulate --noisy` and the report's forecast with Aer's density matrix, on IBM's own calibration data.

Aer gets true amplitude and phase damping where the compiler's model has their twirl, so the distance also holds what
that approximation costs. Prints a Markdown table, and exits with 1 if a distance is too large.
"""

import argparse
import json
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit_aer import AerSimulator
from qiskit_aer.noise import depolarizing_error, thermal_relaxation_error

from outside import cases, devices, files
from outside.product import DEFAULT_BINARY, Run, compile_problem, print_head, print_row

SHOTS = 20_000
# It allows for the scatter of the shots and for the twirl. The noiseless outcomes are four times as far off or more.
TOLERANCE = 0.035
CASES = [cases.bisection(6, 1, 1), cases.cut(6, 2, 3), cases.sat(6, 12, 1), cases.independent_set(6, 1, 1)]


def lifetimes(name: str, qubit: int) -> tuple[float, float]:
    """T1 and T2 in seconds. Aer refuses a T2 above 2 T1, which calibrations do report."""
    entries = json.loads(Path(devices.snapshot(name)).read_text(encoding="utf-8"))["qubits"][qubit]
    t1, t2 = (next(entry["value"] for entry in entries if entry["name"] == key) * 1e-6 for key in ("T1", "T2"))
    return t1, min(t2, 2 * t1)


def with_noise(circuit: QuantumCircuit, name: str) -> QuantumCircuit:
    """The gates on the qubits in use, each as late as it can run, with their errors and the decay between them."""
    target, used = devices.ibm_target(name), files.used_qubits(circuit)
    lives = {qubit: lifetimes(name, qubit) for qubit in used}
    backwards: list[tuple[Instruction, tuple[int, ...]]] = []
    until_readout: dict[int, float] = defaultdict(float)
    for gate, qubits in reversed(list(files.operations(circuit))):
        if gate.name == "measure":
            continue
        calibration, end = target[gate.name][qubits], max(until_readout[qubit] for qubit in qubits)
        for qubit in qubits:
            if (wait := end - until_readout[qubit]) > 0:
                backwards.append((thermal_relaxation_error(*lives[qubit], wait).to_instruction(), (qubit,)))
            until_readout[qubit] = end + calibration.duration
        if calibration.error > 0:
            strength = calibration.error / (1 - 0.5 ** len(qubits))
            backwards.append((depolarizing_error(strength, len(qubits)).to_instruction(), qubits))
        backwards.append((gate, qubits))
    noisy = QuantumCircuit(len(used))
    for operation, qubits in reversed(backwards):
        noisy.append(operation, [used.index(qubit) for qubit in qubits])
    return noisy


def aer_outcomes(circuit: QuantumCircuit, name: str) -> NDArray[np.float64]:
    noisy, used, (_, readouts) = with_noise(circuit, name), files.used_qubits(circuit), files.compact(circuit)
    noisy.save_probabilities(readouts)
    chances = np.asarray(AerSimulator(method="density_matrix").run(noisy).result().data()["probabilities"])
    for bit, slot in enumerate(readouts):
        error = devices.ibm_target(name)["measure"][used[slot],].error
        chances = (1 - error) * chances + error * chances[np.arange(len(chances)) ^ 1 << bit]
    return chances


def sampled_outcomes(binary: Path, run: Run, bits: int) -> NDArray[np.float64]:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        report.write_text(json.dumps(run.report), encoding="utf-8")
        command = [str(binary), "simulate", str(report), "-", "--noisy", "--shots", str(SHOTS)]
        done = subprocess.run(command, input=run.circuit, capture_output=True, encoding="utf-8", check=True)
    shares = np.zeros(1 << bits)
    for key, count in json.loads(done.stdout).items():
        shares[int(key, 2)] = count / SHOTS
    return shares


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY, help="default: the release build")
    parser.add_argument("--target", default="ibm_kingston", choices=["ibm_kingston", "ibm_miami"])
    args = parser.parse_args()
    if not args.binary.is_file():
        parser.error(f"{args.binary} does not exist; run `cargo build --release`")
    print_head("Circuit", "Two-qubit gates", "Noiseless to Aer", "Noisy shots to Aer", "`p_start`, forecast", "In Aer")
    worst = 0.0
    for case in CASES:
        run = compile_problem(args.binary, case.problem, [*case.options(), "--target", args.target])
        circuit = files.load_flat(run.circuit, len(case.start))
        aer = aer_outcomes(circuit, args.target)
        others = files.probabilities(circuit), sampled_outcomes(args.binary, run, len(case.start))
        ideal, sampled = (np.abs(other - aer).sum() / 2 for other in others)
        forecast, p_start = run.report["prediction"]["noisy"]["p_start"], aer[int(case.start[::-1], 2)]
        gates = run.report["circuit"]["two_qubit_gates"]
        print_row(case.name, gates, ideal, sampled, forecast, p_start)
        worst = max(worst, sampled, abs(forecast - p_start))
    if worst > TOLERANCE:
        raise SystemExit(f"a distance of {worst:.3f} is above {TOLERANCE}")


if __name__ == "__main__":
    main()
