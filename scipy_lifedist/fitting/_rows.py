"""Data rewritten for an estimator: merged, summarised, or turned into spacings."""

import numpy as np

from .._numerics.logspace import expit
from .._typing import Array
from ..data import LifeData


def occupied(data: LifeData) -> LifeData:
    """Leave out rows with a count of 0, which say nothing."""
    if data._count is None or data._count.all():
        return data
    rows = data.count > 0
    return _like(data, data.lower[rows], data.upper[rows], data.count[rows], data.entry[rows])


def condense(data: LifeData, bins: int) -> tuple[LifeData, LifeData]:
    """Return the data with equal rows merged, and a summary that is quick to search on.

    The summary averages neighbouring rows of each kind in about `bins` bins, which narrow to
    single rows at both ends, where a likelihood is most sensitive.
    """
    exact, survived = data.lower == data.upper, data.upper == np.inf
    from_new = ~exact & ~survived & (data.lower == data._origin)
    merged, summary = [], []
    for rows in (exact, survived, from_new, ~(exact | survived | from_new)):
        if rows.any():
            merged.append(_merge(data, np.flatnonzero(rows), by_upper=rows is from_new))
            summary.append(_average(*merged[-1], bins))
    first, second = (
        _like(data, *map(np.concatenate, zip(*p, strict=True))) for p in (merged, summary)
    )
    return first, second


def spacings(data: LifeData) -> LifeData:
    """Return rows whose likelihood is the product of spacings.

    Each failure becomes the interval since the previous one, and the last failure adds a
    survivor. Tied failures share their interval, as in `scipy.stats.fit`. Censored rows are
    already probabilities, and stay.
    """
    exact = data.lower == data.upper
    if not exact.any():
        return data
    ages, rank = np.unique(data.lower[exact], return_inverse=True)
    previous = np.append(data._origin, ages[:-1])[rank]
    lower = data.lower.copy()
    lower[exact] = np.maximum(previous, data.entry[exact])
    last_entry = data.entry[exact][rank == len(ages) - 1].max()
    return _like(
        data,
        np.append(lower, ages[-1]),
        np.append(data.upper, np.inf),
        np.append(data.count, 1),
        np.append(data.entry, last_entry),
    )


def _like(data: LifeData, lower: Array, upper: Array, count: Array, entry: Array) -> LifeData:
    return LifeData._unchecked(
        lower, upper, count, entry if data.is_truncated else None, data._origin
    )


def _merge(data: LifeData, rows: Array, *, by_upper: bool) -> tuple[Array, Array, Array, Array]:
    keys = [data.upper if by_upper else data.lower]
    if data.n_interval_censored and not by_upper:
        keys.append(data.upper)
    if data.is_truncated:
        keys.append(data.entry)
    keys = [key[rows] for key in keys]
    rows = rows[np.argsort(keys[0]) if len(keys) == 1 else np.lexsort(keys[::-1])]
    lower, upper, count, entry = (c[rows] for c in (data.lower, data.upper, data.count, data.entry))
    new = (lower[1:] != lower[:-1]) | (upper[1:] != upper[:-1]) | (entry[1:] != entry[:-1])
    if new.all():
        return lower, upper, count, entry
    first = np.flatnonzero(np.append(True, new))
    return lower[first], upper[first], np.add.reduceat(count, first), entry[first]


def _average(
    lower: Array, upper: Array, count: Array, entry: Array, bins: int
) -> tuple[Array, Array, Array, Array]:
    n = len(lower)
    if n <= bins:
        return lower, upper, count, entry
    ranks = (n * expit(np.linspace(-1, 1, bins) * np.log(n))).astype(int)
    first = np.unique(np.concatenate([[0, 1, n - 1], ranks]))
    total = np.add.reduceat(count, first)
    lower, upper, entry = (np.add.reduceat(c * count, first) / total for c in (lower, upper, entry))
    return lower, upper, total, entry
