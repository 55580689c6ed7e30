"""Make renewal_values.json with mpmath alone: `python tests/reference/renewal_values.py`.

Each case names a SciPy distribution and has rows of (t, U, u), or of (t, age, U, u).
"""

import json
import random
from itertools import count
from pathlib import Path

import mpmath as mp

mp.mp.dps = 30


def gamma_sum(a, t, loc=0):
    """Add up the generations, each of which is a shifted gamma."""
    a, t = mp.mpf(a), mp.mpf(t)
    mean = a + loc
    if t > 100 and t / mean * min(1, 2 * mp.pi**2 * a / mean**2) > 50:
        return t / mean + (a / mean**2 - 1) / 2, 1 / mean  # the rest is below exp(-50)
    total = rate = 0
    for i in count(1):
        x = t - i * mp.mpf(loc)
        if x <= 0:
            return total, rate
        density = mp.exp((i * a - 1) * mp.log(x) - x - mp.loggamma(i * a))
        if x > i * a + 15 * mp.sqrt(i * a) + 80:
            cdf = 1
        else:
            cdf = density * x / (i * a) * mp.hyp1f1(1, i * a + 1, x, maxterms=10**7)
        total, rate = total + cdf, rate + density
        if cdf < 1e-25 * total:
            return total, rate


def erlang_poles(a, t):
    """For a whole shape, add up the residues at the roots of (1 + s)^a = 1."""
    total, rate = t / mp.mpf(a) + (mp.mpf(1) / a - 1) / 2, mp.mpf(1) / a
    for k in count(1):
        root = mp.expjpi(mp.mpf(2 * k) / a)
        term = 2 * root * mp.exp(t * (root - 1)) / a
        total, rate = total + (term / (root - 1)).real, rate + term.real
        if abs(term) * a < 1e-22:
            return total, max(rate, 0)


def uniform(t):
    t = mp.mpf(t)
    if t > 40:
        return 2 * t - mp.mpf(1) / 3, 2
    with mp.workdps(80):
        terms = [mp.exp(t - k) * (k - t) ** k / mp.factorial(k) for k in range(int(mp.ceil(t)))]
        return sum(terms) - 1, sum(term * t / (t - k) for k, term in enumerate(terms))


def weibull(c, t):
    """Use the power series in t^c, whose coefficients obey the renewal equation."""
    with mp.workdps(100):
        c, t, terms = mp.mpf(c), mp.mpf(t), 250
        moments = [mp.gamma(k * c + 1) / mp.factorial(k) for k in range(terms)]
        series, total, rate = [0], 0, 0
        for k in range(1, terms):
            series.append(moments[k] - sum(moments[j] * series[k - j] for j in range(1, k)))
            term = (-1) ** (k - 1) * series[k] * t ** (k * c) / mp.gamma(k * c + 1)
            total, rate = total + term, rate + term * k * c / t
        assert abs(term) < 1e-20
        return total, rate


def powerlaw(a, t):
    """Write the density as a power less its delayed tail, and invert each delay by itself."""
    a, t = mp.mpf(a), mp.mpf(t)

    def inverse(delay, order):
        def transform(s):
            power, tail = mp.gamma(1 + a) / s**a, a * mp.exp(s) * mp.gammainc(a, s) / s**a
            return ((-tail) ** delay if delay else power) / (1 - power) ** (delay + 1) / s**order

        return mp.invertlaplace(transform, t - delay, method="talbot")

    return [sum(inverse(delay, order) for delay in range(int(mp.ceil(t)))) for order in (1, 0)]


def levy(t):
    """The mean is infinite, and generation i is the same law at the scale i^2."""
    t = mp.mpf(t)
    generations = range(1, int(12 * mp.sqrt(t)) + 3)
    total = sum(mp.erfc(i / mp.sqrt(2 * t)) for i in generations)
    rate = sum(i * mp.exp(-(i**2) / (2 * t)) for i in generations)
    return total, rate / mp.sqrt(2 * mp.pi * t**3)


