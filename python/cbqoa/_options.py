"""The keywords of each call, for type checkers. python/tests/test_keywords.py writes this file."""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict

from ._problem import Solution
from ._progress import Observer


class DisplayOptions(TypedDict, total=False):
    """The keywords of every call."""

    progress: bool | Observer | None
    """Whether to show a bar, or a function to call in its place [default: in a terminal or a notebook]"""
    quiet: bool | None
    """Show no bar, and issue no warning"""


class ReadOptions(DisplayOptions, total=False):
    """The keywords of `read`."""

    problem: Literal[
        "max-cut", "max-bisection", "max-sat", "independent-set", "vertex-cover", "portfolio", "tsp", "knapsack",
        "polynomial", "binary-program", "qubo"
    ] | None
    """The kind of problem [default: max-cut for a graph, else the file's own]"""
    format: Literal[
        "node-link", "json", "graphml", "gml", "mtx", "dimacs", "pace", "cnf", "qbsolv", "qs", "coo", "lp", "tsplib",
        "wcnf", "prices", "orlib-qubo", "orlib-portfolio", "tsp-matrix", "biqmac", "rudy", "knapsack", "metis",
        "edgelist", "multiline-adjlist", "adjlist", "matrix", "npy", "graph6", "lists", "terms", "pauli", "bqm-json",
        "mps", "opb", "coordinates", "mknap"
    ] | None
    """The file's format [default: recognised from the content]"""
    encoding: str | None
    """The file's text encoding, such as windows-1251 or gbk [default: recognised]"""
    weight: str | Callable[[Any], float] | None
    """The attribute or column that holds the edges' weights [default: weight]"""
    vartype: Literal["binary", "spin"] | None
    """What a polynomial's variables are, where the file does not say [default: binary]"""
    sense: Literal["min", "max"] | None
    """Minimise or maximise a polynomial or a binary program [default: as its format says]"""
    instance: int | None
    """Which of the file's instances to read, counted from 1 [default: 1]"""
    budget: int | None
    """A portfolio's long positions less its short ones"""
    risk: float | None
    """A portfolio's weight on variance, from 0 (return alone) to 1 (variance alone) [default: 0.5]"""
    ones: int | tuple[int, int] | range | str | None
    """Allow only solutions with K ones, or with A to B ones, both included"""
    penalty: float | None
    """The weight of a broken constraint [default: one that is provably large enough]"""


class CompileOptions(ReadOptions, total=False):
    """The keywords of `compile`."""

    component: int | None
    """Search component J of a portfolio, or of a range of ones"""
    start: str | Solution | Iterable[Any] | None
    """Start from this solution: bits with bit 0 first, names (Oslo,Riga), values (a=3,b=2), a tour or @FILE"""
    seeder: Literal["sdp", "greedy", "local-search", "random"] | None
    """How to find the seed [default: by problem]"""
    roundings: int | None
    """Let the seeder draw R solutions, and choose the seed among them [default: 1]"""
    rng_seed: int | None
    """The seed of the random numbers [default: 1]"""
    algorithm: Literal[
        "cbqoa", "qaoa", "ws-qaoa", "alternating", "qwoa", "gm-qaoa", "gm-th-qaoa"
    ] | None
    """The quantum algorithm [default: cbqoa]"""
    layers: int | None
    """The number of layers [default: 3, or by budget and noise]"""
    trotter_steps: int | None
    """The Trotter steps of cbqoa's walk or alternating's mixer [default: 1, or by budget and noise]"""
    moves: Literal["all", "ring"] | None
    """Which pairs of bits cbqoa and alternating may swap [default: all]"""
    qwoa_graph: Literal["cycle", "complete"] | None
    """The graph that qwoa walks on [default: cycle]"""
    prune: float | None
    """Drop cbqoa's moves below X times the largest weight; 0 keeps every move, bit and cost term"""
    epsilon: float | None
    """Fix the chance that ws-qaoa starts with a bit flipped"""
    t: float | None
    """Fix the walk's time"""
    theta: float | None
    """Fix the walk's bias towards good moves, in units of 1/cost"""
    beta: Sequence[float] | None
    """Fix the mixer's angles, one for each layer"""
    gamma: Sequence[float] | None
    """Fix the cost's angles, one for each layer, in units of 1/cost"""
    objective: Literal["cvar", "mean", "improve"] | None
    """What to tune for [default: cvar, or improve under a penalty]"""
    alpha: float | None
    """The share of the best shots that CVaR averages [default: 0.5]"""
    optimizer: Literal["adam", "lbfgs"] | None
    """The local minimiser [default: lbfgs]"""
    bins: int | None
    """The cost bins that tuning works on [default: 1000]"""
    paper: bool | None
    """The paper's protocol: 3 Trotter steps, 3 layers, no pruning, two stages of Adam"""
    target: Any | None
    """The machine: generic, logical, ionq, ibm_kingston, ibm_miami or a device file [default: generic]"""
    noise_scale: float | None
    """Multiply every error rate of a calibrated target [default: 1]"""
    fractional: bool | None
    """Use an IBM device's fractional gates, rx and rzz"""
    optimize: Literal["gates", "depth", "faults"] | None
    """What the circuit should have least of [default: faults]"""
    qubits: int | None
    """Put at most K bits of the problem into a circuit; the others keep the seed's values"""
    ancillas: int | None
    """Use at most A qubits beyond those bits"""
    max_two_qubit_gates: int | None
    """Use at most G two-qubit gates, after routing"""
    parametric: bool | None
    """Write beta and gamma as inputs of the circuit"""
    threads: int | None
    """The number of threads [default: all cores]"""
    max_memory: int | str | None
    """The most memory for a simulation, such as 512M or 4G [default: by machine]"""
    qasm_version: Literal[3, 2] | None
    """The version of OpenQASM [default: 3]"""
    qasm_dialect: Literal["standard", "braket"] | None
    """Whose reader the OpenQASM is for [default: standard]"""


