"""Densities, probabilities, quantiles, sampling and moments of the families, and the import."""

import functools
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import stats

import scipy_lifedist as ld

from ._common import TYPICAL, ratio_of_times, typical

METHODS = ("pdf", "cdf", "sf", "ppf", "rvs")


def _call(dist, method, size):
    """Return a call on `size` points from the distribution itself, or on a scalar for None."""
    rng = np.random.default_rng(0)
    if method == "rvs":
        return functools.partial(dist.rvs, size, random_state=rng)
    if size is None:
        return functools.partial(getattr(dist, method), 0.4)
    # Repeating a smaller sample keeps the set-up shorter than the call.
    points = rng.random(size) if method == "ppf" else np.resize(dist.ppf(rng.random(10**5)), size)
    return functools.partial(getattr(dist, method), points)


class AgainstWeibullMin:
    """Our time over that of the same method of `scipy.stats.weibull_min`."""

    params = (list(TYPICAL), METHODS)
    param_names = ("family", "method")
    unit = "ratio"

    def setup(self, family, method):
        self.pair = typical(family), stats.weibull_min(1.7, scale=2)

    def track_million_points(self, family, method):
        return ratio_of_times(*(_call(dist, method, 10**6) for dist in self.pair), budget=0)

    def track_scalar_call(self, family, method):
        return ratio_of_times(*(_call(dist, method, None) for dist in self.pair), budget=0.02)


class Arrays:
    """A closed form, and the family that needs most work: its quantiles are solved for."""

    params = (("weibull", "lindley_mixture"), (10**6, 10**7), ("pdf", "ppf", "rvs"))
    param_names = ("family", "points", "method")

    def setup(self, family, points, method):
        self.call = _call(typical(family), method, points)

    def time_call(self, family, points, method):
        self.call()

    def peakmem_call(self, family, points, method):
        self.call()


class Quadrature:
    """Moments and entropy with no closed form, for many shapes at once."""

    params = (100, 1000)
    param_names = ("shapes",)

    def setup(self, shapes):
        self.dist = ld.chen(np.geomspace(0.2, 5, shapes), 0.4)

    def time_mean_and_variance(self, shapes):
        self.dist.stats()

    def time_entropy(self, shapes):
        self.dist.entropy()


class Import:
    unit = "seconds"

    def track_added_to_scipy_stats(self):
        script = (
            "import time, scipy.stats; start = time.process_time(); import scipy_lifedist; "
            "print(time.process_time() - start)"
        )
        run = functools.partial(subprocess.check_output, cwd=Path(ld.__file__).parents[1])
        return min(float(run([sys.executable, "-c", script])) for _ in range(3))
