"""Wald and bootstrap intervals, for a parameter or along a curve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .. import _checks
from .._typing import Array, Values
from ..data import LifeData
from ..distributions._frozen import FrozenLifetime
from ._model import Estimate, Model
from ._rank_regression import paper_power
from ._space import make_space

CURVES = ("sf", "cdf", "ppf", "hazard", "mrl", "pdf", "cumhazard")
Curve = Callable[[Any, Values], Values]


@dataclass(frozen=True, eq=False, repr=False)
class Band:
    """A fitted curve with pointwise confidence limits.

    Attributes
    ----------
    estimate, low, high : float or ndarray
        The curve and its limits at `at`.
    at : float or ndarray
    confidence_level : float
    method : str
        ``"wald"`` or ``"bootstrap"``.
    """

    estimate: Values
    low: Values
    high: Values
    at: Values
    confidence_level: float
    method: str

    def __repr__(self) -> str:
        lines = [f"{100 * self.confidence_level:g}% {self.method} band"]
        for name in ("at", "estimate", "low", "high"):
            numbers = np.array2string(
                np.asarray(getattr(self, name)), prefix=" " * 12, formatter={"all": "{:.6g}".format}
            )
            lines.append(f"  {name:10}{numbers}")
        return "\n".join(lines)


def as_curve(curve: str | Curve) -> Curve:
    """Return a named curve as a function of a frozen distribution and its argument."""
    if callable(curve):
        return lambda dist, at: np.asarray(curve(dist, at), dtype=float)
    name = _checks.choice(curve, "curve", CURVES)
    return lambda dist, at: getattr(dist, name)(at)


def wald_interval(
    model: Model, data: LifeData, found: Estimate, name: str, level: float
) -> tuple[float, float]:
    """Return the interval that is symmetric in a logarithm or logit, if the range has an end."""
    axis = make_space(model, data, cover_data=found.method != "mm").axis(name)
    value = found.values[axis.position]
    reach = _normal_range(level) * np.hypot.reduce(np.abs(found.factor[model.free.index(name)]))
    if np.isinf(axis.lower) and np.isinf(axis.upper):
        low, high = value + reach
    else:
        low, high = axis.value(axis.coordinate(value) + reach / axis.derivative(value))
    return float(low), float(high)


def wald_band(
    model: Model, data: LifeData, found: Estimate, curve: str | Curve, at: Values, level: float
) -> tuple[Values, Values]:
    """Apply the delta method on a scale that keeps the curve within its range."""
    space = make_space(model, data, cover_data=found.method != "mm")
    centre = space.points(found.values[None])[0]
    slopes = np.array([axis.derivative(found.values[axis.position]) for axis in space.axes])
    directions = (found.factor / slopes[:, None]).T

    def evaluate(function: Curve, steps: Array) -> Array:
        points = centre + np.concatenate([steps, -steps])
        return np.array([function(model.freeze(space.values(point)), at) for point in points])

    name = None if callable(curve) else _checks.choice(curve, "curve", CURVES)
    function = as_curve("cumhazard" if name in ("sf", "cdf") else curve)
    fitted = model.freeze(found.values)
    value = function(fitted, at)
    # Only values at other plausible parameters can tell the range of a user's curve.
    plausible = (
        np.concatenate([[value], evaluate(function, 4 * directions)]) if not name else value[None]
    )
    signed = (plausible < 0).any(axis=0) | (name == "ppf" and fitted.support()[0] < 0)
    fraction = ~signed & (plausible <= 1).all(axis=0) & (name is None)

    def link(y: Values) -> Values:
        return np.where(signed, y, np.log(y) - np.where(fraction, np.log1p(-y), 0))

    sizes = np.minimum(1e-4 / np.abs(directions).max(axis=1), 1e-3)
    ahead, behind = np.split(link(evaluate(function, sizes[:, None] * directions)), 2)
    error = np.sqrt((((ahead - behind).T / (2 * sizes)) ** 2).T.sum(axis=0))
    # A curve that is at the end of its range for certain, such as sf at 0, has no error.
    error = np.where(np.isinf(link(value)), 0, error)
    ends = [link(value) + z * error for z in _normal_range(level)]
    low, high = (np.where(signed, y, np.where(fraction, special.expit(y), np.exp(y))) for y in ends)
    if name in ("sf", "cdf") and paper_power(model.family) is not None:
        on_paper = _limits_on_paper(fitted, at, value * error, level)
        low, high = np.where(np.isfinite(on_paper) & (error > 0), on_paper, [low, high])
    if name == "sf":
        return np.exp(-high), np.exp(-low)
    return (-np.expm1(-low), -np.expm1(-high)) if name == "cdf" else (low[()], high[()])


def _limits_on_paper(fitted: FrozenLifetime, at: Values, error: Values, level: float) -> Array:
    """Return limits of the cumulative hazard that are symmetric on the family's own paper."""
    start, age_error = fitted.support()[0], error / fitted.hazard(at)
    ages = [
        start + (at - start) * np.exp(z * age_error / (at - start))
        if np.isfinite(start)
        else at + z * age_error
        for z in _normal_range(level)
    ]
    return fitted.cumhazard(np.array(ages))


def bootstrap_range(
    replicates: Array, value: Values, level: float, *, correct_bias: bool
) -> tuple[Values, Values]:
    """Return percentiles along the first axis, bias-corrected if asked."""
    count = len(replicates)
    below = ((replicates < value).sum(axis=0) + (replicates <= value).sum(axis=0) + 1) / (
        2 * count + 2
    )
    bias = special.ndtri(below) * correct_bias
    ordered = np.sort(replicates, axis=0)
    limits = []
    for z, rounded in zip(_normal_range(level), (np.floor, np.ceil), strict=True):
        # Order statistics, not an interpolation between them, so that inf stays inf.
        rank = rounded(np.round(special.ndtr(2 * bias + z) * (count + 1), 6))
        index = np.clip(rank - 1, 0, count - 1).astype(int)
        limits.append(np.take_along_axis(ordered, np.asarray(index)[None], axis=0)[0])
    return limits[0], limits[1]


def _normal_range(level: float) -> Array:
    return special.ndtri((1 - level) / 2) * np.array([1, -1])
