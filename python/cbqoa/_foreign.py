"""Recognises the objects of other packages without importing those."""

from __future__ import annotations

import sys


def is_instance(value: object, module: str, *classes: str) -> bool:
    """Whether `value` has one of these classes of `module`. It cannot, unless the caller has imported that."""
    loaded = sys.modules.get(module)
    return any(isinstance(value, getattr(loaded, name, ())) for name in classes)


def type_name(value: object) -> str:
    """What a message calls the type of `value`."""
    kind = type(value)
    package = kind.__module__.partition(".")[0]
    return kind.__qualname__ if package in ("builtins", "__main__") else f"{package}.{kind.__qualname__}"
