import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats

import scipy_lifedist as ld
from tests.distributions.cases import TYPICAL

POLICIES = [ld.age_replacement, ld.block_replacement]


def age_costs(dist, t, ratio):
    length = integrate.cumulative_simpson(dist.sf(t), x=t)
    return (ratio * dist.sf(t[1:]) + dist.cdf(t[1:])) / length


def block_costs(dist, t, ratio):
    """Solve the renewal equation by the trapezoid rule, step by step."""
    cdf, total = dist.cdf(t), np.zeros(len(t))
    mass = np.diff(cdf)
    weights = (mass[:-1] + mass[1:]) / 2
    for n in range(1, len(t)):
        total[n] = (cdf[n] + weights[: n - 1] @ total[n - 1 : 0 : -1]) / (1 - mass[0] / 2)
    return (ratio + total[1:]) / t[1:]


def check_against_brute_force(policy, dist, ratio):
    t = np.linspace(0, 4 * dist.mean(), 3001)
    costs = (age_costs if policy is ld.age_replacement else block_costs)(dist, t, ratio)
    found = policy(dist, 50 * ratio, 50)
    assert_allclose(found.cost_rate, 50 * min(costs.min(), 1 / dist.mean()), rtol=1e-3)
    assert_allclose(found.saving, 1 - found.cost_rate * dist.mean() / 50, atol=1e-14)
    if found.saving > 1e-2:
        assert abs(found.time - t[1 + costs.argmin()]) < 2 * t[1]
    return found, costs


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("name", ld.families)
def test_each_family_agrees_with_brute_force(policy, name):
    check_against_brute_force(policy, ld.families[name](*TYPICAL[name]), 0.1)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(("ratio", "first_wins"), [(0.02, True), (0.15, False)])
def test_the_better_of_two_local_minima(policy, ratio, first_wins):
    dist = ld.mixture([ld.weibull(8), ld.weibull(8, scale=4)], [0.2, 0.8])
    found, costs = check_against_brute_force(policy, dist, ratio)
    assert np.count_nonzero(np.diff(np.sign(np.diff(costs[:1200]))) > 0) >= 2
    assert (found.time < 1) == first_wins


@pytest.mark.parametrize("ratio", [1e-12, 1e-3, 0.3])
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_best_age_of_a_weibull(ratio, unit):
    def condition(t):
        return t * np.sqrt(np.pi) * special.erf(t) + np.expm1(-(t**2)) - ratio / (1 - ratio)

    best = optimize.brentq(condition, 0, 9, xtol=1e-20)
    found = ld.age_replacement(ld.weibull(2, scale=unit), ratio, 1)
    assert_allclose([found.time / unit, found.cost_rate * unit], [best, 2 * best * (1 - ratio)])


@pytest.mark.parametrize("ratio", [1e-10, 1e-3, 0.2, 0.2499])
def test_the_best_block_of_a_gamma(ratio):
    # U = t / 2 - (1 - exp(-2 t)) / 4, so a best interval exists just below the ratio 1/4.
    best = special.gammaincinv(2, 4 * ratio) / 2
    found = ld.block_replacement(stats.gamma(2), ratio, 1)
    assert_allclose([found.time, found.cost_rate], [best, -np.expm1(-2 * best) / 2], rtol=1e-6)
    assert ld.block_replacement(stats.gamma(2), 0.2501, 1).time == np.inf


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("shape", [0.5, 1])
def test_replacing_at_the_end_of_a_failure_free_period(policy, shape):
    found = policy(ld.weibull(shape, loc=2), 1, 10)
    assert found.time == 2
    assert_allclose(found.cost_rate, 0.5, rtol=1e-12)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    ("dist", "planned"),
    [(stats.expon(), 1e-9), (ld.weibull(0.5), 0.1), (ld.weibull(3), 1), (stats.lomax(0.8), 0.1)],
)
def test_where_planning_does_not_pay(policy, dist, planned):
    found = policy(dist, planned, 1)
    assert (found.time, found.saving) == (np.inf, 0)
    assert_allclose(found.cost_rate, 1 / dist.mean())
    assert str(found).startswith("Run to failure")


def test_the_best_age_where_the_density_is_infinite_at_both_ends():
    check_against_brute_force(ld.age_replacement, stats.beta(0.8, 0.5), 0.1)


def test_cost_curves():
    t = np.array([[0.01, 0.5], [3, 200]])
    age, block = (pickle.loads(pickle.dumps(policy(stats.gamma(2), 1, 8))) for policy in POLICIES)
    assert_allclose(
        age.cost_rate_at(t), (8 - 7 * (1 + t) * np.exp(-t)) / (2 - (2 + t) * np.exp(-t))
    )
    assert_allclose(block.cost_rate_at(t), (1 + 4 * t + 2 * np.expm1(-2 * t)) / t)
    for found in (age, block):
        assert_allclose(found.cost_rate_at(found.time), found.cost_rate)
        assert_allclose(found.cost_rate_at([0, np.inf, np.nan]), [np.inf, 4, np.nan])


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((ld.weibull(2), 0, 1), "cost_planned is 0"),
        ((ld.weibull(2), 1, -5), "cost_failure is -5"),
        ((ld.weibull(2), 1, np.inf), "cost_failure is inf"),
        ((ld.weibull(2), 1e-300, 1e300), "same unit"),
        ((stats.norm(2), 1, 5), "below 0"),
    ],
)
def test_bad_input(policy, arguments, message):
    with pytest.raises(ValueError, match=message):
        policy(*arguments)
