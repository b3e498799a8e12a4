"""A problem on its way into the library."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from . import _native


class Source(NamedTuple):
    """An object of the caller's, copied into the library's terms."""

    data: _native.Source
    labels: Sequence[Hashable] | None = None
    """The caller's label of each variable. A file's are known once it is read."""
    notices: Sequence[str] = ()
    """What the copy left out."""
