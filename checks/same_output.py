"""Show that a change leaves the program's output as it was.

    python3 checks/same_output.py record OLD_BINARY FOLDER
    python3 checks/same_output.py compare NEW_BINARY FOLDER [WORD ...] [--every K]

`record` runs every kind of problem through every algorithm and target, with and without budgets, and keeps what
comes out. `compare` runs the same commands again and names each part that differs. The words keep only the commands
that hold all of them, and `--every K` every K-th of those.
"""

from __future__ import annotations

import argparse
import difflib
import hashlib
import itertools
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples" / "problems"
PROBLEMS = [
    "graph.txt",
    "graph.txt --problem max-bisection --start 000000111111",
    "conflicts.col --problem independent-set --seeder random",
    "conflicts.col --problem vertex-cover --seeder random",
    "formula.cnf",
    "schedule.wcnf --seeder random",
    "prices.csv --problem portfolio --budget 1",
    "cities.tsp --seeder random",
    "knapsack.txt --problem knapsack",
    "cubic.json",
    "energy.qubo --ones 2..3",
    "projects.lp",
]
ALGORITHMS = ["qaoa", "ws-qaoa", "alternating", "qwoa", "gm-qaoa", "gm-th-qaoa"]
LAYERS = "--beta=1.9,-0.7 --gamma=0.37,0.21"
WALK = "--t 0.45 --theta 0.8"
TARGETS = ["generic", "logical", "ionq", "ibm_kingston", "ibm_miami", "ibm_kingston --fractional"]
VARIATIONS = ["--optimize depth", "--ancillas 0", "--parametric", "--trotter-steps 2", "--ancillas 1 --qubits 7"]
CHOICES = [
    "--qubits 6 --layers 2",
    "--prune 0.3",
    "--paper --qubits 8",
    "--objective improve --layers 1",
    "--optimizer adam --objective mean --qubits 8",
    "--moves ring --layers 1",
    "--target ibm_miami --max-two-qubit-gates 40 --layers 1",
]
BUDGETS = ["", "--max-two-qubit-gates 60", "--target ionq", "--target ibm_kingston"]


def commands() -> Iterator[str]:
    """Fixed angles on every target, and tuned ones with each option in turn, so that the whole takes minutes."""
    for number, problem in enumerate(PROBLEMS):
        for turn, target in enumerate(TARGETS):
            variation = VARIATIONS[(number + turn) % len(VARIATIONS)]
            fixed = f"{problem} {LAYERS} {WALK} --prune 0 --target {target}"
            yield fixed if (number + turn) % 2 else f"{fixed} {variation}"
        for budget in BUDGETS:
            yield f"{problem} {budget}"
        for turn in range(3):
            choice = CHOICES[(3 * number + turn) % len(CHOICES)]
            with_papers_seeder = problem.removesuffix(" --seeder random")
            yield f"{with_papers_seeder if '--paper' in choice else problem} {choice}"
        for turn, algorithm in enumerate(ALGORITHMS):
            base = f"{problem} --algorithm {algorithm} --qubits 8"
            yield f"{base} {LAYERS} --target {TARGETS[(number + turn) % len(TARGETS)]}"
            yield f"{base} {BUDGETS[(number + turn) % len(BUDGETS)]}"


def run(binary: Path, command: str, emulator: Sequence[str] = ()) -> dict[str, str]:
    """The exit status, the messages, the circuit and each section of the report but its timing."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.json"
        call = [*emulator, str(binary), *command.split(), "--threads", "1", "--report", str(report)]
        done = subprocess.run([*call, "--qasm", "-"], cwd=EXAMPLES, capture_output=True, text=True)
        parts = {"status": str(done.returncode), "qasm": done.stdout}
        if "has no circuit" in done.stderr:
            done = subprocess.run(call, cwd=EXAMPLES, capture_output=True, text=True)
        parts["messages"] = done.stderr.replace(scratch, "")
        if report.exists():
            sections = json.loads(report.read_text())
            parts |= {name: json.dumps(value, indent=1) for name, value in sections.items() if name != "timing"}
        return parts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("action", choices=["record", "compare"])
    parser.add_argument("binary", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--lines", type=int, default=0, help="print this many lines of each difference")
    args = parser.parse_args()
    chosen = [command for command in commands() if all(word in command for word in args.words)][:: args.every]
    args.folder.mkdir(parents=True, exist_ok=True)

    def is_same(command: str) -> bool:
        file = args.folder / f"{hashlib.sha256(command.encode()).hexdigest()[:12]}.json"
        now = run(args.binary.resolve(), command)
        if args.action == "record":
            file.write_text(json.dumps({"command": command, "parts": now}))
            return True
        before = json.loads(file.read_text())["parts"]
        changed = [name for name in before | now if before.get(name) != now.get(name)]
        if changed:
            print(f"{command}: {', '.join(changed)}", flush=True)
        for name in changed:
            lines = difflib.unified_diff(before.get(name, "").splitlines(), now.get(name, "").splitlines(), n=0)
            for line in itertools.islice(lines, 3, 3 + args.lines):
                print(f"    {name}: {line}")
        return not changed

    began = time.monotonic()
    with ThreadPoolExecutor(args.jobs) as pool:
        same = sum(pool.map(is_same, chosen))
    print(f"{same} of {len(chosen)} runs are as recorded, in {time.monotonic() - began:.0f} s")
    sys.exit(same < len(chosen))


if __name__ == "__main__":
    main()
