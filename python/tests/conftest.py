"""Small problems, and the command to compare with."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import pytest

import cbqoa

ROOT = Path(__file__).parents[2]


@pytest.fixture
def graph() -> nx.Graph:
    """Its one best cut, of weight 13, has "a" and ("d", 4) on one side. No symmetry hides a reversed bit order."""
    weighted = nx.Graph()
    weighted.add_weighted_edges_from([("a", "b", 8), ("b", 3, 1), ("a", 3, 2), (3, ("d", 4), 3)])
    return weighted


@pytest.fixture
def compiled(graph: nx.Graph) -> cbqoa.Compiled:
    return cbqoa.compile(graph, start="0001", layers=1)


@pytest.fixture
def command() -> Callable[..., str]:
    """Runs the command line, and gives what it prints."""

    def run(*arguments: object) -> str:
        words = [sys.executable, "-m", "cbqoa", *map(str, arguments)]
        return subprocess.run(words, capture_output=True, text=True, check=True).stdout

    return run
