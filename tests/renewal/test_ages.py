"""Parts that are already in service."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import scipy_lifedist as ld
from scipy_lifedist.renewal import _first_life
from tests.distributions.cases import ALL, TYPICAL
from tests.renewal.simulation import agrees, simulated_counts
from tests.renewal.test_solver import REFERENCE, assert_within, label, rate_floor


@pytest.mark.parametrize("case", REFERENCE["aged"], ids=label)
def test_reference_values(case):
    dist = getattr(stats, case["name"])(*case["args"])
    t, age, total, rate = np.array(case["rows"]).T
    assert_within(ld.renewal_function(dist, t, age=age), total, 1e-8)
    assert_within(ld.renewal_density(dist, t, age=age), rate, 1e-8, rate_floor(dist))


@pytest.mark.parametrize("name", ld.families)
def test_each_family_agrees_with_simulation(name):
    dist = ld.families[name](*TYPICAL[name])
    t, ages, rng = 1.7 * dist.mean(), [0, dist.ppf(0.7)], np.random.default_rng(5)
    for age, mean in zip(ages, ld.renewal_function(dist, t, age=ages), strict=True):
        assert agrees(mean, simulated_counts(dist, t, np.full(20_000, age), rng))


def check_equilibrium(dist, rate=False):
    lives = np.array([1e-6, 0.03, 0.9, 2.5, 40, 1e6])
    t, age = lives * dist.mean(), ld.equilibrium(dist)
    assert_within(ld.renewal_function(dist, t, age=age), lives, 1e-8)
    if rate:
        assert_allclose(ld.renewal_density(dist, t, age=age) * dist.mean(), 1, rtol=1e-8)


# The slow test below has every family.
@pytest.mark.parametrize("name", ["chen", "linear_hazard", "truncated_normal", "weibull"])
def test_equilibrium_ages_give_a_straight_line(name):
    check_equilibrium(ld.families[name](*TYPICAL[name]))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "shapes"), ALL, ids=str)
def test_equilibrium_ages_at_extreme_shapes(name, shapes):
    check_equilibrium(ld.families[name](*shapes))


@pytest.mark.parametrize(
    "dist",
    [ld.weibull(2), pytest.param(ld.weibull(0.6, loc=0.4), marks=pytest.mark.slow)],
    ids=["smooth", "pole"],
)
def test_equilibrium_ages_give_a_constant_rate(dist):
    check_equilibrium(dist, rate=True)


@pytest.mark.parametrize("function", [ld.renewal_function, ld.renewal_density])
def test_a_distribution_of_ages_averages_the_known_ages(function):
    # The square of a uniform age has an infinite density at 0.
    dist, t = ld.weibull(2), np.array([0, 0.2, 3.0])
    nodes, weights = np.polynomial.legendre.leggauss(30)
    known = function(dist, t[:, None], age=((nodes + 1) / 2) ** 2)
    assert_allclose(function(dist, t, age=stats.powerlaw(0.5)), known @ weights / 2, rtol=1e-8)


@pytest.mark.parametrize(
    ("function", "dist", "ages", "t"),
    [
        (ld.renewal_function, ld.weibull(2), stats.norm(5, 0.01), 1),
        (ld.renewal_function, ld.weibull(0.5), stats.powerlaw(0.1), 0.01),
        (ld.renewal_function, ld.weibull(8), stats.uniform(20, 30), 1),
        (ld.renewal_density, ld.weibull(8), stats.uniform(20, 30), 1e-9),
        (ld.renewal_function, ld.weibull(0.5, loc=1), stats.expon(), 0.7),
    ],
    ids=["endless support", "two poles", "very old", "very old rate", "shifted pole"],
)
def test_hard_distributions_of_ages_average_the_known_ages(function, dist, ages, t):
    # The average is over the ages' quantiles, graded towards each place where it is singular.
    singular = ages.cdf(dist.support()[0] - np.array([0, t]))
    steps = np.outer([-1, 1], 0.4 ** np.arange(1, 25)).ravel()
    edges = np.unique(np.clip(np.add.outer([0, 1, *singular], [0, *steps]), 0, 1))
    nodes, weights = np.polynomial.legendre.leggauss(10)
    half = np.diff(edges)[:, None] / 2
    known = function(dist, t, age=ages.ppf(edges[:-1, None] + half * (nodes + 1)))
    assert_allclose(function(dist, t, age=ages), np.sum(known * half * weights), rtol=1e-8)


def test_the_first_rate_is_the_mean_hazard():
    # The integral of x^-0.5 / 2 times 0.7 x^-0.3.
    assert_allclose(ld.renewal_density(ld.weibull(0.5), 0, age=stats.powerlaw(0.7)), 1.75, 1e-9)
    life = stats.uniform()
    assert_allclose(ld.renewal_density(life, [0, 1e-9], age=ld.equilibrium(life)), 2, rtol=1e-9)
    with pytest.warns(ld.AccuracyWarning, match="inf at t = 0"):
        ld.renewal_density(life, 0, age=life)


@pytest.mark.slow
@pytest.mark.parametrize("dist", [stats.fisk(1.5), stats.pareto(1.2), stats.lognorm(3)])
def test_equilibrium_ages_of_heavy_tails(dist):
    check_equilibrium(dist, rate=True)


def test_a_distribution_of_ages_has_a_cap_on_work(monkeypatch):
    monkeypatch.setattr(_first_life, "_MAX_PANELS", 100)
    with pytest.raises(ValueError, match="cap on work"):
        ld.renewal_function(ld.weibull(2), 1, age=stats.expon())


def test_old_parts_of_a_scipy_distribution():
    # A gamma(2) part is in its last phase with odds of its age to 1.
    t, age = np.array([1e-3, 1, 30]), np.array([[12], [30], [800], [1e5]])
    exact = t / 2 - (age - 1) / (age + 1) * np.expm1(-2 * t) / 4
    assert_within(ld.renewal_function(stats.gamma(2), t, age=age), exact, 1e-9)


def test_the_exponential_forgets_its_age():
    t = np.array([[1e-12], [0.5], [1e13]])
    found = ld.renewal_function(ld.weibull(1), t, age=[1e-300, 3, 900, 1e5, 1e15])
    assert_allclose(found, np.broadcast_to(t, found.shape), rtol=1e-9)


def test_a_very_old_part_fails_at_once():
    dist, t = ld.weibull(8), np.array([0.5, 3.0])
    assert_allclose(ld.renewal_function(dist, t, age=50), 1 + ld.renewal_function(dist, t), 1e-9)
    wait = 1 / dist.hazard(50)
    assert_allclose(ld.renewal_function(dist, wait, age=50), 1 - np.exp(-1), rtol=1e-9)


def test_a_nearly_fixed_life_with_an_age():
    dist, t = ld.weibull(200), np.array([0.6, 0.8, 100.2])
    assert_allclose(ld.renewal_function(dist, t[:2], age=0.3), dist.cdf(t[:2] + 0.3), atol=1e-11)
    # No part fails so young, so the age only moves the clock.
    assert_allclose(ld.renewal_function(dist, t[2], age=0.3), ld.renewal_function(dist, 100.5))


@pytest.mark.parametrize("dist", [ld.weibull(0.5), ld.nlt_power(0.7)], ids=repr)
def test_a_fleet_gets_the_values_of_its_members(dist):
    ages = dist.rvs(3000, random_state=1)
    fleet = ld.renewal_function(dist, 1.3, age=ages)
    assert_allclose(fleet[::100], ld.renewal_function(dist, 1.3, age=ages[::100]), rtol=1e-9)


def test_many_times_at_one_age():
    t = np.linspace(0, 9, 2000)
    # A gamma(2) part of age 1 is in either of its two phases with probability 1/2.
    assert_within(ld.renewal_function(stats.gamma(2), t, age=1), t / 2, 1e-9)


def test_generations_with_an_age():
    dist, t, age = ld.weibull(1.7), 2.1, 0.6
    generations = ld.generation_cdf(dist, np.arange(1, 16), t, age=age)
    assert_allclose(generations.sum(), ld.renewal_function(dist, t, age=age), rtol=1e-9)
    assert_allclose(generations[0], 1 - dist.sf(age + t) / dist.sf(age), rtol=1e-12)
    second, _ = integrate.quad(lambda y: dist.pdf(age + y) * dist.cdf(t - y), 0, t, epsabs=1e-12)
    assert_allclose(generations[1], second / dist.sf(age), rtol=1e-9)
