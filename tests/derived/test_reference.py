"""Derived distributions against their definitions in mpmath."""

import functools
import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from tests.reference import make_derived

REFERENCE = json.loads(make_derived.PATH.read_text())
pytestmark = pytest.mark.parametrize("name", make_derived.CASES)


@functools.cache
def case(name):
    rows = {key: np.array(row) for key, row in REFERENCE[name].items()}
    return make_derived.CASES[name](make_derived.PACKAGE), rows


def test_both_tails(name):
    dist, exact = case(name)
    ages, cumhazard = exact["ages"], exact["cumhazard"]
    assert_allclose(dist.logsf(ages), -cumhazard, rtol=1e-10)
    assert_allclose(dist.cdf(ages), -np.expm1(-cumhazard), rtol=1e-10)
    assert_allclose(dist.hazard(ages), exact["hazard"], rtol=1e-10)
    assert_allclose(dist.logpdf(ages), np.log(exact["hazard"]) - cumhazard, rtol=1e-10, atol=1e-10)


def test_quantiles(name):
    dist, exact = case(name)
    ages, cumhazard = exact["ages"], exact["cumhazard"]
    early, late = cumhazard < 1, (cumhazard > 1) & (cumhazard < 700)
    assert_allclose(dist.ppf(-np.expm1(-cumhazard[early])), ages[early], rtol=1e-10)
    assert_allclose(dist.isf(np.exp(-cumhazard[late])), ages[late], rtol=1e-10)


def test_mean_residual_life(name):
    dist, exact = case(name)
    assert_allclose(dist.mrl(exact["ages"]), exact["mrl"], rtol=1e-9)


def test_mean_variance_and_entropy(name):
    dist, exact = case(name)
    assert_allclose([*dist.stats(), dist.entropy()], exact["summary"], rtol=1e-9)


def test_samples_follow_the_cdf(name):
    dist, _ = case(name)
    sample = dist.rvs((2, 250), random_state=1)
    assert sample.shape == (2, 250)
    assert stats.kstest(sample.ravel(), dist.cdf).pvalue > 1e-3
    assert isinstance(dist.rvs(random_state=1), float)


def test_pickling(name):
    dist, exact = case(name)
    copy = pickle.loads(pickle.dumps(dist))
    assert isinstance(copy.dist, stats.rv_continuous)
    assert repr(copy) == repr(dist)
    assert_array_equal(copy.hazard(exact["ages"]), dist.hazard(exact["ages"]))
