"""`workers=` changes no result, and `progress=` alone prints."""

import functools

import numpy as np
import pytest

import scipy_lifedist as ld

FANS = ld.load_example("genfan")


def everything(**options):
    result, seeded = ld.fit("lognorm", FANS), {"rng": 7, **options}
    return [
        *[fit.aic for fit in ld.compare(FANS, ["weibull", "gamma", "chen"], **options)],
        *result.confidence_interval("s", method="bootstrap", n_resamples=30, **seeded),
        result.band("sf", 5000, method="bootstrap", n_resamples=30, **seeded).low,
        *result.goodness_of_fit(n_mc_samples=30, **seeded).null_distribution,
    ]


# From Python 3.12 on, forking a process that has threads is deprecated.
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("workers", [2, map])
def test_any_workers_give_the_same_result(workers):
    assert everything(workers=workers) == everything()


def test_progress(capsys):
    everything()
    assert capsys.readouterr() == ("", "")
    everything(progress=True)
    out, err = capsys.readouterr()
    assert (out, err.count("100%")) == ("", 4)


@pytest.mark.filterwarnings("ignore")
def test_a_local_dask_cluster():
    distributed = pytest.importorskip("distributed")
    parts = [np.random.default_rng(seed).weibull(2, 30) for seed in range(6)]
    fit = functools.partial(ld.fit, ld.weibull)
    with distributed.Client(n_workers=2, host="127.0.0.1", dashboard_address=None) as client:
        assert everything(workers=client.map) == everything()
        fits = client.gather(client.map(fit, parts))
    assert [result.params for result in fits] == [fit(part).params for part in parts]
