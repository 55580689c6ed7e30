"""Bad input, and data that has no estimate."""

import numpy as np
import pytest
from scipy import stats

import scipy_lifedist as ld

INF = np.inf


@pytest.mark.parametrize("fit", [ld.weibull.fit, lambda x: ld.fit("chen", x), ld.compare])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "empty"),
        ([1, np.nan, 3], "NaN is a missing value"),
        ([1, INF, 3], "must be finite"),
        ([1, -2, 3], "can't be negative"),
        (["1", "two"], "text|not a number"),
        (np.ma.masked_array([1, 2, 3], [0, 1, 0]), "masked"),
    ],
)
def test_bad_data(fit, data, message):
    with pytest.raises(ValueError, match=message):
        fit(data)


@pytest.mark.parametrize("family", [ld.weibull, ld.gen_lindley, stats.lognorm, stats.gamma])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([3, 3, 3], "one distinct value, 3"),
        ([1, 0, 3], "Row 1 is a failure at exactly 0"),
        (ld.LifeData([1, 2], [0, 0]), "no failures"),
        (ld.LifeData.from_intervals([0, 0], [1, 2]), "failed by its first inspection"),
        (ld.LifeData.from_intervals([0, 5], [5, INF]), "1 distinct age"),
        (ld.LifeData.from_intervals([1, 2, 0, 0], [INF, INF, 5, 6]), "between 2 and 5"),
    ],
)
def test_data_without_an_estimate(family, data, message):
    with pytest.raises(stats.FitError, match=message):
        ld.fit(family, data)


@pytest.mark.parametrize("name", ["weibull", "gen_lindley", "lognorm"])
def test_fewer_failures_at_later_inspections(name):
    data = ld.LifeData.from_intervals([0, 1, 0, 3], [1, INF, 3, INF], count=[8, 2, 2, 8])
    with pytest.raises(stats.FitError, match=r"[Nn]o maximum"):
        ld.fit(name, data)


def test_a_failure_at_0_is_fitted_where_the_density_there_is_finite():
    assert ld.fit(stats.expon, [0, 1, 5]).params["scale"] == pytest.approx(2, rel=1e-6)


@pytest.mark.parametrize(
    ("family", "options", "message"),
    [
        ("weibul", {}, "no family 'weibul'"),
        (ld.weibull(2), {}, "frozen"),
        (stats.poisson, {}, "discrete"),
        (ld.weibull, {"fixed": {"shape": 2}}, "no parameter 'shape'"),
        (ld.weibull, {"fixed": {"loc": 0}, "free": ["loc"]}, "both fixed and free"),
        (ld.weibull, {"fixed": {"loc": 1.5}}, "support starts at loc = 1.5"),
        (ld.nlt_power, {"fixed": {"scale": 3}}, "Row 2 reaches 4, but the support ends at 3"),
        (ld.weibull, {"method": "ols"}, "method"),
        (ld.lindley2, {"free": ["scale"]}, "not identifiable"),
        (ld.linear_hazard, {"free": ["scale"]}, "not identifiable"),
        (ld.quadratic_hazard, {"free": ["scale"]}, "not identifiable"),
    ],
)
def test_bad_models(family, options, message):
    with pytest.raises(ValueError, match=message):
        ld.fit(family, [1, 2, 4], **options)


def test_moments_need_complete_data():
    with pytest.raises(ValueError, match="needs complete data"):
        ld.fit(ld.weibull, ld.load_example("genfan"), method="mm")


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"loc": 1}, "Row 2 is a failure"),
        ({"loc": 2}, "Row 2 fails"),
        ({"scale": 4}, "Row 4 reach"),
    ],
)
def test_a_row_is_named_by_the_users_number_despite_empty_rows(fixed, message):
    data = ld.LifeData([0.5, 9, 1, 3, 4], [1, 1, 1, 1, 0], count=[0, 0, 1, 1, 1])
    with pytest.raises(stats.FitError, match=message):
        ld.fit(ld.nlt_power, data, fixed=fixed)


def test_spacings_are_not_offered_as_the_mend_for_spacings():
    data = ld.LifeData(1e4 + np.array([0.59, 0.169, 0.1916, 0.3018, 1.538]), [0, 0, 1, 1, 0])
    with pytest.raises(stats.FitError, match="Fix the parameter"):
        ld.fit("lognorm", data, free=["loc"], method="mps")
