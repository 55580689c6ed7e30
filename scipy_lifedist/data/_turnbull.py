"""Turnbull's estimate of survival, for failures that were found at inspections."""

import numpy as np

from .._typing import Array
from ._life_data import LifeData

_MAX_AGES = 300
_MAX_STEPS = 5000
_TOLERANCE = 1e-7
_EMPTY = 1e-3  # of one failure: the iteration only approaches 0


def turnbull(data: LifeData) -> tuple[Array, Array, Array]:
    """Return the intervals that hold failures, as starts and ends, and the survival after each.

    This is the nonparametric maximum likelihood estimate, to the accuracy of a drawing: beyond
    300 distinct ages, neighbours are pooled. Under late entry it is conditional on reaching the
    earliest entry.
    """
    used = data.count > 0
    lower, upper, entry = (column[used] for column in (data.lower, data.upper, data.entry))
    lower, count = np.maximum(lower, entry), data.count[used].astype(float)
    ages = _grid(np.concatenate([lower, upper, entry]))
    low, high, first = (_nearest(ages, column) for column in (lower, upper, entry))
    # Cell 2 i is the age ages[i] itself, and cell 2 i + 1 is the gap after it.
    left, right = 2 * low + (low < high), 2 * high
    first = np.where(first > 0, np.minimum(2 * first + 1, left), 0)

    # Only a stretch from a left end to the next right end or entry can hold probability.
    lefts, closes = np.unique(left), np.unique(np.append(right, first - 1))
    closes = closes[closes >= lefts[0]]
    opens, index = np.unique(lefts[np.searchsorted(lefts, closes, "right") - 1], return_index=True)
    closes, size = closes[index], len(opens)

    spans = np.searchsorted(opens, left) * (size + 1) + np.searchsorted(closes, right, "right")
    spans, row = np.unique(spans, return_inverse=True)
    entering = np.bincount(np.searchsorted(opens, first), count, size + 1)
    not_yet_in = np.cumsum(entering[::-1])[::-1][1:]
    sf, failures = _maximise(*np.divmod(spans, size + 1), np.bincount(row, count), not_yet_in)
    start, end = ages[opens // 2], ages[(closes + 1) // 2]
    kept = (end < np.inf) & (failures > _EMPTY)
    return start[kept], end[kept], sf[kept]


def _maximise(begin: Array, stop: Array, count: Array, not_yet_in: Array) -> tuple[Array, Array]:
    """Share each row's units among its intervals, take the product-limit estimate, and repeat."""
    size = len(not_yet_in)
    sf = np.linspace(1, 0, size + 1)
    for _ in range(_MAX_STEPS):
        weight = count / np.maximum(sf[begin] - sf[stop], 1e-300)
        covering = np.bincount(begin, weight, size + 1) - np.bincount(stop, weight, size + 1)
        failures = np.maximum(np.cumsum(covering)[:-1], 0) * -np.diff(sf)
        at_risk = np.cumsum(failures[::-1])[::-1] - not_yet_in
        # Survival stays above 0, or the units that enter later would have no probability.
        hazard = np.minimum(failures / np.maximum(at_risk, 1e-300), 1 - 1e-6)
        previous, sf = sf, np.concatenate([[1], np.cumprod(1 - hazard[:-1]), [0]])
        if np.abs(sf - previous).max() <= _TOLERANCE * (1 - sf[-2]):
            break
    return sf[1:], failures


def _grid(values: Array) -> Array:
    ages = np.unique(values)
    if len(ages) <= _MAX_AGES:
        return ages
    # These ranks crowd towards both ends, which probability paper magnifies.
    ranks = np.sin(np.linspace(0, np.pi / 2, _MAX_AGES)) ** 2 * (len(ages) - 1)
    return np.unique(np.concatenate([ages[:2], ages[np.rint(ranks).astype(int)], ages[-2:]]))


def _nearest(ages: Array, values: Array) -> Array:
    return np.searchsorted(ages[:-1] / 2 + ages[1:] / 2, values) + (values == np.inf)
