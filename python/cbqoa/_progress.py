"""The progress of a call, as a line in a terminal or a notebook."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from ._errors import ArgumentError
from ._foreign import type_name

Observer: TypeAlias = Callable[[str, int, int], object]
"""Takes the stage, its finished steps, and the most steps that it can take."""

# Work that ends within so many seconds shows no bar.
PATIENCE = 0.4
BAR_WIDTH = 30


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _in_terminal() -> bool:
    # Some hosts have no standard error, or put an object there that can only write.
    return bool(getattr(sys.stderr, "isatty", bool)())


class _Bar:
    """One line that is redrawn in place, and erased at the end."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._line = ""
        self._display: Any = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._began
        if elapsed >= PATIENCE:
            filled = "=" * (BAR_WIDTH * min(done, total) // max(total, 1))
            self.draw(f"[{filled:{BAR_WIDTH}}] {elapsed:2.0f}s {stage}")

    def draw(self, line: str) -> None:
        if line == self._line:
            return
        if not _in_notebook():
            print(f"\r{line:{len(self._line)}}\r", end="", file=sys.stderr, flush=True)
        elif self._display is None:
            self._display = sys.modules["IPython"].display.display({"text/plain": line}, raw=True, display_id=True)
        else:
            self._display.update({"text/plain": line}, raw=True)
        self._line = line


@contextmanager
def observer(progress: bool | Observer | None) -> Iterator[Observer | None]:
    """What the keyword `progress` asks for, for the length of one call."""
    if callable(progress):
        yield progress
    elif not isinstance(progress, bool | None):
        raise ArgumentError(f"`progress` takes True, False or a function, not {type_name(progress)}")
    elif progress or (progress is None and (_in_notebook() or _in_terminal())):
        bar = _Bar()
        try:
            yield bar
        finally:
            bar.draw("")
    else:
        yield None
