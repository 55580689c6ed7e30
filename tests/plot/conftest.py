import pytest
from matplotlib import pyplot

import scipy_lifedist as ld


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="session")
def fans():
    return ld.fit(ld.weibull, ld.load_example("genfan"))


@pytest.fixture(scope="session")
def ranking():
    return ld.compare(ld.load_example("genfan"), ["weibull", "lognorm", "expon", "fisk", "lindley"])


@pytest.fixture(scope="session")
def bathtub_map():
    return ld.sizer(ld.load_example("aarset"), quantile="pointwise")