class SolveOptions(ReadOptions, total=False):
    """The keywords of `solve`."""

    rounds: int | None
    """At most R jobs [default: 16, or by budget]"""
    circuits: int | None
    """At most C circuits in a job [default: by problem and budget]"""
    shots: int | None
    """The shots of each circuit [default: by target]"""
    qpu_seconds: float | None
    """A cap on the billed seconds of the whole run"""
    max_cost: float | None
    """A cap on the dollars of the whole run"""
    layers: int | None
    """The layers of each window [default: 1 on a calibrated target, else 2]"""
    buffer: int | None
    """Keep B idle qubits between any two windows [default: 0]"""
    polish: Literal["none", "local-search"] | None
    """What a laptop does after each round [default: local-search]"""
    controls: Literal["all", "none"] | None
    """Whether the classical controls run after the loop [default: all]"""
    journal: str | PathLike[str] | None
    """Keep each round in this folder; the same command resumes"""
    component: int | None
    """Search component J of a portfolio, or of a range of ones"""
    start: str | Solution | Iterable[Any] | None
    """Start from this solution: bits with bit 0 first, names (Oslo,Riga), values (a=3,b=2), a tour or @FILE"""
    seeder: Literal["sdp", "greedy", "local-search", "random"] | None
    """How to find the seed [default: by problem]"""
    roundings: int | None
    """Let the seeder draw R solutions, and choose the seed among them [default: 1]"""
    rng_seed: int | None
    """The seed of the random numbers [default: 1]"""
    target: Any | None
    """The machine: generic, logical, ionq, ibm_kingston, ibm_miami or a device file [default: generic]"""
    noise_scale: float | None
    """Multiply every error rate of a calibrated target [default: 1]"""
    fractional: bool | None
    """Use an IBM device's fractional gates, rx and rzz"""
    optimize: Literal["gates", "depth", "faults"] | None
    """What the circuit should have least of [default: faults]"""
    qubits: int | None
    """Put at most K bits of the problem into a circuit; the others keep the seed's values"""
    ancillas: int | None
    """Use at most A qubits beyond those bits"""
    max_two_qubit_gates: int | None
    """Use at most G two-qubit gates, after routing"""
    parametric: bool | None
    """Write beta and gamma as inputs of the circuit"""
    threads: int | None
    """The number of threads [default: all cores]"""
    max_memory: int | str | None
    """The most memory for a simulation, such as 512M or 4G [default: by machine]"""


