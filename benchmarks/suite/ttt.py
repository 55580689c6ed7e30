"""TTT curves, SiZer maps, the exponentiality test and the moments of order statistics."""

from functools import partial

import numpy as np

import scipy_lifedist as ld
from scipy_lifedist.ttt import _exponentiality, _sizer

from ._common import best_seconds


def _sample(n):
    return np.random.default_rng(0).weibull(1.5, n)


def _first_map(data, **options):
    # A second map of the same size would reuse the first one's weights.
    _sizer._calibrated_pixels.cache_clear()
    ld.sizer(data, rng=0, **options)


def _seconds(function, *args):
    return float(best_seconds(partial(function, *args), at_least=1)[0])


class Samples:
    params = (1000, 100_000)
    param_names = ("n",)

    def setup(self, n):
        self.data = _sample(n)

    def time_sizer(self, n):
        _first_map(self.data)

    def peakmem_sizer(self, n):
        _first_map(self.data)

    def time_rowwise_sizer(self, n):
        _first_map(self.data, quantile="rowwise")

    def peakmem_rowwise_sizer(self, n):
        _first_map(self.data, quantile="rowwise")

    def time_exponentiality_test(self, n):
        _exponentiality._design.cache_clear()
        ld.exponentiality_test(self.data, rng=0)

    def time_smooth_ttt(self, n):
        ld.smooth_ttt(self.data, np.linspace(0, 1, 50), 0.1, deriv=2, rng=0)

    def peakmem_smooth_ttt(self, n):
        ld.smooth_ttt(self.data, np.linspace(0, 1, 50), 0.1, deriv=2, rng=0)

    def time_empirical_ttt(self, n):
        ld.empirical_ttt(self.data)


class ExactMoments:
    params = (50, 500)
    param_names = ("n",)

    def time_covariance(self, n):
        ld.order_statistic_moments(_sample(n))

    def peakmem_covariance(self, n):
        ld.order_statistic_moments(_sample(n))


class Transform:
    params = ((1000, 10_000), (0, 1, 2))
    param_names = ("points", "deriv")

    def time_transform(self, points, deriv):
        ld.ttt_transform(ld.weibull(2), np.linspace(0, 1, points), deriv=deriv)


class Targets:
    """Shares of the time allowed, and growth with size. Below 1 meets the target."""

    def track_map_of_1000_over_2_seconds(self):
        return _seconds(_first_map, _sample(1000)) / 2

    def track_map_of_100000_over_15_seconds(self):
        return _seconds(_first_map, _sample(100_000)) / 15

    def track_covariance_of_200_over_half_a_second(self):
        return _seconds(ld.order_statistic_moments, _sample(200)) / 0.5

    def track_covariance_of_1000_over_15_seconds(self):
        return _seconds(ld.order_statistic_moments, _sample(1000)) / 15

    def track_map_growth_from_1000_to_100000_over_7_5(self):
        return _seconds(_first_map, _sample(100_000)) / _seconds(_first_map, _sample(1000)) / 7.5
