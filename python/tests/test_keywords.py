"""The keywords against the command's flags."""

import json
import os
import re
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest
from conftest import ROOT

import cbqoa
from cbqoa import _keywords, _native
from cbqoa._fields import KeywordFields

# Each call, with its subcommand, and whether it reads a problem.
CALLS = {
    "read": (["inspect"], False),
    "compile": ([], True),
    "solve": (["solve"], True),
    "compare": (["compare"], True),
    "sample": (["simulate"], False),
    "decode": (["decode"], False),
    "verify": (["verify"], False),
}
SERVICE_HEADINGS = ("Service:", "IBM:", "IonQ:")
PLAIN_TYPES = {"switch": "bool", "count": "int", "integer": "int", "number": "float", "text": "str"}
# The keywords that take more than their flags can.
RICH_TYPES = {
    "component": "int",
    "journal": "str | PathLike[str]",
    "max_memory": "int | str",
    "ones": "int | tuple[int, int] | range | str",
    "start": "str | Solution | Iterable[Any]",
    "target": "Any",
    "weight": "str | Callable[[Any], float]",
}
# Other names for choices, which `--help` leaves out.
ALIASES = {"problem": ["qubo"], "keys": ["leftmost"]}
HEAD = '''"""The keywords of each call, for type checkers. python/tests/test_keywords.py writes this file."""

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
'''


def declaration(keyword: KeywordFields) -> str:
    name, choices = keyword["name"], keyword["choices"]
    kind = RICH_TYPES.get(name, PLAIN_TYPES[keyword["kind"]])
    if choices and keyword["kind"] != "switch":
        words = [word if word.isdigit() else json.dumps(word) for word in choices + ALIASES.get(name, [])]
        kind = f"Literal[{', '.join(words)}]"
        if len(kind) > 80:
            lines = textwrap.wrap(", ".join(words), 110, break_on_hyphens=False)
            kind = "Literal[\n" + "".join(f"        {line}\n" for line in lines) + "    ]"
    if keyword["is_list"]:
        kind = f"Sequence[{kind}]"
    default = "" if keyword["default"] is None else f" [default: {keyword['default']}]"
    about = "\n    ".join(textwrap.wrap(keyword["help"] + default, 108))
    return f'    {name}: {kind} | None\n    """{about}"""\n'


def test_the_typed_keywords_are_current() -> None:
    text = HEAD
    for call, (_, reads) in CALLS.items():
        base = "ReadOptions" if reads else "DisplayOptions"
        text += f'\n\nclass {call.title()}Options({base}, total=False):\n    """The keywords of `{call}`."""\n\n'
        text += "".join(map(declaration, _native.keywords(call)))
    path = ROOT / "python/cbqoa/_options.py"
    if os.environ.get("INSTA_UPDATE") == "always":
        path.write_text(text)
    assert path.read_text() == text, "run INSTA_UPDATE=always pytest -k typed_keywords"


@pytest.mark.parametrize("call", CALLS)
def test_every_flag_has_its_keyword(call: str, command: Callable[..., str]) -> None:
    subcommand, reads = CALLS[call]
    # The flags under these headings steer the command's own clients. In Python, a sampler has those settings.
    sections = [text for text in command(*subcommand, "--help").split("\n\n") if not text.startswith(SERVICE_HEADINGS)]
    listed = re.findall(r"^ +(?:-\w, )?--([\w-]+)", "\n".join(sections), re.MULTILINE)
    flags = {flag.replace("-", "_") for flag in listed} - {"help", "version"}
    keywords = _keywords.names(call) | (_keywords.names("read") if reads else set())
    assert keywords <= flags
    assert flags - keywords <= {*_keywords.REPLACED_FLAGS, *_keywords.DISPLAY_KEYWORDS, "sampler"}


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"layers": np.int64(1), "rng_seed": 7, "fractional": False, "t": None}, "--layers 1 --rng-seed 7"),
        (
            {"ones": range(1, 3), "component": 2, "beta": np.array([0.1 + 0.2, -1e-7]), "gamma": (1, 2.5)},
            "--ones 1..2 --component 2 --beta=0.30000000000000004,-1e-7 --gamma=1,2.5",
        ),
        ({"layers": 1, "parametric": True, "target": "ionq"}, "--layers 1 --parametric --target ionq"),
        ({"layers": 1, "qasm_version": 2, "max_memory": "1G"}, "--layers 1 --qasm-version 2"),
    ],
)
def test_a_graph_gives_the_bytes_of_its_file(
    options: dict[str, Any], flags: str, command: Callable[..., str], tmp_path: Path
) -> None:
    path = tmp_path / "graph.txt"
    path.write_text("4 4\n3 4 2\n1 2 1.5\n2 3 -0.5\n1 3 0.1\n")
    graph = nx.parse_edgelist(path.read_text().splitlines()[1:], nodetype=int, data=[("weight", float)])
    expected = command(path, "--qasm", "-", *flags.split())
    assert cbqoa.compile(graph, **options).qasm == expected
    assert cbqoa.compile(path, **options).qasm == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_two_qubit_gates": -1}, "`max_two_qubit_gates`.*not negative"),
        ({"layers": 2.5}, "`layers`.*whole number"),
        ({"layers": True}, "`layers`"),
        ({"layers": 10**30}, "`layers`"),
        ({"alpha": 2}, "`alpha`"),
        ({"theta": float("nan")}, "`theta`"),
        ({"beta": [1, "x"]}, "`beta`.*a number"),
        ({"beta": []}, "`beta`"),
        ({"paper": "yes"}, "`paper`.*True or False"),
        ({"problem": "maxcut!"}, "`problem`.*max-cut, "),
        ({"ones": range(0, 4, 2)}, "`ones`"),
        ({"threads": 0}, "`threads`"),
        ({"budget": 1}, "`budget`"),
        ({"format": "gml"}, "`format`"),
        ({"target": "ibm_kingstone"}, "`target`.*ibm_kingston"),
        ({"target": "ibm_fez"}, r'`target`.*backend\("ibm_fez"\)`, and give that as `target`'),
        ({"target": 5}, "`target`"),
        ({"progress": "yes"}, "`progress`"),
        ({"max_two_qubit_gate": 5}, "did you mean `max_two_qubit_gates`"),
        ({"html": "out.html"}, r"\.html\(\)"),
    ],
)
def test_an_error_names_the_keyword(graph: nx.Graph, options: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message) as refusal:
        cbqoa.compile(graph, **options)
    assert isinstance(refusal.value, cbqoa.InputError) and "--" not in str(refusal.value)


def test_an_unknown_keyword_is_a_type_error_too(graph: nx.Graph) -> None:
    with pytest.raises(TypeError, match="solve.*did you mean `rounds`"):
        cbqoa.solve(graph, round=1)
