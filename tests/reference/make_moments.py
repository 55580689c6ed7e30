"""Write moments.json: mean, variance, skewness, kurtosis and entropy by mpmath's quadrature.

Run from the project's root as `python -m tests.reference.make_moments`. It computes the
cases that the file lacks; delete the file to compute them all.
"""

import functools
import json
from pathlib import Path

from mpmath import mp

from tests.distributions.cases import ALL
from tests.reference import models

PATH = Path(__file__).with_name("moments.json")


def log_quantile(name, shapes, cumhazard):
    low, high = mp.mpf(-2000), mp.mpf(0 if name == "nlt_power" else -30)
    while name != "nlt_power" and models.cumhazard(name, mp.exp(high), shapes) < cumhazard:
        high += 0.25 if name == "chen" and shapes[0] > 1 else 2
    for _ in range(70):
        middle = (low + high) / 2
        below = models.cumhazard(name, mp.exp(middle), shapes) < cumhazard
        low, high = (middle, high) if below else (low, middle)
    return low


def moments(name, shapes):
    @functools.cache
    def density(y):
        with mp.workdps(75):
            x = mp.exp(y)
            return models.hazard(name, x, shapes) * mp.exp(-models.cumhazard(name, x, shapes))

    levels = [1e-26, 1e-20, 1e-15, 1e-10, 1e-6, 1e-3, 0.05, 0.3, 1, 3, 8, 20, 50, 100, 170, 260]
    with mp.workdps(75):
        edges = [log_quantile(name, shapes, level) for level in levels]
    if name == "nlt_power":
        edges = [*edges[:11], mp.mpf(-1e-21)]
    edges = sorted([*edges, *(y for y in mp.arange(-30, 30, 3) if edges[0] < y < edges[-1])])

    def expect(function):
        def integrand(y):
            return function(mp.exp(y), density(y)) * density(y) * mp.exp(y)

        # mpmath's tolerance is absolute.
        size = max(abs(integrand(y)) for y in edges) or 1
        scaled = mp.quad(lambda y: integrand(y) / size, edges, method="gauss-legendre", maxdegree=5)
        return size * scaled

    assert abs(expect(lambda x, f: 1) - 1) < 1e-14, (name, shapes)
    mean = expect(lambda x, f: x)
    var, third, fourth = (expect(lambda x, f, k=k: (x / mean - 1) ** k) for k in (2, 3, 4))
    entropy = expect(lambda x, f: -mp.log(f))
    return [float(v) for v in (mean, var * mean**2, third / var**1.5, fourth / var**2 - 3, entropy)]


if __name__ == "__main__":
    mp.dps = 24
    stored = json.loads(PATH.read_text()) if PATH.exists() else []
    known = {(name, tuple(shapes)): values for name, shapes, values in stored}
    for case in ALL:
        known[case] = known.get(case) or moments(*case)
        rows = [json.dumps([*case, known[case]]) for case in ALL if case in known]
        PATH.write_text("[\n" + ",\n".join(rows) + "\n]\n")
