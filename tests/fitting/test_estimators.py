"""The method of moments, maximum product of spacings, and a free location."""

import numpy as np
import pytest
from scipy import optimize, stats

import scipy_lifedist as ld
from tests.distributions.cases import TYPICAL


def simplex_top(height, start):
    options = {"xatol": 1e-9, "fatol": 1e-11, "maxfev": 5000}
    return optimize.minimize(lambda v: -height(*v), start, method="Nelder-Mead", options=options).x


@pytest.mark.parametrize("name", sorted(set(ld.families) - {"lindley_mixture"}))
def test_moments_are_matched(name):
    family = ld.families[name]
    x = family(*TYPICAL[name]).ppf(np.arange(0.5, 2000) / 2000)
    if name == "nlt_power":
        x = x[:-20].tolist() + [x[-20]] * 20  # or the support may end below the largest
    result = ld.fit(family, x, method="mm")
    for order in range(1, len(result.free) + 1):
        assert result.dist.moment(order) == pytest.approx(np.mean(np.power(x, order)), rel=1e-6)


def test_the_moment_estimates_error_is_the_delta_methods():
    x = np.random.default_rng(0).gamma(2, size=50)
    result = ld.fit(stats.expon, x, method="mm")
    assert result.params["scale"] == pytest.approx(x.mean(), rel=1e-7)
    assert result.se["scale"] == pytest.approx(x.std() / 50**0.5, rel=1e-6)


@pytest.mark.parametrize("family", [stats.fisk, stats.invweibull, stats.lognorm])
def test_scipys_families_are_matched_where_their_moments_exist(family):
    x = 1e5 * np.random.default_rng(0).lognormal(0, 1.5, 50)
    fitted = family(**ld.fit(family, x, method="mm").params)
    assert (fitted.mean(), fitted.std()) == pytest.approx((x.mean(), x.std()), rel=1e-6)
    assert family is stats.lognorm or fitted.kwds["c"] > 2


def test_unreachable_moments_are_announced():
    x = np.random.default_rng(0).weibull(0.5, 100)
    with pytest.warns(ld.FitWarning, match="No linear_hazard has the data's moments"):
        result = ld.fit(ld.linear_hazard, x, method="mm")
    assert result.dist.mean() == pytest.approx(x.mean(), rel=1e-6)


@pytest.mark.parametrize("decimals", [9, 1])
def test_spacings_agree_with_scipy(decimals):
    x = 0.1 + np.random.default_rng(0).weibull(1.5, 60).round(decimals)
    bounds = {"c": (0.5, 5), "scale": (0.2, 5)}

    def optimizer(cost, bounds, **_):
        options = {"xatol": 1e-9, "fatol": 1e-12}
        return optimize.minimize(
            cost, [1.5, 0, 1], bounds=bounds, method="Nelder-Mead", options=options
        )

    expected = stats.fit(stats.weibull_min, x, bounds, method="mse", optimizer=optimizer).params
    assert list(ld.fit(ld.weibull, x, method="mps").params.values()) == pytest.approx(
        expected, rel=1e-5
    )


def test_spacings_put_the_end_of_life_beyond_the_last_failure():
    result = ld.fit(stats.uniform, [1, 2, 4, 8], method="mps")
    assert result.params["scale"] == pytest.approx(8 * 5 / 4, rel=1e-6)
    assert np.isnan(result.se["scale"])


@pytest.mark.parametrize("c", [1.8, 3.0])
@pytest.mark.parametrize("stop", [np.inf, 160])
def test_a_free_location_takes_the_interior_maximum(c, stop):
    x = 100 + 50 * np.random.default_rng(1).weibull(c, 80)

    def height(*values):
        dist = stats.weibull_min(*values)
        return np.where(x < stop, dist.logpdf(x), dist.logsf(stop)).sum()

    result = ld.fit(ld.weibull, ld.LifeData(np.minimum(x, stop), x < stop), free=["loc"])
    assert (result.method, result.status) == ("mle", "converged")
    assert list(result.params.values()) == pytest.approx(
        simplex_top(height, [c, 100, 50]), rel=1e-4
    )
    low, high = result.confidence_interval("loc")
    assert 0 <= low < result.params["loc"] < high <= x.min()


def test_a_free_location_stops_at_0():
    data = ld.load_example("cracks")
    with pytest.warns(ld.FitWarning, match="edge loc = 0"):
        result = ld.fit(ld.weibull, data, free=["loc"])
    assert result.status == "boundary"
    assert result.params == pytest.approx(ld.fit(ld.weibull, data).params, rel=1e-6)


def test_inspections_are_fitted_by_likelihood_wherever_the_location_goes():
    visits, failed = np.array([3.06, 3.43, 4.41, 4.42, 5.07]), np.array([4, 15, 19, 17, 17])
    data = ld.LifeData.from_intervals(
        np.r_[0 * visits, visits], np.r_[visits, visits + np.inf], count=np.r_[failed, 20 - failed]
    )
    with pytest.warns(ld.FitWarning, match="all but at the first failure's inspection"):
        result = ld.fit(stats.gamma, data, free=["loc"])
    assert result.method == "mle"


def test_a_free_location_follows_the_data_below_0():
    x = -30 + 50 * np.random.default_rng(1).weibull(2.5, 300)
    result = ld.fit(ld.weibull, x, free=["loc"])
    assert abs(result.params["loc"] + 30) < 3 * result.se["loc"] < 10


@pytest.mark.parametrize("c", [0.5, 0.9])
def test_an_unbounded_likelihood_gives_way_to_spacings(c):
    x = np.sort(100 + 50 * np.random.default_rng(1).weibull(c, 60))

    def height(*values):
        with np.errstate(all="ignore"):
            return np.log(np.diff([0, *stats.weibull_min.cdf(x, *values), 1])).sum()

    with pytest.warns(ld.FitWarning, match="product of spacings"):
        result = ld.fit(ld.weibull, x, free=["loc"])
    assert result.method == "mps"
    assert result.params["loc"] < x[0]
    assert np.isfinite(result.loglik)
    assert height(*result.params.values()) > height(*simplex_top(height, [c, 100, 50])) - 1e-6


@pytest.mark.filterwarnings("ignore::scipy_lifedist.FitWarning")
@pytest.mark.parametrize("seed", range(3))
def test_a_poor_local_maximum_is_not_taken_for_the_location(seed):
    truth = ld.quadratic_hazard(0.35, 0.7, loc=3)
    x = truth.rvs(200, random_state=seed)
    assert ld.fit(ld.quadratic_hazard, x, free=["loc"]).loglik > truth.logpdf(x).sum() - 2
