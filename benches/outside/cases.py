"""Random problems from fixed seeds, with every parameter given so that nothing is tuned or pruned."""

import itertools
import random
from dataclasses import dataclass

from .product import Json

BETA = (1.9, -2.3, 1.1)
GAMMA = (0.37, 0.61, 0.23)


@dataclass(frozen=True)
class Case:
    name: str
    problem: Json
    start: str
    layers: int
    trotter_steps: int = 1
    # The size of a typical cost difference. Theta and gamma are in its inverse units.
    scale: float = 1.0

    def options(self) -> list[str]:
        beta = ",".join(map(str, BETA[: self.layers]))
        gamma = ",".join(str(value / self.scale) for value in GAMMA[: self.layers])
        return [
            *("--start", self.start, "--prune", "0", "--t", "0.45", "--theta", str(0.8 / self.scale)),
            *("--layers", str(self.layers), "--trotter-steps", str(self.trotter_steps)),
            *(f"--beta={beta}", f"--gamma={gamma}"),
        ]


def bits_with_ones(rng: random.Random, length: int, ones: int) -> str:
    return "".join(rng.sample("1" * ones + "0" * (length - ones), length))


def some_pairs(rng: random.Random, size: int, share: float) -> list[tuple[int, int]]:
    pairs = list(itertools.combinations(range(size), 2))
    return sorted(rng.sample(pairs, round(share * len(pairs))))


def regular_pairs(rng: random.Random, size: int, degree: int) -> list[tuple[int, int]]:
    """A uniform regular graph: match the edge ends at random until there is no loop or double edge."""
    while True:
        ends = rng.sample(list(range(size)) * degree, size * degree)
        pairs = {(min(a, b), max(a, b)) for a, b in zip(ends[::2], ends[1::2], strict=True) if a != b}
        if 2 * len(pairs) == len(ends):
            return sorted(pairs)


def graph(rng: random.Random, kind: str, size: int, pairs: list[tuple[int, int]]) -> Json:
    edges = [[a, b, rng.choice((-1, 1)) * round(rng.uniform(0.05, 1), 3)] for a, b in pairs]
    return {"kind": kind, "vertices": size, "edges": edges}


def bisection(size: int, layers: int, trotter_steps: int) -> Case:
    rng = random.Random(100 + size)
    problem = graph(rng, "max-bisection", size, some_pairs(rng, size, 0.55))
    return Case(f"bisection-{size}", problem, bits_with_ones(rng, size, size // 2), layers, trotter_steps)


def cut(size: int, layers: int, degree: int | None) -> Case:
    """On a regular graph of this degree, or else on the complete graph."""
    rng = random.Random(200 + size)
    pairs = regular_pairs(rng, size, degree) if degree else some_pairs(rng, size, 1)
    name = f"cut-{'regular' if degree else 'complete'}-{size}"
    return Case(name, graph(rng, "max-cut", size, pairs), bits_with_ones(rng, size, size // 2), layers)


def sat(size: int, clauses: int, layers: int) -> Case:
    rng = random.Random(300 + size)

    def clause() -> Json:
        literals = [rng.choice((-1, 1)) * variable for variable in rng.sample(range(1, size + 1), 3)]
        return {"literals": literals, "weight": rng.randint(1, 1000)}

    problem = {"kind": "max-sat", "variables": size, "clauses": [clause() for _ in range(clauses)]}
    return Case(f"sat-{size}", problem, bits_with_ones(rng, size, size // 2), layers, scale=1000)


def independent_set(size: int, layers: int, trotter_steps: int) -> Case:
    rng = random.Random(400 + size)
    pairs = some_pairs(rng, size, 4 / size)
    chosen: set[int] = set()
    for vertex in rng.sample(range(size), size):
        if not any((min(vertex, other), max(vertex, other)) in pairs for other in chosen):
            chosen.add(vertex)
    problem = {"kind": "independent-set", "vertices": size, "edges": [[a, b, 1] for a, b in pairs]}
    start = "".join("1" if vertex in chosen else "0" for vertex in range(size))
    return Case(f"independent-{size}", problem, start, layers, trotter_steps)


def portfolio(size: int, layers: int) -> Case:
    rng = random.Random(500 + size)
    loadings = [[rng.gauss(0, 0.5) for _ in range(size)] for _ in range(size)]
    covariance = [[sum(x * y for x, y in zip(a, b, strict=True)) for b in loadings] for a in loadings]
    mean = [rng.uniform(0, 1) for _ in range(size)]
    problem = {"kind": "portfolio", "assets": size, "mean": mean, "covariance": covariance}
    longs = size // 2 + 1
    sides = bits_with_ones(rng, size, longs), bits_with_ones(rng, size, longs - 2)
    start = "".join(long + short for long, short in zip(*sides, strict=True))
    return Case(f"portfolio-{size}", problem | {"budget": 2, "risk": 0.5}, start, layers)


def tour(size: int, layers: int) -> Case:
    rng = random.Random(600 + size)
    coordinates = [[rng.randrange(100), rng.randrange(100)] for _ in range(size)]
    width = (size - 2).bit_length()
    start = "".join(f"{city:0{width}b}"[::-1] for city in rng.sample(range(size - 1), size - 1))
    problem = {"kind": "tsp", "cities": size, "coordinates": coordinates, "metric": "euc2d"}
    return Case(f"tsp-{size}", problem, start, layers, scale=40)


def benchmark_cases() -> list[Case]:
    return [
        bisection(6, layers=1, trotter_steps=1),
        bisection(12, layers=3, trotter_steps=3),
        bisection(20, layers=1, trotter_steps=2),
        sat(16, clauses=200, layers=3),
        cut(40, layers=2, degree=3),
        cut(20, layers=2, degree=None),
        independent_set(16, layers=2, trotter_steps=2),
        portfolio(7, layers=2),
        tour(6, layers=1),
    ]


def small_cases() -> list[Case]:
    """One for each kind of move and of cost term."""
    return [
        bisection(4, layers=2, trotter_steps=1),
        sat(4, clauses=6, layers=2),
        independent_set(6, layers=1, trotter_steps=1),
        tour(4, layers=1),
    ]
