"""Every algorithm on one problem."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _html, _native
from ._call import Call
from ._fields import ComparisonFields
from ._problem import take

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import CompareOptions


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """A table of algorithms. `str` gives it as text, and a notebook shows it with a chart."""

    _fields: ComparisonFields

    @cached_property
    def report(self) -> dict[str, Any]:
        """All figures, as `compare --json` prints them."""
        report: dict[str, Any] = json.loads(self._fields["json"])
        return report

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A dict for each algorithm, the classical ones first. `pandas.DataFrame` takes the list."""
        return list(self.report["rows"])

    def csv(self) -> str:
        """The rows as CSV."""
        return self._fields["csv"]

    def html(self) -> str:
        """The table as a page with a chart."""
        return self._fields["html"]

    def __str__(self) -> str:
        return self._fields["text"].rstrip()

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(row['algorithm'] for row in self.rows)}>"

    def _repr_html_(self) -> str:
        return _html.framed(self.html())


def compare(source: Any, /, **options: Unpack[CompareOptions]) -> Comparison:
    """Tunes every algorithm on one problem, and tabulates them beside the seeder and local search.

    Args:
        source: As for `compile`.
        options: The flags of `cbqoa-compile compare`, with underscores. `algorithm` is a list, such as
            `["cbqoa", "qaoa"]`.

    Raises:
        InputError: If the problem or a keyword is wrong.
    """
    call = Call("compare", options, reads=True)
    backend = call.take_backend()
    problem, notices = take(source, call)
    with call.observer() as observer:
        fields = _native.compare(problem._handle, notices, call.keywords(), backend, observer)
    call.warn(fields["notices"])
    return Comparison(fields)
