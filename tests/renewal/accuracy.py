"""Print the table of errors in docs/renewal.md: `python -m tests.renewal.accuracy`."""

import numpy as np
from scipy import stats

import scipy_lifedist as ld
from tests.renewal.test_solver import REFERENCE, error_of, rate_floor

GROUPS = {
    "`gamma(a)`, a = 1.5, 2, 20, 200, from 1e-6 to 1e6 mean lives": "gamma 1.5 2 20 200",
    "`gamma(a)`, a = 0.05, 0.3, 0.5, likewise": "gamma 0.05 0.3 0.5",
    "`uniform`, likewise, and at its kinks": "uniform",
    "Nearly fixed: `gamma(a)`, a = 1e4, 1e5": "gamma 10000 100000",
    "Shifted by 1: `gamma(a)`, a = 0.3, 1, 2.5": "gamma 0.3,1 1,1 2.5,1",
    "Infinite at 0 with a jump at 1: `powerlaw(a)`, a = 0.1, 0.6": "powerlaw 0.1 0.6",
    "Heavy tails: `lomax(c)`, c = 0.4, 1, 1.5, 2.5": "lomax 0.4 1.0 1.5 2.5",
}


def errors(case):
    dist = getattr(stats, case["name"])(*case["args"])
    t, *age, total, rate = np.array(case["rows"]).T
    age = age[0] if age else 0
    return (
        error_of(ld.renewal_function(dist, t, age=age), total),
        error_of(ld.renewal_density(dist, t, age=age), rate, rate_floor(dist)),
    )


def row(label, cases):
    total, rate = np.max([errors(case) for case in cases], axis=0)
    print(f"| {label} | {total:.0e} | {rate:.0e} |")


if __name__ == "__main__":
    print("| Life | U | u |\n|---|---|---|")
    cases = {(case["name"], ",".join(map(str, case["args"]))): case for case in REFERENCE["new"]}
    for label, members in GROUPS.items():
        name, *args = members.split()
        row(label, [cases[name, arg] for arg in args or [""]])
    row("Known ages: `gamma(a)`, a = 0.1, 0.5, 2, and `uniform`", REFERENCE["aged"])
