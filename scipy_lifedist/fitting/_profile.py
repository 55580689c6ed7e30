"""Profile-likelihood intervals."""

import numpy as np
from scipy import optimize, special

from .._numerics.climb import LIMIT
from .._typing import Array
from ..data import LifeData
from ._estimators import estimate
from ._location import is_threshold_model
from ._model import LOC, Estimate, Model
from ._rows import spacings
from ._search import Problem
from ._space import Axis
from ._starts import starting_values


class _ReachedFirstFailureError(Exception):
    """The free threshold ran into the first failure, where the likelihood can be infinite."""


def profile_interval(
    model: Model, data: LifeData, found: Estimate, name: str, level: float
) -> tuple[float, float]:
    """Return the values of one parameter at which the profile has dropped by the cut-off."""
    problem = Problem(model, spacings(data) if found.method == "mps" else data)
    axis = problem.space.axis(name)
    degrees = 2 if _ends_the_support(model, data, found, axis) else 1
    try:
        return _Profile(problem, found, axis, special.chdtri(degrees, 1 - level)).interval()
    except _ReachedFirstFailureError:
        low, high = profile_interval(model, data, estimate(model, data, "mps"), name, level)
        value = float(found.values[axis.position])
        return min(low, value), max(high, value)


def _ends_the_support(model: Model, data: LifeData, found: Estimate, axis: Axis) -> bool:
    """Tell whether an extreme observation sets the parameter: its deviance is exponential."""
    if axis.name == "loc":
        no_error = np.isnan(found.factor[model.free.index("loc"), 0])
        return bool(found.method == "mps" and no_error and found.values[LOC] != 0)
    if axis.name != "scale" or not axis.edges or data.n_interval_censored:
        return False
    # Several survivors at the largest age keep the end of life well away from the data.
    return axis.closed[1] or data.count[~data.event & (data.lower == data.lower.max())].sum() < 5


class _Profile:
    def __init__(self, problem: Problem, found: Estimate, axis: Axis, cutoff: float) -> None:
        self._problem, self._found, self._axis, self._cutoff = problem, found, axis, cutoff
        model, value = problem.model, found.values[axis.position]
        starts = starting_values(model, problem.space, problem.summary).rows
        self._typical = float(
            np.nan_to_num(np.median(axis.coordinate(starts[:, axis.position]))).clip(-LIMIT, LIMIT)
        )
        u = axis.coordinate(value)
        if axis.name == "scale" and axis.edges:
            self._typical = 0.0
        self._start = float(u if np.isfinite(u) else self._typical + 30 * np.sign(u))
        error = np.hypot.reduce(found.factor[model.free.index(axis.name)]) / axis.derivative(value)
        self._first_step = min(1.1 * np.sqrt(cutoff) * abs(error), 1) if error else np.nan
        self._inside: dict[float, Array] = {self._start: found.values}
        self._watch_threshold = (
            is_threshold_model(model) and found.method == "mle" and axis.name != "loc"
        )

    def interval(self) -> tuple[float, float]:
        return self._limit(-1, self._axis.lower), self._limit(1, self._axis.upper)

    def _limit(self, side: int, end: float) -> float:
        if self._found.values[self._axis.position] == end:
            return float(end)
        inner, step = self._start, self._first_step if self._first_step > 0 else 0.5
        known = {inner: -np.sqrt(self._cutoff)}
        while True:
            outer = inner + side * step
            if side * outer > LIMIT - 20 or self._axis.value(outer) == end:
                return float(end)
            known[outer] = self._excess(outer)
            if known[outer] > 0:
                break
            # Long steps could leap over the only ground that is low enough.
            inner, step = outer, min(2 * step, 6 if abs(outer - self._typical) < 40 else 150)
        root = optimize.brentq(
            lambda u: known[u] if u in known else self._excess(u), inner, outer, xtol=1e-7 * step
        )
        return float(self._axis.value(root))

    def _excess(self, u: float) -> float:
        """Return the root of the deviance, nearly linear in u, less that of the cut-off."""
        nearest = self._inside[min(self._inside, key=lambda known: abs(known - u))]
        values, height = self._problem.profile(self._axis.name, self._axis.value(u), [nearest])
        if self._watch_threshold and values is not None:
            threshold = self._problem.space.axis("loc")
            if threshold.upper - values[LOC] < 1e-7 * threshold.unit:
                raise _ReachedFirstFailureError
        excess = np.sqrt(2 * np.clip(self._found.height - height, 0, 1e3)) - np.sqrt(self._cutoff)
        if values is not None and excess < 1:
            self._inside[u] = values
        return float(excess)
