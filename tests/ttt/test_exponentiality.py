import json

import numpy as np
import pytest
from scipy import stats

import scipy_lifedist as ld
from tests.ttt import study

SAMPLE = np.random.default_rng(0).weibull(1.2, 30)


@pytest.mark.parametrize("design", [study.complete, study.censored, study.entered_late])
def test_pvalues_are_uniform_under_the_null(design):
    rng = np.random.default_rng(0)
    samples = sorted((design(30, rng) for _ in range(600)), key=lambda data: data.n_failures)
    with study.shared_nulls():
        pvalues = [
            ld.exponentiality_test(data, n_resamples=1999, rng=rng).pvalue for data in samples
        ]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


@pytest.mark.parametrize("name", study.ALTERNATIVES)
def test_rejects_each_kind_of_aging(name):
    x = study.ALTERNATIVES[name].rvs(300, np.random.default_rng(0))
    assert ld.exponentiality_test(x, n_resamples=999, rng=1).pvalue == 0.001


def test_the_statistic_depends_on_neither_seed_nor_unit():
    first = ld.exponentiality_test(SAMPLE, n_resamples=99, rng=1)
    second = ld.exponentiality_test(SAMPLE[::-1] * 1e-200, n_resamples=9, rng=2)
    assert first.statistic == pytest.approx(second.statistic, rel=1e-12)
    assert set(json.loads(json.dumps(first.to_dict()))) == {"statistic", "pvalue"}


def test_workers_change_nothing():
    options = {"n_resamples": 1200, "rng": 5}
    shared = ld.exponentiality_test(SAMPLE, workers=2, **options)
    assert shared == ld.exponentiality_test(SAMPLE, **options)


def test_a_long_watch_without_failures_rejects():
    def pvalue(end):
        data = ld.LifeData([*range(1, 11), end], [1] * 10 + [0], count=[1] * 10 + [10**9])
        return ld.exponentiality_test(data, rng=1).pvalue

    assert pvalue(11) > 0.5
    # All ten failures fall in the first third of the watch; that test gets 4% of the level.
    assert pvalue(30) == pytest.approx(3.0**-10 / 0.04)


def test_bad_n_resamples():
    with pytest.raises(ValueError, match="n_resamples is 0"):
        ld.exponentiality_test(SAMPLE, n_resamples=0)