class CompareOptions(ReadOptions, total=False):
    """The keywords of `compare`."""

    component: int | None
    """Search component J of a portfolio, or of a range of ones"""
    start: str | Solution | Iterable[Any] | None
    """Start from this solution: bits with bit 0 first, names (Oslo,Riga), values (a=3,b=2), a tour or @FILE"""
    seeder: Literal["sdp", "greedy", "local-search", "random"] | None
    """How to find the seed [default: by problem]"""
    roundings: int | None
    """Let the seeder draw R solutions, and choose the seed among them [default: 1]"""
    rng_seed: int | None
    """The seed of the random numbers [default: 1]"""
    algorithm: Sequence[Literal[
        "cbqoa", "qaoa", "ws-qaoa", "alternating", "qwoa", "gm-qaoa", "gm-th-qaoa"
    ]] | None
    """The quantum algorithms to compare [default: all]"""
    layers: int | None
    """The number of layers [default: 3, or by budget and noise]"""
    trotter_steps: int | None
    """The Trotter steps of cbqoa's walk or alternating's mixer [default: 1, or by budget and noise]"""
    moves: Literal["all", "ring"] | None
    """Which pairs of bits cbqoa and alternating may swap [default: all]"""
    qwoa_graph: Literal["cycle", "complete"] | None
    """The graph that qwoa walks on [default: cycle]"""
    prune: float | None
    """Drop cbqoa's moves below X times the largest weight; 0 keeps every move, bit and cost term"""
    objective: Literal["cvar", "mean", "improve"] | None
    """What to tune for [default: cvar, or improve under a penalty]"""
    alpha: float | None
    """The share of the best shots that CVaR averages [default: 0.5]"""
    optimizer: Literal["adam", "lbfgs"] | None
    """The local minimiser [default: lbfgs]"""
    bins: int | None
    """The cost bins that tuning works on [default: 1000]"""
    paper: bool | None
    """The paper's protocol: 3 Trotter steps, 3 layers, no pruning, two stages of Adam"""
    target: Any | None
    """The machine: generic, logical, ionq, ibm_kingston, ibm_miami or a device file [default: generic]"""
    noise_scale: float | None
    """Multiply every error rate of a calibrated target [default: 1]"""
    fractional: bool | None
    """Use an IBM device's fractional gates, rx and rzz"""
    optimize: Literal["gates", "depth", "faults"] | None
    """What the circuit should have least of [default: faults]"""
    qubits: int | None
    """Put at most K bits of the problem into a circuit; the others keep the seed's values"""
    ancillas: int | None
    """Use at most A qubits beyond those bits"""
    max_two_qubit_gates: int | None
    """Use at most G two-qubit gates, after routing"""
    parametric: bool | None
    """Write beta and gamma as inputs of the circuit"""
    threshold: float | None
    """The ratio from which a solution counts as good [default: 0.9]"""
    sweep_layers: Sequence[int] | None
    """Repeat the comparison with each of these numbers of layers"""
    sweep_gates: Sequence[int] | None
    """Repeat it with each of these caps on the two-qubit gates"""
    sweep_noise: Sequence[float] | None
    """Repeat it with each of these multiples of the calibrated noise"""
    threads: int | None
    """The number of threads [default: all cores]"""
    max_memory: int | str | None
    """The most memory for a simulation, such as 512M or 4G [default: by machine]"""


class SampleOptions(DisplayOptions, total=False):
    """The keywords of `sample`."""

    noisy: bool | None
    """Add faults of gates, of waiting qubits and of readout"""
    shots: int | None
    """The number of measurements [default: 4096]"""
    noise_scale: float | None
    """Multiply every error rate of a noisy run [default: 1]"""
    rng_seed: int | None
    """The seed of the random numbers [default: 1]"""
    threads: int | None
    """The number of threads [default: all cores]"""
    max_memory: int | str | None
    """The most memory for a simulation, such as 512M or 4G [default: by machine]"""


class DecodeOptions(DisplayOptions, total=False):
    """The keywords of `decode`."""

    keys: Literal["qiskit", "ionq", "braket", "leftmost"] | None
    """How to read keys such as `100` [default: qiskit, or ionq if they are decimal]"""
    shots: int | None
    """The shots of the run, where the counts are probabilities [default: 10000]"""
    top: int | None
    """List the best N solutions [default: all]"""


class VerifyOptions(DisplayOptions, total=False):
    """The keywords of `verify`."""

    threads: int | None
    """The number of threads [default: all cores]"""
    max_memory: int | str | None
    """The most memory for a simulation, such as 512M or 4G [default: by machine]"""
