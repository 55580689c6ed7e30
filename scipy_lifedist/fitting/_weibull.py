"""The Weibull's maximum likelihood on failures and survivors, where the scale has a closed form."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from .._typing import Array, Values
from ..data import LifeData
from ..distributions import weibull
from ._model import Estimate, Model


class WeibullFit(NamedTuple):
    """The estimates, NaN where there is no maximum, and what their covariance needs."""

    shape: Values
    log_scale: Values
    mean_log_failure: Values
    failures: Values
    variance: Values  # of the log ages, weighted by cumulative hazard


def solve_weibull(
    log_age: Array, failed: Array, count: Array | None = None, tolerance: float = 1e-6
) -> WeibullFit:
    """Fit each sample along the last axis, by Halley's method on the profile likelihood.

    The error left is about the cube of `tolerance`.
    """
    weight = failed.astype(float) if count is None else failed * count
    failures = weight.sum(axis=-1)
    centre = np.einsum("...i,...i->...", weight, log_age) / failures
    y = log_age - centre[..., None]
    top = (y if count is None else np.where(count > 0, y, -np.inf)).max(axis=-1)
    # The root b = 1 / shape of b = mean(y), weighted by exp(y / b), lies below the largest y.
    b = np.where(top > 1e-14 * (1 + np.abs(centre)), top, np.nan)[()]
    if y.ndim == 1 and len(y) > 50_000:
        some = np.s_[:: len(y) // 5000]
        rough = solve_weibull(y[some], failed[some], None if count is None else count[some], 0.01)
        b = np.minimum(b, 1 / rough.shape) if rough.shape > 0 else b
    else:
        b = b * 0.6
    for _ in range(60):
        total, mean, variance, third = _weighted_moments(y, top, count, b)
        excess, slope = b - mean, 1 + variance / b**2
        bend = -(2 * variance + third / b) / b**3
        step = excess / (slope * np.maximum(1 - excess * bend / (2 * slope**2), 0.5))
        previous, b = b, np.maximum(b - step, b / 4)
        if not (np.abs(step) > tolerance * b).any():
            break
    else:
        b = np.where(np.abs(step) > tolerance * b, np.nan, b)
    # The sums follow the last, small step through their own derivatives.
    change = 1 / b - 1 / previous
    log_total = np.log(total / failures) + top / previous + change * (mean + change * variance / 2)
    return WeibullFit(1 / b, centre + b * log_total, centre, failures, variance + change * third)


def is_plain_weibull(model: Model) -> bool:
    """Tell whether the model is the Weibull with just its shape and scale free."""
    source = getattr(model.family, "_source", model.family)
    return type(source) in (type(weibull), type(stats.weibull_min)) and list(model.fixed) == ["loc"]


def fit_weibull(model: Model, data: LifeData) -> Estimate | None:
    """Return the estimate, or None if the general search must find it or say why there is none."""
    if not is_plain_weibull(model) or data.is_truncated or data.n_interval_censored:
        return None
    loc = model.fixed["loc"]
    age, failed, count = data.lower - loc if loc else data.lower, data.event, data._count
    if age.min() <= 0:
        if (age[failed] <= 0).any():
            return None
        rows = age > 0
        age, failed, count = age[rows], failed[rows], data.count[rows]
    c, log_scale, centre, failures, variance = solve_weibull(np.log(age), failed, count)
    if not abs(log_scale) < 700:
        return None
    scale = np.exp(log_scale)
    loglik = failures * (np.log(c) + c * (centre - log_scale) - centre - 1)
    shape_error = c / np.sqrt(failures * (1 + variance * c**2))
    lever = (centre + 1 / c - log_scale) / c
    factor = [[shape_error, 0], [scale * lever * shape_error, scale / (c * np.sqrt(failures))]]
    return Estimate(np.array([c, loc, scale]), float(loglik), np.array(factor))


def _weighted_moments(y: Array, top: Values, count: Array | None, b: Values) -> tuple[Values, ...]:
    """Return the total of the weights count exp((y - top) / b), and y's moments under them."""
    sums: list[Values] = [0.0] * 4
    for start in range(0, y.shape[-1], 2**15):
        part = y[..., start : start + 2**15]
        terms = (part - top[..., None]) / b[..., None]
        if count is None:
            np.exp(terms, out=terms)
        else:
            terms = np.exp(np.minimum(terms, 0)) * count[..., start : start + 2**15]
        for power in range(4):
            sums[power] += np.add.reduce(terms, axis=-1)
            if power < 3:
                terms *= part
    mean, square, cube = (value / sums[0] for value in sums[1:])
    return sums[0], mean, square - mean**2, cube - mean * (3 * square - 2 * mean**2)
