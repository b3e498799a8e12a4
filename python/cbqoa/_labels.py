"""The caller's labels, and the names by which the library knows them."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Sequence
from typing import Any


def in_order(labels: Iterable[Any]) -> list[Hashable]:
    """The distinct labels in the order that a file would give them: ascending if all are integers."""
    distinct = list(dict.fromkeys(labels))
    kinds = set(map(type, distinct))
    return sorted(distinct) if all(issubclass(kind, numbers.Integral) for kind in kinds) else distinct


def indices(labels: Sequence[Hashable]) -> dict[Hashable, int]:
    """The place of each label."""
    return {label: index for index, label in enumerate(labels)}


def names(labels: Sequence[Hashable]) -> list[str]:
    """A distinct text for each label, for reports and messages. 1 and "1" are different labels."""
    for spell in (str, repr):
        # A lone surrogate, as in a file name that is not UTF-8, has no place in Rust's strings.
        texts = [spell(label).encode(errors="backslashreplace").decode() for label in labels]
        if len(set(texts)) == len(texts):
            return texts
    return [f"{label!a} #{index}" for index, label in enumerate(labels)]


def from_names(texts: Sequence[str]) -> Sequence[Hashable]:
    """The labels of a file: integers if it numbers its variables, and else its names."""
    try:
        numbered = [int(text) for text in texts]
    except ValueError:
        return texts
    return numbered if [str(number) for number in numbered] == list(texts) else texts
