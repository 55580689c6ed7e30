import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import scipy_lifedist as ld
from tests.plot.reading import labels, line

ERLANG = {"part": stats.gamma(2)}


def erlang_renewals(t):
    return t / 2 + np.expm1(-2 * t) / 4


def test_count_and_rate_match_their_closed_forms():
    ax = ld.plot.renewal(ERLANG, sockets=10)
    t, count = line(ax, "part")
    assert_allclose(ax.get_xlim(), (0, 6))
    assert ax.get_ylabel() == "Expected replacements in 10 sockets"
    assert_allclose(count, 10 * erlang_renewals(t), rtol=1e-4, atol=1e-9)
    t, rate = line(ld.plot.renewal(ERLANG, 5, rate=True), "part")
    assert_allclose(rate, -np.expm1(-2 * t) / 2, rtol=1e-4)


def test_a_fleet_is_the_sum_of_its_parts():
    t, count = line(ld.plot.renewal(ERLANG, 5, age=[0, 1, 1]), "part")
    # At age 1, a part is in its second stage with probability 1/2, which is the equilibrium.
    assert_allclose(count, erlang_renewals(t) + 2 * t / 2, rtol=1e-4)
    t, count = line(ld.plot.renewal(ERLANG, 5, age=ld.equilibrium(stats.gamma(2))), "part")
    assert_allclose(count, t / 2, rtol=1e-4)


def test_a_long_lived_model_does_not_squeeze_the_others():
    models = [ld.weibull(2), stats.expon(scale=1e6)]
    assert ld.plot.renewal(models).get_xlim()[1] < 20
    assert ld.plot.replacement_cost(models, 1, 5).get_xlim()[1] < 5


def test_cost_curve_and_its_minimum():
    ax = ld.plot.replacement_cost({"part": ld.weibull(2)}, 1, 5)
    (t, cost), (mark,) = ax.lines[0].get_xydata().T, ax.lines[1].get_xydata()
    in_service = np.sqrt(np.pi) / 2 * special.erf(t)
    assert_allclose(cost, (5 - 4 * np.exp(-(t**2))) / in_service, rtol=1e-8)
    assert_allclose(mark, (t[cost.argmin()], cost.min()))
    assert_allclose(mark[1], 4 * 2 * mark[0])  # at the optimum, the extra cost times the hazard
    assert_allclose(line(ax, "cost of running to failure")[1], 10 / np.sqrt(np.pi))
    assert labels(ax)[0] == "part: replace at age 0.511, saving 28%"


def test_a_nearly_fixed_life_is_not_rounded_past_its_failures():
    dist = ld.weibull(5000, scale=299_900)
    label = labels(ld.plot.replacement_cost({"part": dist}, 1, 9))[0]
    assert 1e-6 < dist.cdf(float(label.split("age ")[1].split(",")[0])) < 1e-4


def test_block_policy_brings_its_own_costs():
    ax = ld.plot.replacement_cost(ld.block_replacement(stats.gamma(2), 1, 10))
    t, cost = ax.lines[0].get_xydata().T
    assert_allclose(cost, (1 + 10 * erlang_renewals(t)) / t, rtol=1e-6)
    assert labels(ax)[0].startswith("replace every ")


def test_says_when_planning_does_not_pay():
    ax = ld.plot.replacement_cost({"part": stats.expon()}, 1, 5, kind="both")
    assert labels(ax)[:2] == [f"part: {kind} replacement does not pay" for kind in ("age", "block")]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: ld.plot.renewal([1.0, 2.0]), "needs a model, not data"),
        (lambda: ld.plot.renewal(ERLANG, -1), "horizon"),
        (lambda: ld.plot.renewal(ERLANG, age=[1, 2], sockets=3), "one age for each socket"),
        (lambda: ld.plot.replacement_cost(ERLANG, 1), "Give both"),
        (lambda: ld.plot.replacement_cost(ld.age_replacement(ld.weibull(2), 1, 5), 2, 9), "own"),
    ],
)
def test_bad_input(draw, message):
    with pytest.raises(ValueError, match=message):
        draw()
