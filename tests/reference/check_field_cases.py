"""Recompute the maxima in field_cases.json with mpmath, by Newton's method from the stated ones.

Run `python -m tests.reference.check_field_cases`.
"""

import functools
import json
from pathlib import Path

import mpmath as mp


def weibull(t, log_shape, log_scale):
    cumhazard = (t / mp.exp(log_scale)) ** mp.exp(log_shape)
    return mp.exp(-cumhazard), mp.exp(log_shape - cumhazard) * cumhazard / t


def lognorm(t, log_shape, log_scale):
    z = (mp.log(t) - log_scale) / mp.exp(log_shape)
    return mp.ncdf(-z), mp.npdf(z) / mp.exp(log_shape) / t


def loglik(model, case, *parameters):
    def sf(t):
        return 0 if t is None else model(mp.mpf(t), *parameters)[0] if t else 1

    entries = case["entry"] or [0] * len(case["lower"])
    total = 0
    for a, b, n, entry in zip(case["lower"], case["upper"], case["count"], entries, strict=True):
        chance = model(mp.mpf(a), *parameters)[1] if a == b else sf(a) - sf(b)
        total += n * mp.log(chance / sf(entry))
    return total


def check(model, case, shape):
    stated, height = case[model.__name__], functools.partial(loglik, model, case)
    point = mp.matrix([mp.log(stated[shape]), mp.log(stated["scale"])])
    for _ in range(2):
        a, b, c = (mp.diff(height, list(point), order) for order in [(2, 0), (1, 1), (0, 2)])
        cov = -(mp.matrix([[a, b], [b, c]]) ** -1)
        point += cov * mp.matrix([mp.diff(height, list(point), n) for n in [(1, 0), (0, 1)]])
    assert abs(height(*point) - stated["loglik"]) < 1e-8
    for i, name in enumerate(["shape", "scale"] * (model is weibull)):
        assert abs(mp.exp(point[i]) * mp.sqrt(cov[i, i]) / stated[f"se_{name}"] - 1) < 1e-5


if __name__ == "__main__":
    mp.mp.dps = 30
    for case in json.loads(Path(__file__).with_name("field_cases.json").read_text()):
        if case["weibull"]:
            check(weibull, case, "shape")
            check(lognorm, case, "s")
            print(case["id"], "agrees")
