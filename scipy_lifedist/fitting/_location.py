"""A free threshold: the profile of the likelihood between 0 and the first failure."""

import numpy as np
from scipy import optimize

from .._typing import Array
from ._model import LOC, Model
from ._search import Problem

# The profile's grid, in the logarithm of the gap between loc and the first failure.
_GRID_STEP = 0.45


def is_threshold_model(model: Model) -> bool:
    """Tell whether `loc` is free and is where the support starts."""
    return "loc" not in model.fixed and model.support[0] == 0


def threshold_is_regular(model: Model, values: Array) -> bool:
    """Tell whether F starts more slowly than a square, as Wald's theory needs (Smith 1985)."""
    near, nearer = model.family.logcdf([1e-40, 1e-50], *values[:LOC])
    return not near - nearer <= 2 * np.log(1e10)


def best_threshold(problem: Problem) -> tuple[Array | None, bool]:
    """Return the parameters at the profile's best local maximum, and whether loc is at its lowest.

    They are None if the profile only grows toward the first failure.
    """
    data, axis = problem.data, problem.space.axis("loc")
    first = axis.upper
    widest = np.log(first if axis.closed[0] else 1e4 * axis.unit)
    second = data.upper[data.upper > first].min(initial=first + axis.unit)
    narrowest = np.log(max(1e-5 * min(second - first, np.exp(widest)), 1e-12 * abs(first)))
    seen: dict[float, tuple[Array | None, float]] = {}

    def profile(log_gap: float) -> float:
        if log_gap not in seen:
            loc = 0.0 if axis.closed[0] and log_gap == widest else first - np.exp(log_gap)
            neighbour = seen[min(seen, key=lambda known: abs(known - log_gap))][0] if seen else None
            guesses = [] if neighbour is None else [neighbour]
            seen[log_gap] = problem.profile("loc", loc, guesses)
        return seen[log_gap][1]

    grid = np.insert(np.arange(widest, narrowest - 2 * _GRID_STEP, -_GRID_STEP), 1, widest - 0.01)
    slopes = np.diff([profile(log_gap) for log_gap in grid]) / -np.diff(grid)
    # A shallow maximum may hide between grid points where a rising profile is flattest.
    dips = 1 + np.flatnonzero(
        (slopes[1:-1] > 0) & (slopes[1:-1] < np.minimum(slopes[:-2], slopes[2:]))
    )
    for cell in dips[np.argsort(slopes[dips])][:2]:
        grid = np.append(grid, np.linspace(grid[cell - 1], grid[cell + 2], 19))
    grid = -np.unique(-grid.round(12))
    grid[0] = widest
    heights = np.array([profile(log_gap) for log_gap in grid])
    above_next = heights[:-1] > heights[1:] + 1e-9 + 1e-14 * np.abs(heights[1:])
    tops = np.flatnonzero(above_next & (heights[:-1] >= np.append(-np.inf, heights[:-2])))
    if not tops.size:
        return None, False
    top = tops[np.argmax(heights[tops])]
    # A likelihood that stays bounded at the first failure can be compared with its value there.
    if abs(slopes[-1]) < 1e-3 and heights[-1] > heights[top] + 2:
        return None, False
    refined = optimize.minimize_scalar(
        lambda log_gap: -profile(log_gap),
        bounds=(grid[top + 1], grid[max(top - 1, 0)]),
        method="bounded",
        options={"xatol": 1e-7},
    )
    best = refined.x if -refined.fun > heights[top] + 1e-9 else grid[top]
    return seen[best][0], bool(best == widest)
