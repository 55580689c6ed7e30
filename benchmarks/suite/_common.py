"""Timing and sample data that the benchmarks share."""

import runpy
import time
from pathlib import Path

import numpy as np

import scipy_lifedist as ld

# A family is benchmarked by being listed for the tests.
TYPICAL = runpy.run_path(Path(__file__).parents[2] / "tests/distributions/cases.py")["TYPICAL"]


def typical(name):
    """Return an ordinary member of a family, with the scale that its published model allows."""
    family = ld.families[name]
    return family(*TYPICAL[name], scale=2.0 if family._fits_scale else 1.0)


def best_seconds(*functions, budget=0.3, at_least=2):
    """Return each function's least processor time. They take turns, so that load hits all alike."""
    best, spent, turns = np.full(len(functions), np.inf), 0.0, 0
    while turns < at_least or spent < budget:
        for index, function in enumerate(functions):
            # A short call is repeated, as in timeit: its first run refills the processor's caches.
            turn_ends = spent + 0.005
            while spent < turn_ends:
                start = time.process_time()
                function()
                seconds = time.process_time() - start
                best[index], spent = min(best[index], seconds), spent + seconds
        turns += 1
    return best


def ratio_of_times(first, second, **options):
    """Return the time of `first` over that of `second`."""
    return float(np.divide(*best_seconds(first, second, **options)))


def censored_sample(dist, n):
    """Return ages and failure flags, with about 30% of the units still running."""
    rng = np.random.default_rng(0)
    life, watched = dist.rvs(n, random_state=rng), dist.ppf(rng.uniform(0.4, 1, n))
    return np.minimum(life, watched), life <= watched
