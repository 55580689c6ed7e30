"""New samples like the data, and their refits."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.stats import FitError

from .. import _checks
from .._parallel import run_tasks, seeded_batches
from .._typing import Array, Seed, Workers
from .._warnings import FitWarning, warn
from ..data import LifeData
from ._estimators import estimate
from ._location import is_threshold_model
from ._model import LOC, SCALE, Estimate, Model
from ._rows import occupied
from ._search import QUICK
from ._weibull import is_plain_weibull, solve_weibull


class Samples(NamedTuple):
    """Failures and survivors, one sample to a row, padded with counts of 0."""

    time: Array
    failed: Array
    units: Array


class Resampler(NamedTuple):
    """A fit, ready to be repeated on samples like its data."""

    model: Model
    data: LifeData
    found: Estimate

    @property
    def can_simulate(self) -> bool:
        """Whether the scheme of observation is known, and a row for each failure affordable."""
        data = self.data
        affordable = data.n_failures <= max(10**5, 10 * data.n_rows)
        return affordable and not (data.is_truncated or data.n_interval_censored)

    def run(
        self,
        task: Callable[["Resampler", tuple[int, np.random.SeedSequence]], Array],
        total: int,
        rng: Seed,
        workers: Workers,
        progress: bool,
    ) -> Array:
        """Collect a task's rows over `total` samples, without those that have no estimate."""
        rows = self.data.n_rows + self.data.n_failures * self.can_simulate
        quick = is_plain_weibull(self.model) and self.found.method == "mle"
        batches = seeded_batches(total, int(np.clip(2**16 // rows, 1, 125 if quick else 25)), rng)
        work = functools.partial(task, self)
        results = np.concatenate(
            run_tasks(work, batches, workers=workers, progress=progress, label="Resampling")
        )
        fitted = ~np.isnan(results.reshape(total, -1)[:, 0])
        lost = total - np.count_nonzero(fitted)
        if lost == total:
            raise FitError(f"None of the {total} resamples has an estimate: the data is too thin.")
        if lost > 0.01 * total:
            warn(
                f"{lost} of {total} resamples have no estimate and were left out, so the result "
                "may understate the uncertainty.",
                FitWarning,
            )
        return results[fitted]

    def simulate(self, size: int, rng: np.random.Generator) -> Samples:
        """Draw from the fit, and censor as the data was.

        A survivor keeps its limit. A failed unit draws one from the limits beyond its failure:
        the conditional bootstrap of Davison and Hinkley.
        """
        dist = self.model.freeze(self.found.values)
        limits, watched = _censoring_limits(self.data, size, rng)
        reach = dist.cdf(limits)
        failures = rng.binomial(watched, reach)
        totals = failures.sum(axis=1)
        used = np.arange(totals.max()) < totals[:, None]
        time = np.full(used.shape, dist.median())
        reaches = np.repeat(np.tile(reach, size), failures.ravel())
        time[used] = dist.ppf(rng.random(len(reaches)) * reaches)
        return Samples(
            np.hstack([time, np.broadcast_to(limits[:-1], (size, len(limits) - 1))]),
            np.arange(time.shape[1] + len(limits) - 1) < time.shape[1],
            np.hstack([used, (watched - failures)[:, :-1]]),
        )

    def refit_all(self, samples: Samples) -> Array:
        """Return a row of parameters for each sample, NaN where it has no estimate."""
        time, failed, count = samples
        values = np.full((len(time), len(self.found.values)), np.nan)
        if is_plain_weibull(self.model) and self.found.method == "mle":
            loc = self.found.values[LOC]
            log_age = np.log(np.where(time > loc, time - loc, 1))
            shape, log_scale, *_ = solve_weibull(log_age, failed, count * (time > loc))
            values[:, 0], values[:, LOC], values[:, SCALE] = shape, loc, np.exp(log_scale)
            return np.where(np.abs(log_scale[:, None]) < 700, values, np.nan)
        for i, (ages, counts) in enumerate(zip(time, count, strict=True)):
            upper = np.where(failed, ages, np.inf)
            values[i] = self.refit(
                LifeData._unchecked(ages, upper, counts, None, self.data._origin)
            )
        return values

    def refit(self, data: LifeData) -> Array:
        """Return the parameters for one sample, NaN if it has no estimate."""
        try:
            guesses = [self.found.values]
            return estimate(self.model, occupied(data), self.found.method, guesses, QUICK).values
        except FitError:
            return np.full(len(self.found.values), np.nan)


def bootstrap(
    resampler: Resampler, n_resamples: int, rng: Seed, workers: Workers, progress: bool
) -> Array:
    """Return rows of parameters whose spread shows the uncertainty of the estimate."""
    total = _checks.whole_number(n_resamples, "n_resamples", 2)
    values = resampler.run(_bootstrap_batch, total, rng, workers, progress)
    model, data, found = resampler
    if is_threshold_model(model) and found.method != "mm":
        # No unit fails before loc.
        values[:, LOC] = np.minimum(values[:, LOC], data.upper.min())
    ends_life = "scale" in model.free and model.support[1] < np.inf
    if ends_life and found.method != "mm":
        if np.isnan(found.factor[-1, 0]):
            # The last failure misses the end of life by a scale-free ratio: turn that round.
            values[:, SCALE] = found.values[SCALE] * (found.values[SCALE] / values[:, SCALE])
        # No unit outlives the end of life.
        least = (data.lower.max() - values[:, LOC]) / model.support[1]
        values[:, SCALE] = np.maximum(values[:, SCALE], least)
    return values


def _bootstrap_batch(resampler: Resampler, batch: tuple[int, np.random.SeedSequence]) -> Array:
    size, rng, data = batch[0], np.random.default_rng(batch[1]), resampler.data
    with np.errstate(all="ignore"):
        if resampler.can_simulate:
            return resampler.refit_all(resampler.simulate(size, rng))
        counts = rng.multinomial(data.n_units, data.count / data.n_units, size)
        redrawn = (
            LifeData._unchecked(data.lower, data.upper, c, data._entry, data._origin)
            for c in counts
        )
        return np.array([resampler.refit(sample) for sample in redrawn])


def _censoring_limits(data: LifeData, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return the ages at which watching stops, inf last, and each sample's units for each."""
    failed = data.event
    limits, group = np.unique(data.lower[~failed], return_inverse=True)
    survivors = np.append(np.bincount(group, data.count[~failed]), 0).astype(np.int64)
    # The first limit that each failed unit could still have had.
    first = np.repeat(np.searchsorted(limits, data.lower[failed]), data.count[failed])
    eligible = survivors + np.bincount(first, minlength=len(survivors))
    # At each limit, survivors stop among all who get there: the failures of later ages too.
    at_risk = np.cumsum(eligible[::-1])[::-1] - (eligible - survivors)
    cumhazard = np.append(0, np.cumsum(-np.log1p(-survivors[:-1] / at_risk[:-1])))
    draws = cumhazard[first] + rng.standard_exponential((size, len(first)))
    chosen = np.maximum(np.searchsorted(cumhazard[1:], draws), first)
    cells = (chosen + len(survivors) * np.arange(size)[:, None]).ravel()
    drawn = np.bincount(cells, minlength=size * len(survivors)).reshape(size, -1)
    return np.append(limits, np.inf), survivors + drawn
