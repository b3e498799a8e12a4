"""The `ansatz` object of a report, evaluated straight from its definition."""

import itertools
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from .product import Json


def mask(bits: list[int]) -> int:
    return sum(1 << bit for bit in bits)


def z_terms(ansatz: Json) -> dict[tuple[int, ...], float]:
    """The cost as a sum of Z strings, without its constant: x = (1 - Z) / 2."""
    terms: dict[tuple[int, ...], float] = defaultdict(float)
    for term in ansatz["cost"]:
        bits = sorted(term["bits"])
        for size in range(1, len(bits) + 1):
            for subset in itertools.combinations(bits, size):
                terms[subset] += term["coefficient"] * (-1) ** size / 2 ** len(bits)
    floor = 1e-12 * max(map(abs, terms.values()), default=0.0)
    return {bits: value for bits, value in terms.items() if abs(value) > floor}


def moved(move: Json, states: NDArray[np.int64]) -> NDArray[np.int64]:
    """The image of each state under a move."""
    if move["move"] == "flip":
        controls = mask(move["controls"])
        enabled = states & controls == (controls if move["when"] else 0)
        return np.where(enabled, states ^ (1 << move["bit"]), states)
    images = states.copy()
    for a, b in zip(move["a"], move["b"], strict=True):
        images ^= ((states >> a ^ states >> b) & 1) * mask([a, b])
    return images


def cost_table(ansatz: Json) -> NDArray[np.float64]:
    """The cost of every string, indexed as in `probabilities`."""
    states = np.arange(1 << len(ansatz["start"]))
    table = np.zeros(len(states))
    for term in ansatz["cost"]:
        ones = mask(term["bits"])
        table += term["coefficient"] * (states & ones == ones)
    return table


def probabilities(ansatz: Json) -> NDArray[np.float64]:
    """Indexed by the integer whose bit i is circuit bit i."""
    states = np.arange(1 << len(ansatz["start"]), dtype=np.int64)
    walk = (states == int(ansatz["start"][::-1], 2)).astype(complex)
    for move in ansatz["walk"]:
        images, angle = moved(move, states), move["angle"]
        walk = np.where(images == states, walk, np.cos(angle) * walk + 1j * np.sin(angle) * walk[images])
    cost, state = cost_table(ansatz), walk.copy()
    for beta, gamma in zip(ansatz["beta"], ansatz["gamma"], strict=True):
        state *= np.exp(-1j * gamma * cost)
        state += (np.exp(-1j * beta) - 1) * np.vdot(walk, state) * walk
    return np.asarray(np.abs(state) ** 2, dtype=np.float64)
