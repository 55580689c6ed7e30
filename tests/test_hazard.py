"""The hazard functions, and the adapter behind them."""

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import scipy_lifedist as ld


def upper_gamma(a):
    return lambda x: -mp.log(mp.gammainc(a, x, regularized=True))


# SciPy's family and shape, its cumulative hazard, and ages out to where that is about 2000.
FOREIGN = [
    (stats.gamma, 0.3, upper_gamma(0.3), [1e-3, 2, 11, 30, 740, 2000]),
    (stats.gamma, 40, upper_gamma(40), [5, 40, 80, 200, 900, 2200]),
    (stats.lognorm, 0.5, lambda x: -mp.log(mp.ncdf(-2 * mp.log(x))), [0.1, 1, 12, 1e4, 5e13]),
    (stats.weibull_min, 2.5, lambda x: x**2.5, [1e-4, 1, 3, 14, 20]),
    (stats.weibull_min, 0.2, lambda x: x**0.2, [1e-9, 1, 1e6, 3e16]),
    (stats.fisk, 3, lambda x: mp.log1p(x**3), [1e-3, 1, 90, 2e4, 1e9, 1e100]),
    (stats.lomax, 1.1, lambda x: 1.1 * mp.log1p(x), [1e-9, 1, 1e6, 1e100]),
    (stats.gompertz, 0.01, lambda x: 0.01 * mp.expm1(x), [1e-6, 4, 7.5, 12.2]),
]


@pytest.mark.parametrize(("family", "shape", "cumhazard", "ages"), FOREIGN)
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_foreign_tails_against_mpmath(family, shape, cumhazard, ages, scale):
    with mp.workdps(60):
        expected = [float(cumhazard(mp.mpf(x))) for x in ages]
        slopes = [float(mp.diff(cumhazard, x, h=mp.mpf(x) / 10**20)) for x in ages]
    dist, t = family(shape, scale=scale), np.array(ages) * scale
    assert_allclose(ld.cumulative_hazard(dist, t), expected, rtol=1e-9)
    assert_allclose(ld.hazard_rate(dist, t) * scale, slopes, rtol=1e-9)


def test_outside_a_bounded_support():
    dist, t = stats.uniform(1, 2), [0, 1, 2.5, 3, 4, np.nan]
    assert_allclose(ld.hazard_rate(dist, t), [0, 0.5, 2, np.inf, np.inf, np.nan])
    assert_allclose(ld.cumulative_hazard(dist, t), [0, 0, np.log(4), np.inf, np.inf, np.nan])


@pytest.mark.parametrize(
    ("dist", "expected"),
    [
        (stats.invgauss(1), 0),
        (stats.invweibull(2), 0),
        (stats.gamma(0.5), np.inf),
        (stats.expon, 1),
    ],
)
def test_hazard_at_zero(dist, expected):
    assert ld.hazard_rate(dist, 0) == expected


def test_new_style_objects_with_array_parameters():
    a, t = np.array([[0.5, 2.0, 7.0]]), np.array([[0.3], [9.0], [900.0]])
    variable = stats.make_distribution(stats.gamma)(a=a)
    assert_allclose(ld.hazard_rate(variable, t), ld.hazard_rate(stats.gamma(a), t), rtol=1e-10)
    assert ld.hazard_rate(stats.Normal(), 0) == pytest.approx(np.sqrt(2 / np.pi))
    assert type(ld.cumulative_hazard(stats.Normal(), 0)) is np.float64


def test_invalid_parameters_give_nan():
    assert_array_equal(np.isnan(ld.hazard_rate(stats.gamma([-1, 1]), 1)), [True, False])


def test_an_underflowed_density_is_reported():
    class Plain(stats.rv_continuous):
        def _pdf(self, x):
            return np.exp(-x)

        def _cdf(self, x):
            return 1 - np.exp(-x)

    dist = Plain(a=0)()
    assert_allclose(ld.hazard_rate(dist, [1, 30, 600]), 1, rtol=1e-10)
    with pytest.warns(ld.AccuracyWarning, match="underflows"):
        assert np.isnan(ld.hazard_rate(dist, 800))


@pytest.mark.parametrize(
    ("dist", "cause"),
    [(stats.poisson(2), "discrete"), (ld.weibull, "freeze it"), ("weibull", "not a frozen")],
)
def test_what_is_not_a_frozen_distribution(dist, cause):
    with pytest.raises(ValueError, match=cause):
        ld.hazard_rate(dist, 1)


def test_a_density_that_overflows_back_is_not_believed():
    # Beyond 1e154 SciPy's formula gives the density at 0 again. The true tail is x ** -8.
    assert_allclose(ld.hazard_rate(stats.jf_skew_t(8, 4), 1e3), 8e-3, rtol=1e-4)
