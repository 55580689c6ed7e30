"""A user's family, written in any of the ways that the base class accepts."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedist as ld


class FromHazard(ld.LifetimeDistribution):
    def _cumhazard(self, x, c):
        return c * np.expm1(x)

    def _log_hazard(self, x, c):
        return np.log(c) + x


class FromDensity(ld.LifetimeDistribution):
    def _pdf(self, x, c):
        return c * np.exp(x - c * np.expm1(x))


class FromDensityAndCdf(FromDensity):
    def _cdf(self, x, c):
        return -np.expm1(-c * np.expm1(x))


class InFull(FromDensityAndCdf):
    """Written as SciPy's are: 100% by hand."""

    def _sf(self, x, c):
        return np.exp(-c * np.expm1(x))

    def _ppf(self, q, c):
        return np.log1p(-np.log1p(-q) / c)

    def _entropy(self, c):
        return float(stats.gompertz.entropy(c))


@pytest.mark.parametrize("kind", [FromHazard, FromDensity, FromDensityAndCdf, InFull])
def test_behaves_as_scipy_s_gompertz(kind):
    dist, true = kind(name="mine")(0.3, scale=2), stats.gompertz(0.3, scale=2)
    x, q = np.array([0, 0.1, 2, 7, 10]), np.array([0.01, 0.5, 0.99])
    for method, at in {"pdf": x, "cdf": x, "logsf": x, "ppf": q, "isf": q}.items():
        assert_allclose(getattr(dist, method)(at), getattr(true, method)(at), rtol=1e-7)
    assert_allclose(dist.hazard(x), 0.15 * np.exp(x / 2), rtol=1e-7)


@pytest.mark.parametrize("kind", [FromHazard, FromDensityAndCdf, InFull])
def test_gets_moments_and_fitting(kind):
    family, true = kind(name="mine"), stats.gompertz(0.3)
    assert_allclose(family.stats(0.3), true.stats(), rtol=1e-7)
    assert_allclose(family.entropy([0.3, 0.3]), true.entropy(), rtol=1e-8)
    assert family.mrl(0, 0.3) == pytest.approx(true.mean())
    sample = true.rvs(200, random_state=1)
    assert_allclose(family.fit(sample), stats.gompertz.fit(sample, floc=0), rtol=1e-3)


def test_a_family_with_no_formula_says_so():
    with pytest.raises(NotImplementedError, match="must define"):
        ld.LifetimeDistribution(name="empty").pdf(1.0)
