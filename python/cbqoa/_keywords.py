"""Keyword arguments, checked by name and written as the values of flags.

Which keywords there are, and what they mean, is the command's own business. See src/cli/keywords.rs.
"""

from __future__ import annotations

import functools
import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from . import _native
from ._errors import ArgumentError, InputError

# Keywords that steer this package, and not the library.
DISPLAY_KEYWORDS = ("progress", "quiet")

# The flags that say where a result goes, or where it is run, and what does their job here.
REPLACED_FLAGS = {
    "qasm": "the result's `.qasm`",
    "ionq_json": "the result's `.ionq_json`",
    "report": "the result's `.report` or `.report_json`",
    "json": "the result's `.report`",
    "html": "the result's `.html()`",
    "csv": "the result's `.csv()`",
    "counts": "the result",
    "draw": "the result's `.to_qiskit().draw()`",
    "verbose": "the result's `.details()`",
    "solution": "the result's `.evaluate()`",
    "backend": "`target` for a machine to compile for, and `sampler` for one to run on",
    "sampler_timeout": "a `sampler` that keeps its own time",
}


@functools.cache
def names(call: str) -> frozenset[str]:
    """The keywords that the library takes for `call`."""
    return frozenset(keyword["name"] for keyword in _native.keywords(call))


def default(call: str, name: str) -> str:
    """The value that a keyword with a fixed default has when it is left out."""
    return next(keyword["default"] or "" for keyword in _native.keywords(call) if keyword["name"] == name)


def check_names(function: str, given: Iterable[str], known: Collection[str]) -> None:
    """Refuses a keyword that is not known, and says what may have been meant."""
    for name in given:
        if name in known:
            continue
        import difflib

        nearest = difflib.get_close_matches(name.lower().replace("-", "_"), sorted(known), n=1)
        if name in REPLACED_FLAGS:
            advice = f"use {REPLACED_FLAGS[name]}"
        elif nearest:
            advice = f"did you mean `{nearest[0]}`?"
        else:
            advice = f"it takes {', '.join(sorted(known))}"
        raise ArgumentError(f"{function}() has no keyword `{name}`; {advice}")


def as_text(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Each keyword with its value as the flag would take it. None leaves a keyword out."""
    return [(name, _text(name, value)) for name, value in options.items() if value is not None]


def _text(name: str, value: Any) -> str:
    # NumPy's arrays and scalars become Python's own. `str` then keeps every bit of a float.
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if name == "ones" and isinstance(value, range):
        if value.step != 1 or not value:
            raise InputError(f"`ones` cannot be {value}: give a range that rises by 1, and is not empty")
        return f"{value[0]}..{value[-1]}"
    if isinstance(value, list | tuple):
        return (".." if name == "ones" else ",").join(_text(name, item) for item in value)
    return str(value)
