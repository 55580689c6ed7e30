"""The Lindley distribution's maximum likelihood on complete data: the root of a quadratic."""

import math

import numpy as np

from ..data import LifeData
from ..distributions import lindley
from ._model import Estimate, Model


def fit_lindley(model: Model, data: LifeData) -> Estimate | None:
    """Return the estimate, or None if the general search must find it or say why there is none."""
    published = type(model.family) is type(lindley) and model.fixed == {"loc": 0, "scale": 1}
    if not (published and data.is_complete and data.lower.min() >= 0):
        return None
    n, count = data.n_units, data.count
    mean = float(count @ data.lower) / n
    if not 1e-150 < mean < 1e150:
        return None
    root = math.sqrt((mean - 1) ** 2 + 8 * mean)
    theta = 4 / (mean - 1 + root) if mean > 1 else (1 - mean + root) / (2 * mean)
    loglik = n * (2 * math.log(theta) - math.log1p(theta) - theta * mean)
    error = theta / math.sqrt(n * (2 - (theta / (1 + theta)) ** 2))
    loglik += float(count @ np.log1p(data.lower))
    return Estimate(np.array([theta, 0, 1]), loglik, np.array([[error]]))
