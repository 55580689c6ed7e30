import pickle

import numpy as np
import pytest
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import scipy_lifedist as ld
from tests.distributions.cases import TYPICAL
from tests.reference import models

# Each transform's new shapes, and its published cdf in terms of G.
DEFINITIONS = {
    "nlt": ((), lambda g: mp.log(1 + g, 2)),
    "dus": ((), lambda g: mp.expm1(g) / (mp.e - 1)),
    "exponentiated": ((0.3,), lambda g: g ** mp.mpf(0.3)),
    "marshall_olkin": ((40.0,), lambda g: 1 - 40 * (1 - g) / (1 - (1 - 40) * (1 - g))),
}
TWINS = [
    (ld.nlt(stats.powerlaw), ld.nlt_power),
    (ld.dus(ld.exponentiated(stats.expon)), ld.gdus_expon),
]


@pytest.mark.parametrize("name", TYPICAL)
@pytest.mark.parametrize("transform", DEFINITIONS)
def test_each_transform_of_each_family_matches_its_definition(transform, name):
    (new, function), shapes = DEFINITIONS[transform], TYPICAL[name]
    dist = getattr(ld, transform)(ld.families[name])(*new, *shapes)
    ages = np.append(dist.ppf([1e-20, 0.4]), dist.isf(1e-4 if name == "nlt_power" else 1e-40))

    def cumhazard(x):
        return -mp.log(1 - function(getattr(models, name)(x, *map(mp.mpf, shapes))[0]))

    with mp.workdps(120):
        x, step = np.array([mp.mpf(age) for age in ages]), mp.mpf(10) ** -30
        total, later = (np.array([cumhazard(age) for age in at]) for at in (x, x * (1 + step)))
        hazard = (later - total) / (x * step)
    assert_allclose(dist.cumhazard(ages), total.astype(float), rtol=1e-11)
    assert_allclose(dist.hazard(ages), hazard.astype(float), rtol=1e-11)
    assert_allclose(dist.pdf(ages), hazard.astype(float) * dist.sf(ages), rtol=1e-11)
    assert_allclose(dist.cdf(ages[:2]), [1e-20, 0.4], rtol=1e-11)


@pytest.mark.parametrize("alpha", [0.2, 3])
@pytest.mark.parametrize(("made", "named"), TWINS, ids=["nlt_power", "gdus_expon"])
def test_the_named_families_are_transforms(made, named, alpha):
    made, named = made(alpha, scale=7), named(alpha, scale=7)
    ages = named.ppf([0, 1e-12, 0.3, 0.9999])
    for method in ("pdf", "cdf", "logsf", "hazard", "mrl"):
        assert_allclose(getattr(made, method)(ages), getattr(named, method)(ages), rtol=1e-9)
    assert_allclose(made.stats(), named.stats(), rtol=1e-9)


@pytest.mark.parametrize(("made", "named"), TWINS, ids=["nlt_power", "gdus_expon"])
def test_they_give_the_same_fit(made, named):
    data = ld.load_example("components")
    assert_allclose(made.fit(data), named.fit(data), rtol=1e-6)


@pytest.mark.parametrize(
    ("family", "shapes"),
    [
        (ld.nlt(stats.expon), ()),
        (ld.dus(stats.gamma), (2,)),
        (ld.exponentiated(ld.weibull), (0.4, 3)),
        (ld.marshall_olkin(stats.lognorm), (0.3, 0.7)),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_fit_with_survivors_is_the_maximum(family, shapes):
    life = family.rvs(*shapes, scale=1000, size=300, random_state=3)
    stop = np.quantile(life, 0.8)
    fit = ld.fit(family, ld.LifeData(np.minimum(life, stop), life < stop))

    def loglik(values):
        dist = family(*values[:-1], scale=values[-1])
        return dist.logpdf(life[life < stop]).sum() + np.sum(life >= stop) * dist.logsf(stop)

    best = np.array([fit.params[name] for name in fit.free])
    nudges = 1e-3 * np.vstack([np.eye(len(best)), -np.eye(len(best))])
    assert fit.status == "converged"
    assert_allclose(fit.loglik, loglik(best), rtol=1e-12)
    assert fit.loglik > max(loglik([*shapes, 1000]), *map(loglik, best * (1 + nudges)))


def test_a_density_that_would_be_all_rounding_is_nan():
    family = ld.exponentiated(stats.powerlaw)
    assert_allclose(family.pdf(0.5, 1e-6, 2e6), 1, rtol=1e-8)
    assert np.isnan(family.pdf(0.5, 1e-17, 2e17))


def test_a_new_shape_comes_first_under_an_unused_name():
    family = ld.exponentiated(ld.marshall_olkin(ld.exponentiated(stats.gamma)))
    assert family.shapes == "power2, tilt, power, a"
    copy = pickle.loads(pickle.dumps(family))
    assert_allclose(copy.cdf(1, power2=2, tilt=1, power=3, a=1), (1 - np.exp(-1)) ** 6)
    assert_array_equal(np.isnan(family.cdf(1, [0, 1, 1], 1, 1, [1, -1, 1])), [True, True, False])


@pytest.mark.parametrize(
    ("family", "message"), [(stats.expon(), "pass the family itself"), (stats.poisson, "discrete")]
)
def test_bad_input(family, message):
    with pytest.raises(ValueError, match=message):
        ld.nlt(family)
