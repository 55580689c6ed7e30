import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedist as ld
from tests.plot.reading import band, labels, line


def test_survivors_adjust_the_ranks():
    ax = ld.plot.probability(ld.LifeData([10, 20, 30, 40, 50], [1, 0, 1, 0, 1]))
    johnson_ranks = np.array([1, 2.25, 4.125])
    assert_allclose(line(ax, "failures"), [[10, 30, 50], (johnson_ranks - 0.3) / 5.4])


@pytest.mark.parametrize(
    ("dist", "name"),
    [
        (ld.weibull(1.7, scale=30), "Weibull"),
        (ld.weibull(1.7, 70, 30), "Weibull"),
        (stats.lognorm(0.6, scale=30), "lognorm"),
        (stats.fisk(3), "fisk"),
        (stats.norm(5, 2), "norm"),
        (stats.expon(scale=9), "expon"),
        (stats.gamma(3, scale=9), "gamma"),
        (ld.lindley(0.4), "lindley"),
    ],
)
def test_a_model_is_straight_on_its_own_paper(dist, name):
    ax = ld.plot.probability({"model": dist})
    assert ax.get_ylabel() == f"Fraction failed ({name} paper)"
    x, y = ax.transData.transform(line(ax, "model").T).T
    assert_allclose(y, np.interp(x, x[[0, -1]], y[[0, -1]]), atol=1e-3)  # pixels


def test_ticks_are_percentages_on_the_weibull_scale(fans):
    ax = ld.plot.probability(fans)
    ticks = ax.get_yticks()
    assert_allclose([float(text.get_text()[:-1]) for text in ax.get_yticklabels()], 100 * ticks)
    assert_allclose(ax.yaxis.get_transform().transform(ticks), np.log(-np.log1p(-ticks)))
    assert len(ticks) >= 5


def test_data_alone_gets_a_fit_and_its_band(fans):
    ax = ld.plot.probability(ld.load_example("genfan"))
    x, y = line(ax, "weibull")
    assert_allclose(y, -np.expm1(-((x / 26296.845) ** 1.0584458)), rtol=1e-5)
    ages, low, high = band(ax)
    expected = fans.band("cdf", ages)
    assert_allclose([low, high], [expected.low, expected.high], rtol=1e-6)


def test_rank_regression_brings_its_positions_and_location():
    tyres = ld.load_example("tyres")
    ax = ld.plot.probability(ld.rank_regression(tyres, loc=70, positions="mean"))
    assert_allclose(line(ax, "failures"), [np.sort(tyres) - 70, np.arange(1, 29) / 29])
    assert ax.get_xlabel() == "Age \N{MINUS SIGN} 70"


def test_inspections_are_plotted_at_their_ends():
    cracks = ld.load_example("cracks")
    found = cracks.count[cracks.event].cumsum() / 167
    points = line(ld.plot.probability(cracks), "Turnbull")
    assert_allclose(points, [cracks.upper[cracks.event], found], rtol=1e-6)


def test_failures_at_age_zero_are_not_dropped_in_silence():
    ax = ld.plot.probability([0.0, 1, 2, 5], ld.weibull(1))
    assert labels(ax)[-1] == "failures (those at age 0 are off scale)"


def test_models_of_several_families_share_weibull_paper(ranking):
    assert "Weibull" in ld.plot.probability(ranking).get_ylabel()
    assert "lognorm" in ld.plot.probability(ranking, paper="lognorm").get_ylabel()
    with pytest.raises(ValueError, match="depends on its shapes"):
        ld.plot.probability(ranking, paper="gamma")
