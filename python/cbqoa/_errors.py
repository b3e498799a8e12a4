"""What a call raises, and what it warns of."""

from __future__ import annotations

import importlib
import sys
import warnings
from collections.abc import Iterable
from types import FrameType, ModuleType


class Error(Exception):
    """The base of every exception of this package."""


class InputError(Error, ValueError):
    """The problem, a keyword's value or the counts are wrong. The message names the keyword at fault."""


class ArgumentError(InputError, TypeError):
    """The call has no such keyword, or cannot take an argument of this type."""


class FailureError(Error, RuntimeError):
    """The request was sound but could not be carried out, as when a circuit is too large to simulate."""


class InternalError(FailureError):
    """The compiler met a fault of its own. Later calls are not affected."""


class MissingPackageError(Error, ImportError):
    """The call needs a package that is not installed. The message names the extra that brings it."""


class Notice(UserWarning):
    """Something that was assumed, skipped or chosen on the way."""


class Advice(Notice):
    """A reason to think again before paying for shots, or before trusting counts."""


def warn(messages: Iterable[str], category: type[Notice] = Notice) -> None:
    """Issues each message as a warning, at the line that called into this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, category, stacklevel=level)


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Imports a module of an optional package."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        # If something else is missing, the package is there but broken, and its own error says more.
        if (error.name or "").partition(".")[0] != module.partition(".")[0]:
            raise
        message = f"{purpose} needs {module}, which is not installed; the extra `cbqoa[{extra}]` brings it"
        raise MissingPackageError(message, name=module) from error