def lomax(c, t):
    def density(s):
        return c * mp.exp(s) * mp.expint(c + 1, s)

    return [
        mp.invertlaplace(lambda s, k=k: density(s) / (1 - density(s)) / s**k, t, method="talbot")
        for k in (1, 0)
    ]


def aged_gamma(a, t, age):
    """Invert the transform of the first life over 1 less that of a new one."""
    a, age = mp.mpf(a), mp.mpf(age)

    def rate(s):
        new = (1 + s) ** -a
        return new * mp.exp(s * age) * mp.gammainc(a, (1 + s) * age) / (1 - new)

    return [
        mp.invertlaplace(lambda s, k=k: rate(s) / s**k, t, method="talbot") / mp.gammainc(a, age)
        for k in (1, 0)
    ]


def aged_uniform(t, age):
    """The first life is uniform too, so the rate is a difference of U."""
    t, rest = mp.mpf(t), 1 - mp.mpf(age)
    start = max(t - rest, 0)
    edges = [start, *(k for k in range(1, 9) if start < k < t), t]
    total = mp.quad(lambda x: 1 + uniform(x)[0], edges)
    return total / rest, (uniform(t)[0] - (uniform(start)[0] if start else -1)) / rest


def case(name, args, function, points):
    points = [point if isinstance(point, tuple) else (point,) for point in points]
    rows = [[*point, *map(float, function(*point))] for point in points]
    return {"name": name, "args": args, "rows": rows}


def main():
    rng = random.Random(1958)
    lives = [1e-6, 1e6] + [10 ** (k / 2 + rng.random() / 2) for k in range(-12, 12)]
    lives += [rng.uniform(0.3, 12) for _ in range(12)]
    kinks = [1 - 1e-9, 1.0, 1 + 1e-9, 1.0001, 2 - 1e-6, 2.0, 2 + 1e-6, 3.0]
    new = [
        case("gamma", [a], lambda t, a=a: gamma_sum(a, t), [a * x for x in lives])
        for a in (0.05, 0.3, 0.5, 1.5, 2, 20, 200)
    ]
    for a in (10**4, 10**5):
        times = [a * n + rng.gauss(0, (a * n) ** 0.5) for n in (1, 2, 7, 63, 64, 900, 10**4, 10**6)]
        new.append(case("gamma", [a], lambda t, a=a: erlang_poles(a, t), times))
    for a in (0.3, 1, 2.5):
        times = [0.5, 1.3, 2 - 1e-6, 2.0001, 3.0, 3.01, 5.5, 20.2, 1e5]
        new.append(case("gamma", [a, 1], lambda t, a=a: gamma_sum(a, t, 1), times))
    new.append(case("uniform", [], uniform, [x / 2 for x in lives] + kinks))
    for c in (0.2, 0.7, 3.5):
        new.append(case("weibull_min", [c], lambda t, c=c: weibull(c, t), [1e-5, 0.3, 1, 2.2]))
    for a in (0.1, 0.6):
        new.append(case("powerlaw", [a], lambda t, a=a: powerlaw(a, t), [0.01, 0.7, *kinks]))
    new.append(case("levy", [], levy, [0.02, 0.3, 5, 700, 1e6]))
    for c in (0.4, 1.0, 1.5, 2.5):
        new.append(case("lomax", [c], lambda t, c=c: lomax(c, t), [1e-6, 0.4, 30, 1e3, 1e6]))

    pairs = [(t, age) for t in (1e-5, 0.4, 3.0, 1e4) for age in (1e-8, 0.7, 60.0)]
    aged = [
        case("gamma", [a], lambda t, age, a=a: aged_gamma(a, t, age), pairs) for a in (0.1, 0.5, 2)
    ]
    pairs = [(t, age) for t in (0.01, 0.6, 1.0, 1.75, 4.2) for age in (0.25, 0.999)]
    aged.append(case("uniform", [], aged_uniform, pairs))
    text = json.dumps({"new": new, "aged": aged}).replace('{"name"', '\n{"name"')
    Path(__file__).with_suffix(".json").write_text(text + "\n")


if __name__ == "__main__":
    main()
