from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

import scipy_lifedist as ld

X = np.random.default_rng(0).weibull(1.5, 40)


@pytest.mark.parametrize("statistic", ["ad", "ks", "cvm"])
def test_complete_data_agrees_with_scipy(statistic):
    result = ld.fit(stats.expon, X**1.3)
    ours = result.goodness_of_fit(statistic, n_mc_samples=299, rng=0)
    theirs = stats.goodness_of_fit(
        stats.expon, X**1.3, known_params={"loc": 0}, statistic=statistic, n_mc_samples=999, rng=0
    )
    assert ours.statistic == pytest.approx(theirs.statistic, rel=1e-5)
    assert stats.ks_2samp(ours.null_distribution, theirs.null_distribution).pvalue > 0.001


@pytest.mark.parametrize("statistic", ["ad", "cvm"])
@pytest.mark.parametrize("longest", [1.2, 1.5])
def test_censored_statistics_are_integrals_of_the_kaplan_meier_gap(statistic, longest):
    stop = np.random.default_rng(1).uniform(0.3, longest, 40)
    time, failed = np.minimum(X, stop), stop >= X
    result = ld.fit(ld.weibull, ld.LifeData(time, failed))
    curve = stats.ecdf(stats.CensoredData.right_censored(time, ~failed)).cdf

    def gap(u):
        weight = 1 / (u * (1 - u)) if statistic == "ad" else 1
        return weight * (curve.evaluate(result.dist.ppf(u)) - u) ** 2

    edges = np.append(0, result.dist.cdf(np.sort(time)))
    if failed[np.argmax(time)]:  # the curve reaches 1, and so is known for ever
        edges = np.append(edges, 1)
    expected = 40 * sum(integrate.fixed_quad(gap, *ab, n=30)[0] for ab in pairwise(edges))
    found = result.goodness_of_fit(statistic, n_mc_samples=1, rng=0).statistic
    assert found == pytest.approx(expected, rel=1e-8)


def test_a_wrong_model_is_rejected():
    with pytest.warns(ld.FitWarning, match="share one age"):
        test = ld.fit(ld.weibull, ld.LifeData([1, 2, 3], count=[30, 5, 30])).goodness_of_fit(rng=0)
    assert test.pvalue == 1 / 1000
    assert ld.fit(ld.weibull, np.r_[X, X + 10]).goodness_of_fit(rng=0).pvalue == 1 / 1000


def test_an_end_of_life_leaves_the_statistic_finite():
    x = ld.nlt_power(0.7).rvs(40, random_state=0)
    test = ld.fit(ld.nlt_power, x).goodness_of_fit(n_mc_samples=49, rng=0)
    assert np.isfinite([test.statistic, *test.null_distribution]).all()
    assert test.pvalue > 0.05


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (ld.load_example("cracks"), "interval"),
        (ld.LifeData(X + 1, entry=[0.5] * 40), "entered late"),
    ],
)
def test_other_data_is_refused(data, message):
    with pytest.raises(ValueError, match=message):
        ld.fit(ld.weibull, data).goodness_of_fit()
