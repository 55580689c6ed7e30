"""Write derived.json: derived distributions, worked out from their definitions in mpmath.

Run from the project's root as `python -m tests.reference.make_derived`. Each case is one recipe,
given either the package or `Exact` to build with. The package only proposes the ages.
"""

import functools
import json
from itertools import pairwise, product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from mpmath import mp
from scipy import stats

import scipy_lifedist as ld

PATH = Path(__file__).with_name("derived.json")

CASES = {
    "two kinds": lambda m: m.mixture([m.weibull(0.7, 0, 50), m.gamma(3, 0, 500)], [0.25, 0.75]),
    "far apart": lambda m: m.mixture(
        [m.weibull(30, 0, 1e-6), m.weibull(8, 0, 1), m.weibull(50, 0, 1e6)], [0.625, 0.25, 0.125]
    ),
    "gap": lambda m: m.mixture([m.uniform(1, 2), m.weibull(2, 10, 3)], [0.375, 0.625]),
    "heavy": lambda m: m.mixture([m.weibull(2, 0, 1e-9), m.lomax(2.5, 0, 1e-9)], [0.875, 0.125]),
    "barely used": lambda m: m.residual_life(m.weibull(0.5, 0, 1e9), 1e-3),
    "very old": lambda m: m.residual_life(m.weibull(2.5, 0, 1e-9), 1e-7),
    "old gamma": lambda m: m.residual_life(m.gamma(2, 0, 3), 3000),
    "before the start": lambda m: m.residual_life(m.weibull(1.5, 70, 100), 30),
    "near the end": lambda m: m.residual_life(m.uniform(2, 8), 9.5),
    "window": lambda m: m.truncate(m.weibull(2, 0, 10), 5, 20),
    "sliver": lambda m: m.truncate(m.gamma(3, 0, 1), 2, 2.015625),
    "far left": lambda m: m.truncate(m.weibull(50, 0, 1), 1e-9, 1e-8),
    "far right": lambda m: m.truncate(m.weibull(2, 0, 1), 100, 100.015625),
    "no mean": lambda m: m.truncate(m.lomax(0.5, 0, 1), 0, 1e6),
    "median of many": lambda m: m.k_out_of_n(m.weibull(0.5, 0, 1e9), 100, 200),
    "last of many": lambda m: m.k_out_of_n(m.gamma(2, 0, 1e-9), 1, 1000),
    "two of three": lambda m: m.k_out_of_n(m.lomax(1.25, 0, 1), 2, 3),
    "competing": lambda m: m.k_out_of_n(
        [m.weibull(0.5, 0, 9), m.weibull(4, 1, 2), m.uniform(0, 3)], 3
    ),
    "unlike": lambda m: m.k_out_of_n(
        [m.weibull(0.5, 0, 1), m.gamma(2, 0, 1), m.uniform(1, 2), m.lomax(3, 0, 5)], 2
    ),
    "nested": lambda m: m.residual_life(
        m.k_out_of_n([CASES["two kinds"](m), CASES["far apart"](m)], 1), 100
    ),
    "systems of systems": lambda m: m.k_out_of_n(
        m.k_out_of_n([CASES["gap"](m), CASES["window"](m)], 2), 2, 4
    ),
}


