"""Load every kind of output with Qiskit, and compare its outcomes with the report's ansatz.

Prints one line for each problem and kind of output, and exits with 1 if any has a fault.
"""

import argparse
import re
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit

from outside import ansatz, devices, files
from outside.cases import Case, bisection, small_cases
from outside.product import DEFAULT_BINARY, Json, Run, compile_problem

TOLERANCE = 1e-8

# Each is a target and further options.
OUTPUTS = [
    "generic",
    "generic --qasm-version 2",
    "generic --parametric",
    "logical",
    "logical --parametric",
    "ionq",
    "ionq --qasm-version 2",
    "ionq --parametric",
    "ionq --ionq-json",
    "ibm_kingston",
    "ibm_kingston --fractional",
    "ibm_kingston --parametric",
    "ibm_miami",
    "ibm_sherbrooke",
]


def compile_case(binary: Path, case: Case, output: str) -> Run:
    target, *options = output.split()
    flag = options.pop() if "--ionq-json" in options else "--qasm"
    # This one is not built in. It stands for a device file, and for the one-way `ecr` gate.
    target = devices.snapshot(target) if target == "ibm_sherbrooke" else target
    return compile_problem(binary, case.problem, [*case.options(), "--target", target, *options], flag)


def angle_faults(text: str, circuit: QuantumCircuit) -> list[str]:
    """Every constant angle must be a plain decimal, which Qiskit reads as the very same number."""
    calls = re.findall(r"^(inv @ )?(?:[^\n/]*@ )?\w+\(([^()]*)\) [q$]", text, re.MULTILINE)
    # Qiskit inverts a rotation by negating its angle.
    signed = [f"-{angle}" if inverse else angle for inverse, angle in calls]
    written = [angle for angle in signed if "beta" not in angle and "gamma" not in angle]
    read = [
        value for gate, _ in files.operations(circuit) for value in gate.params if isinstance(value, float)
    ]
    if odd := [angle for angle in written if not re.fullmatch(r"-?\d+\.\d+", angle)]:
        return [f"the angle {odd[0]} is no plain decimal"]
    return [] if list(map(float, written)) == read else ["Qiskit reads other angles than the file holds"]


def bound(circuit: QuantumCircuit, stated: Json) -> QuantumCircuit:
    """Binding by position works only if the names sort in the order of their layers."""
    return circuit.assign_parameters(stated["beta"] + stated["gamma"]) if circuit.parameters else circuit


def faults(run: Run, output: str) -> list[str]:
    stated, facts = run.report["ansatz"], run.report["circuit"]
    circuit = files.load(run.circuit, len(stated["start"]))
    found = [] if "--ionq-json" in output else angle_faults(run.circuit, circuit)
    if bool(circuit.parameters) != ("--parametric" in output):
        found.append(f"the parameters are {list(circuit.parameters)}")
    circuit = bound(circuit, stated)
    if output.startswith("ibm_"):
        found += devices.violations(circuit, devices.ibm_target(output.split()[0], "--fractional" in output))
    if (size := files.two_qubit_size(circuit)) != (facts["two_qubit_gates"], facts["two_qubit_depth"]):
        found.append(f"the two-qubit count and depth are {size}, which the report does not state")
    distance = np.abs(files.probabilities(circuit) - ansatz.probabilities(stated)).sum() / 2
    if not distance < TOLERANCE:
        found.append(f"the total variation distance is {distance:.1e}")
    return found


def edge_cases() -> list[tuple[Case, str]]:
    """Angles too small and too large for a short decimal, which other writers give an exponent."""
    plain = bisection(4, layers=1, trotter_steps=1)
    scaled = [Case(f"scale-{scale:g}", plain.problem, plain.start, 1, scale=scale) for scale in (1e6, 1e-3)]
    return [(case, output) for case in scaled for output in ("generic", "generic --qasm-version 2", "ionq")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="keep only the lines that hold one of these words")
    parser.add_argument("--binary", type=Path, default=DEFAULT_BINARY, help="default: the release build")
    args = parser.parse_args()
    if not args.binary.is_file():
        parser.error(f"{args.binary} does not exist; run `cargo build --release`")
    checks = [(case, output) for case in small_cases() for output in OUTPUTS] + edge_cases()
    labelled = {f"{case.name:<15}{output:<28}": (case, output) for case, output in checks}
    labels = [label for label in labelled if not args.words or any(word in label for word in args.words)]
    if not labels:
        parser.error("no check holds any of these words")
    failures = 0
    for label in labels:
        case, output = labelled[label]
        found = faults(compile_case(args.binary, case, output), output)
        print(label + ("; ".join(found[:3]) or "ok"), flush=True)
        failures += bool(found)
    if failures:
        raise SystemExit(f"{failures} of {len(labels)} checks failed")


if __name__ == "__main__":
    main()
