"""Moments as areas under a distribution's two tails.

A family's moments are integrals over its quantiles. Those of a derived distribution must each be
solved for, through every layer of parts, and they jump where the parts lie far apart.
"""

import numpy as np

from .._numerics.arrays import select
from .._numerics.logspace import EPS
from .._typing import Array, Values
from ..distributions._base import LifetimeDistribution
from ..mrl._landmarks import local_scale
from ..mrl._stretches import log_integral, with_power_tail


def moment_about(family: LifetimeDistribution, marks: Array, centre: float, order: int) -> float:
    """Return E[(X - centre) ** order] for a family without shapes, given its landmarks."""
    with np.errstate(all="ignore"):
        later, earlier = (_one_side(family, marks, centre, order, side) for side in (1, -1))
        return order * (later + (-1) ** order * earlier)


def _one_side(
    family: LifetimeDistribution, marks: Array, centre: float, order: int, side: int
) -> float:
    """Integrate |x - centre| ** (order - 1) times the tail beyond x, in y = side * x."""

    def stated_log_tail(y: Array) -> Array:
        return family.logsf(y) if side > 0 else family.logcdf(-y)

    def log_ratio(u: Array, y: Values, start: Values, unit: Values) -> Array:
        logs = np.minimum(log_tail(y + u, *tail) - start, 0)
        return logs + (order - 1) * np.log((y - first + u) / unit) if order > 1 else logs

    first, end = side * centre, family.b if side > 0 else -family.a
    if first >= end:
        return 0.0
    log_tail, tail = with_power_tail(stated_log_tail, 1, ())
    tail = select(tail, (0, 0))
    y = side * marks
    y = np.unique(np.append(y[(first < y) & (y < end)], first))
    length, start = np.diff(y, append=end), log_tail(y, *tail)
    y, length, start = select((y, length, start), start > -np.inf)
    x = side * y
    scale = local_scale(family, x, family.logcdf(x) - family.logsf(x))
    scale = np.where((family.a < x) & (x < family.b) & (scale > 0), scale, np.inf)
    width = np.minimum(scale, np.where(length < np.inf, length, np.maximum(np.abs(y), 1e-300)))
    rounding = EPS * (np.abs(y) / width * -np.expm1(start) - start)
    unit = y - first + width
    logs = log_integral(log_ratio, width, length, rounding, (y, start, unit))
    return np.sum(np.exp(logs + start + (order - 1) * np.log(unit)))
