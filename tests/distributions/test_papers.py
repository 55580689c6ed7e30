"""The curves and tables that the families' sources print."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedist as ld

PRINTED = np.loadtxt(
    Path(__file__).parents[1] / "reference" / "lindley_mixture_tables.csv", delimiter=","
)
COLUMNS = ("pdf", "cdf", "sf", "hazard")
# The cells of those tables that are wrong in print, by p.
MISPRINTS = {
    1.0: {("hazard", 0.83), ("sf", 4.77)},
    0.0: set(),
    0.1: {("pdf", 2.77), ("sf", 2.77), *(("hazard", x) for x in (0.34, 2.77, 3.17, 4.77, 4.93))},
    0.5: {("hazard", 1.32), ("sf", 1.97)},
    0.3: {("hazard", 4.13), ("hazard", 4.93)},
}


@pytest.mark.parametrize(
    ("p", "dist"),
    [
        (1.0, ld.lindley(1)),
        (0.0, ld.lindley2(1, 2)),
        *((p, ld.lindley_mixture(p, 1, 1, 2)) for p in MISPRINTS),
    ],
    ids=repr,
)
def test_curves_of_el_damsesy_el_genidy_and_el_gazar(p, dist):
    _, ages, *columns = PRINTED[PRINTED[:, 0] == p].T
    assert len(ages) == 20
    differing = {
        (method, x)
        for method, printed in zip(COLUMNS, columns, strict=True)
        for x in ages[np.abs(getattr(dist, method)(ages) - printed) > 0.0012]
    }
    assert differing == MISPRINTS[p]


# The rest are from "Two-Parameter Lifetime Distributions for Reliability Studies of Renewal
# Processes", 1958, which computed to two or three digits. Each row is also recomputed to four.


def entropy_at_mean_one(dist):
    return dist.entropy() - np.log(dist.mean())


@pytest.mark.parametrize(
    ("family", "ratio", "printed", "recomputed"),
    [
        (ld.linear_hazard, 0.0, (0, 0.886, 0.717), (0, 0.8862, 0.7162)),
        (ld.linear_hazard, 0.4, (0.287, 0.717, 0.854), (0.2868, 0.7170, 0.8537)),
        (ld.linear_hazard, 1.2, (0.604, 0.503, 0.950), (0.6038, 0.5032, 0.9494)),
        (ld.quadratic_hazard, 0.0, (0, 0.893, 0.399), (0, 0.8930, 0.3994)),
        (ld.quadratic_hazard, 0.5, (0.353, 0.705, 0.733), (0.3517, 0.7035, 0.7327)),
        (ld.quadratic_hazard, 2.0, (0.798, 0.399, 0.954), (0.7950, 0.3975, 0.9596)),
    ],
)
def test_table_1_rates_and_entropy_at_a_mean_life_of_one(family, ratio, printed, recomputed):
    rates = np.array([ratio, 1]) * family.mean(ratio, 1)
    assert family.mean(*rates) == pytest.approx(1, rel=1e-12)
    row = [*rates, family.entropy(*rates)]
    assert_allclose(row, recomputed, atol=5e-5, rtol=0)
    assert_allclose(row, printed, atol=6e-3, rtol=0)


def test_table_2_truncated_normal_at_a_mean_life_of_one():
    dist = ld.truncated_normal([-1, 0, 1, 2, 3, 4])
    sigma, entropy = 1 / dist.mean(), entropy_at_mean_one(dist)
    assert_allclose(sigma, [1.9043, 1.2533, 0.7766, 0.4866, 0.3328, 0.2500], atol=5e-5)
    assert_allclose(entropy, [0.9846, 0.9516, 0.8496, 0.6203, 0.3108, 0.0323], atol=5e-5)
    assert_allclose(sigma, [1.90, 1.253, 0.778, 0.487, 0.333, 0.250], atol=5e-3)
    # The last entropy is misprinted as 0.017.
    assert_allclose(entropy[:-1], [0.985, 0.952, 0.850, 0.621, 0.313], atol=3e-3)


@pytest.mark.parametrize(
    "dist",
    [ld.linear_hazard(2, 0), ld.quadratic_hazard(2, 0), ld.truncated_normal(-1e4), ld.weibull(1)],
    ids=repr,
)
def test_tables_3_and_4_the_exponential_limit_has_an_entropy_of_one(dist):
    assert entropy_at_mean_one(dist) == pytest.approx(1, abs=1e-9)


def test_table_4_largest_entropy_of_the_lognormal():
    largest = ld.normalized_entropy(stats.lognorm(np.linspace(0.5, 1.5, 11))).max()
    assert largest == pytest.approx(0.9189, abs=5e-5)


@pytest.mark.parametrize(
    ("dist", "mean"), [(ld.weibull(1), 19_496), (ld.truncated_normal(4), 1698)]
)
def test_section_8_mean_life_when_95_percent_survive_1000_hours(dist, mean):
    assert dist.mean() * 1000 / dist.isf(0.95) == pytest.approx(mean, abs=0.5)
