"""The search for the highest point of a criterion, and of the likelihood in particular."""

import copy
from collections.abc import Sequence

import numpy as np
from scipy.stats import FitError

from .._numerics.climb import Objective, Peak, climb, scan
from .._typing import Array
from ..data import LifeData
from ._likelihood import LogLikelihood
from ._model import Model
from ._rows import condense
from ._space import Space, make_space
from ._starts import scattered, starting_values
from ._weibull import fit_weibull

# How many starts are climbed where a criterion may have several maxima.
THOROUGH, QUICK = 100, 8


class Problem:
    """One model's likelihood on one data set, ready to be searched."""

    def __init__(self, model: Model, data: LifeData) -> None:
        self.model = model
        self.space = make_space(model, data)
        bins = 60 if len(model.free) > 2 else 300
        self.data, self.summary = condense(data, bins) if data.n_rows > 2 * bins else (data, data)
        self.loglik = LogLikelihood(model, self.data)
        worthwhile = 1.5 * self.summary.n_rows < self.data.n_rows
        self._rough = LogLikelihood(model, self.summary) if worthwhile else None

    def search(self, guesses: Sequence[Array] = (), breadth: int = THOROUGH) -> tuple[Peak, Array]:
        """Return the highest peak, and the best start."""
        starts = starting_values(self.model, self.space, self.summary)
        rough = self.space.objective(self._rough) if self._rough else None
        objective = self.space.objective(self.loglik)
        return search(objective, self.space, starts, guesses, self.loglik.size, breadth, rough)

    def peak_near(self, values: Array) -> Peak | None:
        """Return the regular maximum that `values` already all but reach, if there is one."""
        start = self.space.points(values[None])
        peak = climb(self.space.objective(self.loglik), start, self.loglik.size)[0]
        return peak if peak.regular and np.abs(peak.point - start).max() < 0.1 else None

    def profile(
        self, name: str, value: float, guesses: Sequence[Array] = ()
    ) -> tuple[Array | None, float]:
        """Return the best parameters with one more held, and their log-likelihood."""
        held = copy.copy(self)
        held.model = self.model.holding(name, value)
        if quick := fit_weibull(held.model, self.data):
            return quick.values, quick.height
        held.space = make_space(held.model, self.data)
        try:
            peak, _ = held.search(guesses, QUICK)
        except FitError:
            return None, -np.inf
        return held.space.values(peak.point), peak.height


def search(
    objective: Objective,
    space: Space,
    starts: Array,
    guesses: Sequence[Array],
    size: float,
    breadth: int = THOROUGH,
    rough: Objective | None = None,
) -> tuple[Peak, Array]:
    """Climb from the best `starts` and from `guesses`, at first on `rough` if there is one."""
    quick = rough or objective
    points = _ranked(quick, space.points(np.vstack([starts, *guesses])))
    if not len(points):
        points = _ranked(quick, scattered(space, space.points(starts)))[:QUICK]
    if not len(points):
        raise FitError(
            "No parameter values were found under which the data is possible: check that it lies "
            "within the family's support, and that the fixed values suit it."
        )
    several = len(space.axes) > 2 or any(a.name == "scale" and a.edges for a in space.axes)
    first = breadth if several else 1
    peaks = climb(quick, points[:first], size)
    if not peaks[0].regular and len(points) > first and not several:
        peaks = sorted(peaks + climb(quick, points[1:QUICK], size), key=lambda peak: -peak.height)
    if rough:
        finalists = _ranked(objective, _distinct(peaks, margin=1 + 0.003 * size))
        peaks = climb(objective, finalists if len(finalists) else points[:first], size)
    peak = peaks[0]
    for _ in range(5):
        higher = None if peak.regular or not peak.settled else scan(objective, peak)
        if higher is None:
            break
        peak = climb(objective, higher[None], size)[0]
    return peak, points[0]


def _ranked(objective: Objective, points: Array) -> Array:
    heights = np.broadcast_to(objective(points), len(points))
    order = np.argsort(-heights)
    return points[order[heights[order] > -np.inf]]


def _distinct(peaks: list[Peak], margin: float) -> Array:
    """Return the points of the few best peaks, taking equal heights for the same peak."""
    kept = peaks[:1]
    for peak in peaks[1:]:
        if peaks[0].height - margin < peak.height < kept[-1].height - 1e-4:
            kept.append(peak)
    return np.array([peak.point for peak in kept[:6]])
