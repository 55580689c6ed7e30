"""The search needs no guess, whatever the family, the unit and the kind of data."""

import warnings

import numpy as np
import pytest
from scipy import stats

import scipy_lifedist as ld
from tests.distributions.cases import TYPICAL
from tests.fitting.samples import KINDS, draw, plain_loglik, random_member, slow_search

UNIT_FREE = [name for name, f in ld.families.items() if f._fits_scale or f._spans_scales]


def quiet_fit(family, data, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ld.FitWarning)
        return ld.fit(family, data, **options)


def sample(name, kind, seed):
    rng = np.random.default_rng([seed, KINDS.index(kind), *name.encode()])
    truth = random_member(name, rng)
    return truth, draw(truth, int(10 ** rng.uniform(1, 3)), kind, rng)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ld.families)
def test_the_fit_is_as_likely_as_the_truth(name, kind):
    truth, data = sample(name, kind, 0)
    result = quiet_fit(name, data)
    assert result.loglik > plain_loglik(truth, data) - 1e-6
    assert result.loglik == pytest.approx(plain_loglik(result.dist, data), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ld.families)
def test_no_slow_search_does_better(name, kind):
    for seed in range(50 if kind == "complete" else 15):
        truth, data = sample(name, kind, seed)
        top, ran_off = slow_search(truth, data, seed)
        try:
            result = quiet_fit(name, data)
        except stats.FitError:
            assert ran_off, seed
            continue
        assert result.loglik > plain_loglik(truth, data) - 1e-6, seed
        assert result.loglik > top - (1e-3 if "limit" in result.message else 1e-6), seed


@pytest.mark.parametrize("kind", ["complete", "truncated"])
@pytest.mark.parametrize("name", UNIT_FREE)
def test_the_unit_of_time_doesnt_matter(name, kind):
    data = draw(ld.families[name](*TYPICAL[name]), 80, kind, np.random.default_rng(1))
    p = [0.05, 0.5, 0.95]
    expected = quiet_fit(name, data).dist.ppf(p)
    for unit in (1e-9, 1e9):
        scaled = ld.LifeData(data.time * unit, data.event, entry=data.entry * unit)
        assert quiet_fit(name, scaled).dist.ppf(p) / unit == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", ["linear_hazard", "truncated_normal"])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_overdispersed_data_gives_the_exponential_limit(name, unit):
    x = unit * np.random.default_rng(0).weibull(0.7, 100)
    with pytest.warns(ld.FitWarning, match=r"b = 0|xi -> -inf"):
        result = ld.fit(name, x)
    assert result.status == "boundary"
    assert result.loglik == pytest.approx(-100 * (1 + np.log(x.mean())), abs=1e-6)
    assert result.dist.sf(2 * x.mean()) == pytest.approx(np.exp(-2), rel=1e-6)


def test_a_limit_at_the_end_of_a_knife_edge():
    x = np.asarray(ld.load_example("aarset"))
    limit = stats.powerlaw(-1 / np.log(x / x.max()).mean(), scale=x.max())
    with pytest.warns(ld.FitWarning, match="limit"):
        result = ld.fit(ld.exponentiated(ld.weibull), x)
    assert result.loglik == pytest.approx(limit.logpdf(x).sum(), abs=1e-3)


def test_survivors_can_put_the_end_of_life_above_every_age():
    x = ld.nlt_power(1.5, scale=10).rvs(200, random_state=0)
    data = ld.LifeData(np.minimum(x, 6), x < 6)
    result = ld.fit(ld.nlt_power, data)
    assert abs(result.params["scale"] - 10) < 3 * result.se["scale"] < 3
    assert result.loglik > slow_search(ld.nlt_power(1.5, scale=10), data, 0)[0] - 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_wide_intervals_after_late_entry(seed):
    rng, truth = np.random.default_rng(seed), ld.hjorth(1.0, 0.0, 0.5)
    entry = rng.uniform(0, 1, 2000) * (rng.random(2000) < 0.7)
    life, visit = truth.isf(rng.random(2000) * truth.sf(entry)), entry + rng.uniform(0.01, 2, 2000)
    bounds = np.where(life < visit, [entry, visit], [visit, np.full(2000, np.inf)])
    data = ld.LifeData.from_intervals(*bounds, entry=entry)
    assert quiet_fit(ld.hjorth, data).loglik > plain_loglik(truth, data) - 1e-6


