"""Polynomials as dicts, and the models of dimod and docplex."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from . import _labels, _native
from ._errors import InputError
from ._fields import Terms
from ._source import Source

# A constraint's name, its terms, and their least and greatest sum.
Row: TypeAlias = tuple[str | None, Terms, tuple[float, float]]


def from_terms(polynomial: Mapping[Any, Any]) -> Source:
    """A dict from tuples of labels to coefficients. With `vartype="spin"`, bit 1 is the spin -1."""
    for key in polynomial:
        if not isinstance(key, tuple | frozenset):
            raise InputError(f"the key {key!r:.80} is no tuple of variables; a linear term is ({key!r:.80},)")
    labels = _labels.in_order(label for key in polynomial for label in _factors(key))
    terms = _terms(polynomial.items(), _labels.indices(labels))
    return Source(_native.Source.terms(_labels.names(labels), terms, None, False), labels)


def _factors(key: tuple[Hashable, ...] | frozenset[Hashable]) -> Sequence[Hashable]:
    # The order of a set of strings changes from one run of Python to the next.
    return key if isinstance(key, tuple) else sorted(key, key=repr)


def _terms(products: Iterable[tuple[Collection[Hashable], Any]], index: Mapping[Hashable, int]) -> Terms:
    terms = []
    for product, coefficient in products:
        try:
            # NumPy would turn a complex number into its real part.
            number = complex(coefficient)
        except (TypeError, ValueError, OverflowError):
            number = 1j
        if number.imag:
            raise InputError(f"the coefficient of {product!r:.80} is {coefficient!r:.80}, which is no real number")
        terms.append(([index[label] for label in product], number.real))
    return terms


def _dimod_terms(model: Any, index: Mapping[Hashable, int]) -> Terms:
    linear = (((label,), bias) for label, bias in model.iter_linear())
    quadratic = (((u, v), bias) for u, v, bias in model.iter_quadratic())
    return _terms(itertools.chain([((), model.offset)], linear, quadratic), index)


def from_binary_quadratic_model(model: Any) -> Source:
    """Bit 1 is the spin +1, as in dimod's own conversions."""
    labels = _labels.in_order(model.variables)
    terms = _dimod_terms(model, _labels.indices(labels))
    return Source(_native.Source.terms(_labels.names(labels), terms, model.vartype.name.lower(), True), labels)


def from_binary_polynomial(polynomial: Any) -> Source:
    """As for a binary quadratic model, but of any degree."""
    labels = _labels.in_order(label for key in polynomial for label in _factors(key))
    terms = _terms(polynomial.items(), _labels.indices(labels))
    return Source(_native.Source.terms(_labels.names(labels), terms, polynomial.vartype.name.lower(), True), labels)


def from_quadratic_model(model: Any) -> Source:
    """dimod's QuadraticModel, or its ConstrainedQuadraticModel."""
    labels = _labels.in_order(model.variables)
    index = _labels.indices(labels)
    bounds = []
    for label in labels:
        vartype = model.vartype(label).name
        if vartype == "SPIN":
            raise InputError(f"the variable {label!r} is a spin; give the model's `spin_to_binary()`")
        if vartype == "REAL":
            raise InputError(f"the variable {label!r} is continuous, but a circuit holds only bits and integers")
        bounds.append((float(model.lower_bound(label)), float(model.upper_bound(label))))
    rows: list[Row] = []
    for name, constraint in getattr(model, "constraints", {}).items():
        if constraint.lhs.is_soft():
            raise InputError(f"the constraint {name!r} is soft; add its penalty to the objective, or make it hard")
        rows.append(_row(str(name), _dimod_terms(constraint.lhs, index), constraint.sense.name, constraint.rhs))
    objective = _dimod_terms(getattr(model, "objective", model), index)
    return _model(labels, bounds, False, objective, rows)


def _row(name: str | None, terms: Terms, sense: str, limit: Any) -> Row:
    sense = sense.lower()
    return name, terms, (-math.inf if sense == "le" else float(limit), math.inf if sense == "ge" else float(limit))


def _model(
    labels: Sequence[Hashable], bounds: list[tuple[float, float]], maximise: bool, objective: Terms, rows: list[Row]
) -> Source:
    variables = []
    for index, (name, (least, most)) in enumerate(zip(_labels.names(labels), bounds, strict=True)):
        # The library takes an integer with a single value for a constant, which would be missing from the results.
        if most - least < 2 and math.ceil(least) == math.floor(most) not in (0, 1):
            least, most = math.ceil(least), math.ceil(least) + 1
            rows.append((f"bounds of {name}", [([index], 1.0)], (least, least)))
        variables.append((name, (least, most)))
    return Source(_native.Source.model(variables, maximise, objective, rows), labels)


def from_docplex(model: Any) -> Source:
    """The labels are the variables' names. One without a name has the one that docplex prints, such as `x1`."""
    variables = list(model.iter_variables())
    labels = [variable.name or variable.lp_name for variable in variables]
    if len(set(labels)) < len(labels):
        twice = next(label for label in labels if labels.count(label) > 1)
        raise InputError(f"two variables are named {twice!r}; give each a name of its own")
    for label, variable in zip(labels, variables, strict=True):
        if not (variable.is_binary() or variable.is_integer()):
            kind = variable.vartype.short_name
            raise InputError(f"the variable {label!r} is {kind}, but a circuit holds only bits and integers")
    if model.has_multi_objective() or model.number_of_sos or model.number_of_lazy_constraints:
        raise InputError("the model has several objectives, a special ordered set or a lazy constraint; restate it")

    index = {variable.index: place for place, variable in enumerate(variables)}
    rows: list[Row] = []
    for constraint in model.iter_constraints():
        kind = type(constraint).__name__
        if kind == "RangeConstraint":
            rows.append((constraint.name, _docplex_terms(constraint.expr, index), (constraint.lb, constraint.ub)))
        elif kind in ("LinearConstraint", "QuadraticConstraint"):
            moved = [(bits, -value) for bits, value in _docplex_terms(constraint.right_expr, index)]
            terms = _docplex_terms(constraint.left_expr, index) + moved
            rows.append(_row(constraint.name, terms, constraint.sense.name, 0))
        else:
            raise InputError(f"the model has a {kind}, but only linear, range and quadratic constraints are taken")
    bounds = [(float(variable.lb), float(variable.ub)) for variable in variables]
    objective = _docplex_terms(model.objective_expr, index)
    return _model(labels, bounds, model.is_maximized(), objective, rows)


def _docplex_terms(expression: Any, index: Mapping[int, int]) -> Terms:
    terms: Terms = [([], float(expression.get_constant()))]
    terms += [([index[variable.index]], float(value)) for variable, value in expression.iter_terms()]
    if expression.is_quad_expr():
        terms += [([index[u.index], index[v.index]], float(value)) for u, v, value in expression.iter_quad_triplets()]
    return terms
