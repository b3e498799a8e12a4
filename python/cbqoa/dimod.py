"""`solve` as a sampler of D-Wave's Ocean."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _keywords
from ._errors import InputError, require
from ._solve import solve

if TYPE_CHECKING:
    import dimod
else:
    dimod = require("dimod", "dimod", "cbqoa.dimod")

__all__ = ["CBQOASampler"]


class CBQOASampler(dimod.Sampler):
    """Minimises a binary quadratic model with `cbqoa.solve`.

    Keywords given here are the defaults of each `sample`. They are those of `solve`, its `sampler` included.

        samples = CBQOASampler(rounds=5).sample(model, num_reads=3)
    """

    def __init__(self, **defaults: Any) -> None:
        _keywords.check_names("CBQOASampler", defaults, self.parameters)
        self._defaults = defaults

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of `sample`."""
        own = ("num_reads", "sampler", "ones", *_keywords.DISPLAY_KEYWORDS)
        return {name: [] for name in sorted({*own, *_keywords.names("solve")})}

    @property
    def properties(self) -> dict[str, Any]:
        """Nothing, since the sampler takes any model."""
        return {}

    def sample(self, bqm: dimod.BinaryQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        """One sample for each of `num_reads` runs of `solve`, which count up from `rng_seed`.

        The default is one run. `info["reports"]` holds the report of each. As with every Ocean sampler, an unknown
        keyword is dropped with a warning.
        """
        options = self._defaults | self.remove_unknown_kwargs(**parameters)
        reads = options.pop("num_reads", 1)
        if not hasattr(reads, "__index__") or reads < 1:
            raise InputError(f"`num_reads` cannot be {reads!r}: give a whole number from 1")
        if reads > 1 and options.get("journal") is not None:
            raise InputError("a `journal` holds one run, so it cannot go with `num_reads` above 1")
        if not bqm.num_variables:
            return dimod.SampleSet.from_samples_bqm([], bqm, info={"reports": []})

        runs = [solve(bqm, **options)]
        first = int(_keywords.default("solve", "rng_seed") if options.get("rng_seed") is None else options["rng_seed"])
        for read in range(1, reads):
            options["rng_seed"] = first + read
            runs.append(solve(bqm, **options))
        info = {"reports": [run.report for run in runs]}
        return dimod.SampleSet.from_samples_bqm([run.best.values for run in runs], bqm, info=info)
