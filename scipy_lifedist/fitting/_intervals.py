"""Wald and bootstrap intervals."""

import numpy as np
from scipy import special

from .._typing import Array, Values
from .._warnings import FitWarning, warn
from ..data import LifeData
from ._model import Estimate, Model
from ._space import make_space


def wald_interval(
    model: Model, data: LifeData, found: Estimate, name: str, level: float
) -> tuple[float, float]:
    """Return the interval that is symmetric in a logarithm or logit, if the range has an end."""
    axis = make_space(model, data, cover_data=found.method != "mm").axis(name)
    value = found.values[axis.position]
    reach = normal_range(level) * np.hypot.reduce(np.abs(found.factor[model.free.index(name)]))
    if np.isinf(axis.lower) and np.isinf(axis.upper):
        low, high = value + reach
    else:
        low, high = axis.value(axis.coordinate(value) + reach / axis.derivative(value))
    return float(low), float(high)


def bootstrap_range(
    replicates: Array, value: Values, level: float, *, correct_bias: bool
) -> tuple[Values, Values]:
    """Return percentiles along the first axis, bias-corrected if asked."""
    count = len(replicates)
    if (count + 1) * (1 - level) < 1:
        warn(
            f"{count} resamples are too few for a level of {level:g}, so the limits are too "
            f"narrow: raise n_resamples to {2 / (1 - level):.0f} or more.",
            FitWarning,
        )
    below = ((replicates < value).sum(axis=0) + (replicates <= value).sum(axis=0) + 1) / (
        2 * count + 2
    )
    bias = special.ndtri(below) * correct_bias
    ordered = np.sort(replicates, axis=0)
    limits = []
    for z, rounded in zip(normal_range(level), (np.floor, np.ceil), strict=True):
        # Order statistics, not an interpolation between them, so that inf stays inf.
        rank = rounded(np.round(special.ndtr(2 * bias + z) * (count + 1), 6))
        index = np.clip(rank - 1, 0, count - 1).astype(int)
        limits.append(np.take_along_axis(ordered, np.asarray(index)[None], axis=0)[0])
    return limits[0], limits[1]


def normal_range(level: float) -> Array:
    """Return the central interval of the standard normal."""
    return special.ndtri((1 - level) / 2) * np.array([1, -1])
