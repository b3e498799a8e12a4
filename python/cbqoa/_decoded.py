"""Counts as ranked solutions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import _html
from ._errors import FailureError
from ._problem import Solution


@dataclass(frozen=True, repr=False)
class RankedSolution(Solution):
    """A solution, and the shots that gave it."""

    count: int
    """The number of those shots."""
    gain: float
    """How much better than the seed it is. It is negative if it is worse."""

    def _shown(self) -> str:
        return f"{super()._shown()}, count {self.count}"


@dataclass(frozen=True, repr=False, eq=False)
class Decoded:
    """What the shots of a circuit found. `str` says it in a few sentences, and a notebook shows a page."""

    solutions: list[RankedSolution]
    """The feasible solutions, best first."""
    report: dict[str, Any]
    """The figures as `decode --json` prints them: `measured`, `predicted` and more."""
    _text: str
    _page: Callable[[], str]

    @property
    def shots(self) -> int:
        """The number of all shots."""
        return int(self.report["shots"])

    @property
    def feasible_shots(self) -> int:
        """The number of shots that keep every constraint."""
        return int(self.report["feasible_shots"])

    @property
    def best(self) -> RankedSolution:
        """The best solution among the shots.

        Raises:
            FailureError: If no shot is feasible, which `feasible_shots` tells beforehand.
        """
        if not self.solutions:
            raise FailureError(f"none of the {self.shots} shots is feasible; take more, or compile a smaller circuit")
        return self.solutions[0]

    def html(self) -> str:
        """A page with the solutions, and pictures of the shots beside the prediction."""
        return self._page()

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        best = f", best objective {self.best.objective:.12g}" if self.solutions else ""
        return f"<Decoded {self.shots} shots, {self.feasible_shots} feasible{best}>"

    def _repr_html_(self) -> str:
        return _html.framed(self.html())
