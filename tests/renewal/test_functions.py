"""Conventions, errors, and the facts of the 1958 paper on two-parameter lifetime distributions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import scipy_lifedist as ld

LIFE = ld.weibull(2)
PAPER_MODELS = [
    ld.linear_hazard(0.29, 0.72),
    ld.quadratic_hazard(0.35, 0.7),
    ld.truncated_normal(1),
]


@pytest.mark.parametrize("dist", PAPER_MODELS, ids=repr)
class TestPaper:
    def test_the_rate_tends_to_one_over_the_mean(self, dist):  # II.23
        assert_allclose(ld.renewal_density(dist, [30, 1e6, np.inf]), 1 / dist.mean(), rtol=1e-9)

    def test_the_function_tends_to_a_line(self, dist):  # II.24
        now, later, far = ld.renewal_function(dist, [30, 30.7, 1e10])
        assert_allclose([(later - now) / 0.7, far / 1e10], 1 / dist.mean(), rtol=1e-9)

    def test_the_rate_starts_at_the_hazard(self, dist):  # II.25
        assert ld.renewal_density(dist, 0) == dist.pdf(0)
        assert_allclose(ld.renewal_density(dist, 0, age=[0, 0.4]), dist.hazard([0, 0.4]))

    def test_the_rate_starts_with_the_slope_of_the_hazard(self, dist):  # II.26
        t, weights = np.array([0, 1e-4, 2e-4]), np.array([-3, 4, -1]) / 2e-4
        slope = ld.renewal_density(dist, t) @ weights
        assert_allclose(slope, dist.hazard(t) @ weights, atol=1e-6)
        assert_allclose(slope, dist.pdf(t) @ weights + dist.pdf(0) ** 2, atol=1e-6)


def test_second_generation_when_half_of_the_first_has_failed():  # section VIII
    assert_allclose(ld.generation_cdf(stats.expon(), 2, np.log(2)), 0.15343, atol=5e-6)
    models = [ld.truncated_normal(xi) for xi in (-1, 0, 1, 2, 4, 8)]
    second = [ld.generation_cdf(dist, 2, dist.median()) for dist in models]
    assert np.all(np.diff([0.15343, *second, 0]) < 0)
    assert second[-1] < 1e-7


@pytest.mark.parametrize("a", [0.3, 2])
def test_generations_of_the_gamma(a):
    i = np.array([[1], [2], [7], [300], [20_000]])
    t = a * np.array([1e-5, 0.8, 6, 290, 20_100])
    assert_allclose(
        ld.generation_cdf(stats.gamma(a), i, t), special.gammainc(i * a, t), rtol=1e-8, atol=1e-11
    )


def test_generations_of_the_uniform_at_their_kinks():
    found = ld.generation_cdf(stats.uniform(), [[2], [3]], [1, 2, 3])
    assert_allclose(found, [[1 / 2, 1, 1], [1 / 6, 5 / 6, 1]], rtol=1e-8)


@pytest.mark.parametrize("function", [ld.renewal_function, ld.renewal_density])
@pytest.mark.parametrize("age", [0, 0.5, stats.uniform()], ids=["new", "known", "uncertain"])
def test_shapes_and_nan(function, age):
    assert isinstance(function(LIFE, 1, age=age), float)
    assert function(LIFE, np.empty((0, 3)), age=age).shape == (0, 3)
    assert_array_equal(np.isnan(function(LIFE, [0, np.nan, 1, np.inf], age=age)), [0, 1, 0, 0])


def test_ends_of_time():
    found = ld.renewal_function(LIFE, [[0], [np.inf]], age=[0, 1, np.nan])
    assert_array_equal(found, [[0, 0, np.nan], [np.inf, np.inf, np.nan]])
    assert_array_equal(ld.generation_cdf(LIFE, 3, [0, np.inf]), [0, 1])
    assert ld.renewal_density(ld.weibull(0.5), 0) == np.inf
    assert ld.renewal_density(stats.lomax(0.5), np.inf) == 0


def test_new_style_distributions():
    assert_allclose(ld.renewal_function(stats.Uniform(a=0, b=1), 0.5), np.expm1(0.5), rtol=1e-9)
    found = ld.renewal_function(stats.expon(), 2, age=stats.Uniform(a=0, b=1))
    assert_allclose(found, 2, rtol=1e-9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"dist": stats.norm(3)}, r"dist has probability 0.00135 below 0.*truncate"),
        ({"dist": stats.poisson(3)}, "discrete"),
        ({"dist": ld.weibull([1, 2])}, "array-valued"),
        ({"t": [1, -2]}, r"t\[1\] is -2: it cannot be negative"),
        ({"t": 1e305}, "larger unit"),
        ({"t": 1e250, "dist": ld.weibull(2, scale=1e-100)}, "over 1e300 lives"),
        ({"age": [0, 1, -1]}, r"age\[2\] is -1: it cannot be negative"),
        ({"age": np.inf}, "age is inf"),
        ({"age": stats.norm()}, "age has probability 0.5 below 0"),
        ({"dist": stats.uniform(), "age": [0.5, 1]}, r"age\[1\] is 1: no part survives"),
        ({"dist": stats.uniform(), "age": stats.expon()}, "above 1, where no part survives"),
        ({"t": [1, 2], "age": [1, 2, 3]}, "do not broadcast"),
        ({"rtol": 0}, "rtol is 0"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        ld.renewal_function(**{"dist": LIFE, "t": 1, **arguments})


@pytest.mark.parametrize("i", [0, 1.5, np.nan, np.inf])
def test_bad_generation(i):
    with pytest.raises(ValueError, match="whole number"):
        ld.generation_cdf(LIFE, i, 1)


def test_too_much_work_is_refused():
    points = np.linspace(1, 2, 600_000)
    with pytest.raises(ValueError, match="cap on work"):
        ld.renewal_function(LIFE, points, age=points)
    with pytest.raises(ValueError, match="the cap is"):
        ld.generation_cdf(LIFE, np.arange(1, 10**5), 1)