class Exact:
    """Lifetimes as functions of t that give (F, S), with the ages at which they have kinks."""

    def __init__(self, chances, kinks):
        self.chances, self.kinks = chances, kinks

    def cumhazard(self, t):
        cdf, sf = self.chances(t)
        return -mp.log1p(-cdf) if cdf < 0.5 else -mp.log(sf)

    @staticmethod
    def _placed(standard, loc, scale, kinks=()):
        return Exact(lambda t: standard((t - loc) / scale) if t > loc else (0, 1), [loc, *kinks])

    @staticmethod
    def weibull(c, loc, scale):
        return Exact._placed(lambda x: (-mp.expm1(-(x**c)), mp.exp(-(x**c))), loc, scale)

    @staticmethod
    def gamma(a, loc, scale):
        def chances(x):
            sf = mp.exp(-x) * mp.fsum(x**j / mp.factorial(j) for j in range(a))
            return 1 - sf if x > 1e-3 else mp.gammainc(a, 0, x, regularized=True), sf

        return Exact._placed(chances, loc, scale)

    @staticmethod
    def lomax(c, loc, scale):
        return Exact._placed(lambda x: (-mp.expm1(-c * mp.log1p(x)), (1 + x) ** -c), loc, scale)

    @staticmethod
    def uniform(loc, scale):
        return Exact._placed(lambda x: (min(x, 1), max(1 - x, 0)), loc, scale, [loc + scale])

    @staticmethod
    def mixture(parts, weights):
        def chances(t):
            return [mp.fdot(weights, c) for c in zip(*(p.chances(t) for p in parts), strict=True)]

        return Exact(chances, [kink for part in parts for kink in part.kinks])

    @staticmethod
    def truncate(part, lower, upper):
        def between(a, b):
            first, last = (
                part.chances(mp.mpf(a)),
                (1, 0) if b == mp.inf else part.chances(mp.mpf(b)),
            )
            return last[0] - first[0] if first[0] < 0.5 else first[1] - last[1]

        def chances(t):
            t, total = min(max(t, lower), upper), between(lower, upper)
            return between(lower, t) / total, between(t, upper) / total

        return Exact(chances, [*part.kinks, lower, upper])

    @staticmethod
    def residual_life(part, age):
        given = Exact.truncate(part, age, mp.inf)
        return Exact(lambda t: given.chances(t + age), [kink - age for kink in given.kinks])

    @staticmethod
    def k_out_of_n(parts, k, n=None):
        def like(t):
            cdf, sf = parts.chances(t)
            if k == 1:
                return cdf**n, -mp.expm1(n * mp.log1p(-sf))
            terms = [ways * sf**j * cdf ** (n - j) for j, ways in enumerate(binomials)]
            return mp.fsum(terms[:k]), mp.fsum(terms[k:])

        def unlike(t):
            each, totals = [part.chances(t) for part in parts], [0, 0]
            for state in product((0, 1), repeat=len(parts)):
                totals[sum(state) >= k] += mp.fprod(c[s] for c, s in zip(each, state, strict=True))
            return totals

        if n:
            binomials = [mp.binomial(n, j) for j in range(n + 1)]
            return Exact(like, parts.kinks)
        return Exact(unlike, [kink for part in parts for kink in part.kinks])


PACKAGE = SimpleNamespace(
    **{name: getattr(stats, name) for name in ("gamma", "lomax", "uniform")},
    **{name: getattr(ld, name) for name in ("weibull", *ld.derived.__all__)},
)


def work_out(recipe):
    dist, exact = recipe(PACKAGE), recipe(Exact)
    lower, upper = dist.support()
    levels = [1e-3, 0.2, 0.8, 1.5, 4, 8] + [1e-25] * int(lower == 0)
    ages = np.sort(dist._inverse_cumhazard(levels + [30, 1000] * int(upper == np.inf)))
    ages = ages[ages < 1e100]

    @functools.cache
    def curves(t):
        with mp.workdps(90):
            step = t * mp.mpf(1e-25)
            hazard = (exact.cumhazard(t + step) - exact.cumhazard(t - step)) / (2 * step)
            return exact.chances(t)[1], hazard

    marks = dist._inverse_cumhazard(
        np.append(10.0 ** np.arange(-20, 2, 0.5), np.arange(40, 130, 20))
    )
    marks = [*marks, *dist.dist._breakpoints(), *exact.kinks, *ages, *10.0 ** np.arange(-50, 70)]
    marks += list(dist._inverse_cumhazard(dist.cumhazard(ages[-1]) + np.arange(5, 50, 5)))
    last = min(upper, 1e150, dist._inverse_cumhazard(dist.cumhazard(ages[-1]) + 200))
    marks = np.unique(np.clip(np.array(marks, dtype=float), max(lower, 1e-60), last))

    rule = list(zip(*mp.gauss_quadrature(24), strict=True))

    def integral(function, start=0):
        """Integrate a function of t, S and h by 24-point Gauss-Legendre on each panel."""
        total = 0
        for a, b in pairwise(map(mp.mpf, marks[marks >= start])):
            for node, weight in rule:
                t = (a + b) / 2 + (b - a) / 2 * node
                total += (b - a) / 2 * weight * function(t, *curves(t))
        return total

    assert abs(integral(lambda t, sf, h: sf * h) - 1) < 1e-13, dist
    mean = integral(lambda t, sf, h: t * sf * h)
    rows = {
        "ages": ages,
        "cumhazard": [exact.cumhazard(mp.mpf(t)) for t in ages],
        "hazard": [curves(mp.mpf(t))[1] for t in ages],
        "mrl": [integral(lambda t, sf, h: sf, t) / curves(mp.mpf(t))[0] for t in ages],
        "summary": [
            mean,
            integral(lambda t, sf, h: (t - mean) ** 2 * sf * h),
            integral(lambda t, sf, h: -sf * h * mp.log(sf * h) if sf * h > 0 else 0),
        ],
    }
    return {name: [float(value) for value in row] for name, row in rows.items()}


if __name__ == "__main__":
    np.seterr(all="ignore")
    mp.dps = 50
    rows = [f"{json.dumps(name)}: {json.dumps(work_out(case))}" for name, case in CASES.items()]
    PATH.write_text("{\n" + ",\n".join(rows) + "\n}\n")
