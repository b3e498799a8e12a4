"""Check, on x86-64 Linux, that the project works on Arm and compiles on other systems and on its oldest Rust.

    python3 checks/platforms.py arm target/release/cbqoa-compile
    python3 checks/platforms.py oldest-rust --toolchain FOLDER
    python3 checks/platforms.py systems [TARGET ...]

`arm` builds for Arm Linux and runs the result under QEMU. It compares the output with that of the given x86-64
program, which must be built from the same source. Then it runs the snapshot tests, and the tests that compare the NEON
kernels with their plain twins. It needs Debian's `qemu-user`, `gcc-aarch64-linux-gnu` and `libc6-dev-arm64-cross`.

`oldest-rust` type-checks with the `rust-version` of Cargo.toml. `systems` type-checks for Windows and macOS, which
links and runs nothing.

Each step takes `cargo` and `rustc` from PATH, or from FOLDER/bin. That toolchain needs the standard library of the
step's targets, from `rustup target add` or from conda-forge's packages `rust-std-TARGET`.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import same_output

ROOT = Path(__file__).resolve().parent.parent
ARM = "aarch64-unknown-linux-gnu"
SYSTEMS = ["x86_64-pc-windows-msvc", "aarch64-pc-windows-msvc", "x86_64-apple-darwin", "aarch64-apple-darwin"]
# QEMU's default processor authenticates pointers, which is very slow to emulate.
ARM_PROCESSOR = "neoverse-n1"
# Small enough for an emulator. Between them they run both relaxations, the tuner, the router and the noisy simulator.
COMMANDS = [
    "graph.txt --qubits 6 --layers 2",
    "graph.txt --problem max-bisection --qubits 6 --target ionq",
    "formula.cnf --qubits 6 --target ibm_kingston",
    "cubic.json --algorithm qaoa --qubits 6 --layers 1",
]
# Every unit test that compares the levels of vector instructions has this word in its name.
KERNEL_TESTS = "instructions"
# It fails if the level that is called NEON runs anything else.
NEON_TEST = "each_level_runs_its_own_instructions"


def output(*call: str) -> str:
    """What a command prints. Its messages pass through, and its failure ends the check."""
    print("+", shlex.join(call), flush=True)
    if not shutil.which(call[0]):
        sys.exit(f"{call[0]} is not on PATH")
    done = subprocess.run(call, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{call[0]} failed with status {done.returncode}")
    return done.stdout


def metadata() -> dict[str, Any]:
    return json.loads(output("cargo", "metadata", "--locked", "--format-version", "1"))


def package(name: str) -> dict[str, Any]:
    return next(entry for entry in metadata()["packages"] if entry["name"] == name)


def snapshot_tests() -> list[str]:
    """The tests of the command line that compare something with a snapshot."""
    names = []
    for file in sorted((ROOT / "tests" / "cli").rglob("*.rs")):
        for name, body in re.findall(r"^#\[test\]\nfn (\w+)(.*?)^}", file.read_text(), re.MULTILINE | re.DOTALL):
            if re.search(r"\bsnapshot\(", body):
                names.append(name)
    return names


def run_tests(call: list[str], filters: list[str], expected: list[str]) -> None:
    """Runs the tests that match `filters`. A filter that matches nothing would pass, so `expected` must have run."""
    if not expected:
        sys.exit("found no test to run")
    printed = output(*call, "--", *filters)
    print(printed, flush=True)
    missing = [name for name in expected if f"{name} ... ok" not in printed]
    if missing:
        sys.exit(f"these tests did not run: {', '.join(missing)}")


def compare_output(native: Path, arm: Path, emulator: list[str]) -> None:
    for command in COMMANDS:
        expected = same_output.run(native, command)
        if expected["status"] != "0":
            sys.exit(f"{command}: fails on x86-64\n{expected['messages']}")
        found = same_output.run(arm, command, emulator)
        changed = [name for name in expected | found if expected.get(name) != found.get(name)]
        if changed:
            sys.exit(f"{command}: on Arm, these parts differ: {', '.join(changed)}\n{found['messages']}")
        print(f"{command}: the same on Arm", flush=True)


def check_arm(args: argparse.Namespace) -> None:
    if not args.binary.is_file():
        sys.exit(f"{args.binary} is no file")
    output(args.qemu, "--version")
    system_root = Path(output(args.linker, "-print-file-name=libc.so.6").strip()).resolve().parent.parent
    # The tests start the program with an empty environment, so the emulator goes by its whole path.
    emulator = [str(shutil.which(args.qemu)), "-cpu", ARM_PROCESSOR, "-L", str(system_root)]
    variable = ARM.replace("-", "_")
    os.environ |= {
        f"CC_{variable}": args.linker,
        f"CARGO_TARGET_{variable.upper()}_LINKER": args.linker,
        f"CARGO_TARGET_{variable.upper()}_RUNNER": " ".join(emulator),
        "CBQOA_TEST_EMULATOR": " ".join(emulator),
        "CARGO_PROFILE_DEV_OPT_LEVEL": args.opt_level,
        "INSTA_UPDATE": "no",
    }
    test = ["cargo", "test", "--locked", "--target", ARM]
    output(*test, "--lib", "--test", "cli", "--no-run")

    program = Path(metadata()["target_directory"]) / ARM / "debug" / "cbqoa-compile"
    compare_output(args.binary.resolve(), program, emulator)
    run_tests([*test, "--lib"], [KERNEL_TESTS], expected=[NEON_TEST])
    snapshots = snapshot_tests()
    run_tests([*test, "--test", "cli"], snapshots, expected=snapshots)


def type_check(*options: str) -> None:
    # The binding is built for Python's stable interface, which takes no interpreter.
    os.environ |= {"PYO3_NO_PYTHON": "1", "PYO3_BUILD_EXTENSION_MODULE": "1"}
    output("cargo", "check", "--locked", "--workspace", "--all-targets", *options)


def check_oldest_rust(_: argparse.Namespace) -> None:
    oldest = package("cbqoa-compile")["rust_version"]
    version = output("rustc", "--version").split()[1]
    if not f"{version}.".startswith(f"{oldest}."):
        sys.exit(f"this is Rust {version}; put Rust {oldest} on PATH, or name it with --toolchain")
    type_check()


def check_systems(args: argparse.Namespace) -> None:
    # The C library for TLS would need each system's headers. A type check needs only its Rust declarations, so
    # these settings stand in for its build script.
    library = package("aws-lc-sys")["links"]
    settings = ['rustc-cfg=["universal", "aws_lc_has_native_private_seed"]', 'include=""']
    for target in args.targets:
        type_check("--target", target, *(f"--config=target.{target}.{library}.{setting}" for setting in settings))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("--toolchain", type=Path, metavar="FOLDER", help="the folder that holds bin/cargo")
    steps = parser.add_subparsers(dest="step", required=True)

    arm = steps.add_parser("arm", parents=[shared])
    arm.add_argument("binary", type=Path, help="the program, built for x86-64")
    arm.add_argument("--linker", default="aarch64-linux-gnu-gcc")
    arm.add_argument("--qemu", default="qemu-aarch64")
    arm.add_argument("--opt-level", default="3", choices=list("0123"), help="0 builds sooner, and runs far slower")
    arm.set_defaults(check=check_arm)

    steps.add_parser("oldest-rust", parents=[shared]).set_defaults(check=check_oldest_rust)

    systems = steps.add_parser("systems", parents=[shared])
    systems.add_argument("targets", nargs="*", default=SYSTEMS, help=f"default: {' '.join(SYSTEMS)}")
    systems.set_defaults(check=check_systems)

    args = parser.parse_args()
    if args.toolchain:
        programs = args.toolchain.resolve() / "bin"
        if not (programs / "cargo").is_file():
            sys.exit(f"{programs} holds no cargo")
        os.environ["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"
    args.check(args)
    print(f"{args.step}: passed")


if __name__ == "__main__":
    main()
