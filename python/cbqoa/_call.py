"""What all calls do with their keywords."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from typing import Any

from . import _backend, _errors, _keywords, _progress
from ._errors import ArgumentError, Notice
from ._foreign import is_instance, type_name


class Call:
    """The keywords of one call, sorted by who takes them."""

    def __init__(self, name: str, options: Mapping[str, Any], *, reads: bool = False) -> None:
        own = _keywords.names(name)
        reading = _keywords.names("read") if reads else frozenset()
        _keywords.check_names(name, options, {*own, *reading, *_keywords.DISPLAY_KEYWORDS})
        self.reading = {key: value for key, value in options.items() if key in reading}
        self.own = {key: value for key, value in options.items() if key in own}
        self.unlisted: _backend.Directions = frozenset()
        self._quiet = bool(options.get("quiet"))
        self._progress = options.get("progress")

    def keywords(self) -> list[tuple[str, str]]:
        """The call's own keywords, for the library."""
        return _keywords.as_text(self.own)

    def take_backend(self) -> str | None:
        """If `target` is Qiskit's, takes it out of the keywords, notes its `unlisted` gates, and gives its file."""
        target = self.own.get("target")
        if target is None or isinstance(target, str | os.PathLike):
            return None
        qiskit_target = getattr(target, "target", target)
        if not is_instance(qiskit_target, "qiskit.transpiler", "Target"):
            raise ArgumentError(f"`target` takes a name, a path or a Qiskit backend, not {type_name(target)}")
        del self.own["target"]
        self.unlisted = _backend.unlisted_directions(qiskit_target)
        return None if _backend.takes_generic_circuits(qiskit_target) else _backend.device_json(target)

    def observer(self) -> AbstractContextManager[_progress.Observer | None]:
        """What shows the progress."""
        return _progress.observer(False if self._quiet and self._progress is None else self._progress)

    def warn(self, messages: Iterable[str], category: type[Notice] = Notice) -> None:
        """Issues warnings, unless the caller asked for quiet."""
        if not self._quiet:
            _errors.warn(messages, category)