def test_current_status_data():
    rng = np.random.default_rng(0)
    visit = rng.uniform(0, 200, 2000)
    failed = 100 * rng.weibull(2.18, 2000) < visit
    result = ld.fit(ld.weibull, stats.CensoredData(left=visit[failed], right=visit[~failed]))
    assert abs(result.params["c"] - 2.18) < 3 * result.se["c"] < 0.4


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_lindleys_closed_form_agrees_with_the_search(unit):
    x = unit * ld.lindley(0.8).rvs(50, random_state=0)
    # A survivor of age 0 adds nothing to the likelihood, but the data is no longer complete.
    searched = ld.fit(ld.lindley, ld.LifeData([*x, 0], np.arange(51) < 50))
    direct = ld.fit(ld.lindley, x)
    assert direct.params == pytest.approx(searched.params, rel=1e-6)
    assert direct.se == pytest.approx(searched.se, rel=1e-3)
    assert direct.loglik == pytest.approx(ld.lindley.logpdf(x, direct.params["theta"]).sum())


@pytest.mark.parametrize(
    ("name", "shapes"),
    [
        ("norm", ()),
        ("gumbel_r", ()),
        ("uniform", ()),
        ("laplace", ()),
        ("t", (4,)),
        ("pareto", (3,)),
        ("genpareto", (0.2,)),
        ("invgauss", (0.5,)),
        ("exponweib", (2, 1.5)),
        ("beta", (3, 4)),
    ],
)
def test_scipys_families_fit_as_well_as_in_scipy(name, shapes):
    family = getattr(stats, name)
    x = family(*shapes, scale=7).rvs(100, random_state=2)
    result = quiet_fit(family, x)
    assert ("loc" in result.free) == (family.support(*shapes)[0] != 0)
    theirs = family.fit(x, **({} if "loc" in result.free else {"floc": 0}))
    assert result.loglik > family.logpdf(x, *theirs).sum() - 1e-6
    assert result.loglik == pytest.approx(family.logpdf(x, *result.params.values()).sum())


def test_a_flat_top_has_no_standard_error():
    result = ld.fit(stats.laplace, [1, 2, 3, 7, 8, 20])
    assert 3 <= result.params["loc"] <= 7
    assert np.isnan(result.se["loc"])


def test_a_tight_gamma_sample_is_nearly_normal():
    x = 1000 + 1e-3 * np.random.default_rng(0).standard_normal(50)
    result = ld.fit(stats.gamma, x)
    assert result.loglik == pytest.approx(stats.norm(x.mean(), x.std()).logpdf(x).sum(), abs=1e-4)
    assert result.se["a"] == pytest.approx(result.params["a"] * (2 / 50) ** 0.5, rel=1e-2)


def test_a_users_own_family():
    class Rayleigh(stats.rv_continuous):
        def _pdf(self, x):
            return 2 * x * np.exp(-x * x)

        def _cdf(self, x):
            return -np.expm1(-x * x)

    data = ld.LifeData([1, 2, 3, 4], [1, 1, 1, 0])
    assert ld.fit(Rayleigh(a=0), data).params["scale"] == pytest.approx(10**0.5, rel=1e-6)


@pytest.mark.parametrize(("early", "life"), [(35, 1e-2), (25, 1e-4)])
@pytest.mark.filterwarnings("ignore::scipy_lifedist.FitWarning")
def test_two_failure_modes_dont_leave_the_fit_on_the_lower_peak(early, life):
    modes = [(stats.expon(scale=life), early), (stats.weibull_min(6), 100 - early)]
    x = np.concatenate([mode.ppf(np.arange(0.5, n) / n) for mode, n in modes])
    alpha, scale = np.geomspace(0.02, 1e3, 150)[:, None], np.geomspace(1e-5, 1e4, 200)
    z = np.log1p(x[:, None, None] / scale)
    with np.errstate(over="ignore"):
        grid = (np.log(alpha / scale) + (alpha - 1) * z - np.expm1(alpha * z)).sum(axis=0)
    assert ld.fit(ld.nadarajah_haghighi, x).loglik > grid.max() - 1e-6
