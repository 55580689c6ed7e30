"""Published fits. Where a paper has a misprint, the figures are independent recomputations."""

import numpy as np
import pytest
from scipy import stats

import scipy_lifedist as ld

# Rai, Dubey and Maurya, "A New Lifetime Distribution with Properties and Applications", table 2.
# A family with a scale lists its reciprocal, the rate, except nlt_power.
COMPONENTS = {
    "nlt_power": ((0.45266, 15.08), 0.150, 204.536, 208.360),
    "gdus_expon": ((0.42391, 0.21464), 0.156, 210.683, 214.507),
    "gen_lindley": ((0.41126, 0.29648), 0.163, 211.963, 215.787),
    "exponentiated_expon": ((0.53679, 0.19412), 0.143, 208.745, 212.569),
    "chen": ((0.36120, 0.28641), 0.140, 210.841, 214.665),
    "nadarajah_haghighi": ((0.34642, 3.2472), 0.147, 210.242, 214.066),
    "weibull": ((0.66126, 0.39514), 0.127, 208.729, 212.553),
}
PUMPS = {
    "nlt_power": ((0.54383, 6.56), 69.130),
    "gdus_expon": ((0.57473, 0.55834), 70.913),
    "gen_lindley": ((0.61295, 0.72501), 70.978),
    "exponentiated_expon": ((0.73942, 0.51585), 69.567),
    "chen": ((0.45687, 0.40453), 71.680),
    "nadarajah_haghighi": ((0.52191, 2.23482), 68.279),
    "weibull": ((0.80773, 0.71865), 69.028),
}


def as_published(result):
    shape, second = (result.params[name] for name in result.free)
    is_rate = "scale" in result.free and result.name != "nlt_power"
    return shape, 1 / second if is_rate else second


@pytest.mark.parametrize("name", COMPONENTS)
def test_components(name):
    estimates, *scores = COMPONENTS[name]
    result = ld.fit(name, ld.load_example("components"))
    assert as_published(result) == pytest.approx(estimates, rel=3e-5)
    assert [result.ks_distance, result.aic, result.bic] == pytest.approx(scores, abs=5.1e-4)
    assert result.status == "converged"


@pytest.mark.parametrize("name", PUMPS)
def test_pumps(name):
    result = ld.fit(name, ld.load_example("pumps"))
    assert as_published(result) == pytest.approx(PUMPS[name][0], rel=3e-5)
    assert result.aic == pytest.approx(PUMPS[name][1], abs=5.1e-4)


def test_the_published_p_value_is_plain_kstest():
    data = ld.load_example("components")
    pvalue = stats.kstest(data, ld.fit(ld.nlt_power, data).dist.cdf).pvalue
    assert pvalue == pytest.approx(0.19, abs=0.005)


# El Damsesy, El Genidy and El Gazar, "Reliability and Failure Rate of the Electronic System by
# Using Mixture Lindley Distribution", table 1.
@pytest.mark.parametrize(("p", "alpha"), [(0.3, 2.6666), (0.5, 4.7415)])
def test_lindley_mixture(p, alpha):
    result = ld.fit(ld.lindley_mixture, ld.load_example("electronic_units"), fixed={"p": p})
    assert result.loglik == pytest.approx(-34.86686, abs=5e-6)
    estimates = [result.params[name] for name in result.free]
    assert estimates == pytest.approx([0.77100, 0.77100, alpha], rel=5e-5)


def test_the_mixtures_supremum_is_a_limit():
    with pytest.warns(ld.FitWarning, match="alpha -> inf"):
        result = ld.fit(ld.lindley_mixture, ld.load_example("electronic_units"), fixed={"p": 0.1})
    assert result.status == "boundary"
    assert result.loglik == pytest.approx(-34.44204, abs=5e-6)
    assert [result.params["theta1"], result.params["theta2"]] == pytest.approx(
        [5.850, 0.8153], rel=1e-4
    )
    assert np.isnan(result.se["alpha"])


# Alaee and Goli, "Mean Residual Lifetime Analysis of Systems with Weibull Lifetime".
def test_tyre_regression():
    line = ld.rank_regression(ld.load_example("tyres"), loc=70, positions="mean")
    found = [line.slope, line.intercept, line.rsquared]
    assert found == pytest.approx([1.134261, -5.242597, 0.942788], abs=5e-7)
    assert [line.params["scale"], line.dist.mean()] == pytest.approx(
        [101.70108, 167.18609], abs=5e-6
    )
