"""The total time on test between failures.

Under a constant hazard these spacings are independent exponentials, whatever the censoring and
late entry. Under any other, each has a mean of about 1 / hazard at its age.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .._typing import Array
from .._warnings import AccuracyWarning, warn
from ..data._kaplan_meier import kaplan_meier
from ..data._life_data import as_life_data
from ._local_polynomial import Nodes
from ._sample import risk_steps

MIN_FAILURES = 6  # with fewer, every pixel of a map is sparse
_MIN_AGES = 3
_HEAVY_TIE = 5


@dataclass(frozen=True, eq=False)
class Spacings:
    """One entry for each distinct age of failure. Tied failures share their `exposure` equally."""

    start: float  # the first age at which a unit was watched
    ages: Array
    failures: Array
    exposure: Array
    # The exposure if heavily tied ages were rounded to the nearest value, and not up.
    other_exposure: Array | None
    censored: bool

    @property
    def n(self) -> int:
        return int(self.failures.sum())

    def blocks(self, nodes: Nodes) -> Array:
        """Return the sum of the spacings in each block, in units of the mean spacing."""
        return self._in_mean_units(self.exposure, nodes)

    def other_blocks(self, nodes: Nodes) -> Array | None:
        """Return `blocks` under the other reading of ties, or None if there are few ties."""
        other = self.other_exposure
        return None if other is None else self._in_mean_units(other, nodes)

    def block_variance(self, nodes: Nodes) -> Array:
        """Return an estimate of each block's variance that holds whatever the hazard."""
        # A sum S of k exponentials has variance E[S^2] / (k + 1). Shared spacings vary less.
        distinct = self._share_out(np.ones(len(self.ages)), nodes)
        return self.blocks(nodes) ** 2 / (nodes.sizes + np.minimum(distinct, 1))

    def complete_sample(self, nodes: Nodes) -> Array:
        """Return the order statistics at the nodes of a complete sample with these spacings."""
        at_risk = nodes.n - nodes.ranks + nodes.sizes
        return np.cumsum(self.blocks(nodes) / nodes.sizes * _harmonic(at_risk, nodes.sizes))

    def age_at(self, p: Array) -> Array:
        """Return the ages by which the fractions `p` of the failures had happened."""
        ranks = np.append(0, np.cumsum(self.failures))
        return np.interp(p * self.n, ranks, np.append(self.start, self.ages))

    def _in_mean_units(self, exposure: Array, nodes: Nodes) -> Array:
        return self._share_out(exposure / exposure.sum() * self.n, nodes)

    def _share_out(self, totals: Array, nodes: Nodes) -> Array:
        ends = np.cumsum(self.failures)
        cuts = np.union1d(ends, nodes.ranks)
        pieces = np.diff(cuts, prepend=0) * (totals / self.failures)[np.searchsorted(ends, cuts)]
        return np.bincount(np.searchsorted(nodes.ranks, cuts), pieces)


def spacings_of(data: Any, purpose: str) -> Spacings:
    """Return the spacings of life data, or say why it is too thin for `purpose`."""
    data = as_life_data(data)
    ages, failures, at_risk, _ = kaplan_meier(data, purpose)
    _require_enough(failures, purpose)
    steps, units = risk_steps(data, ages[-1])
    # Ages that differ only by floating-point noise, like 0.1 + 0.2 and 0.3, are tied.
    apart = np.diff(ages) > 1e-9 * np.minimum(ages[1:], ages[-1] - ages[0])
    first, last = np.flatnonzero(np.append(True, apart)), np.append(apart, True)
    ages, failures = ages[last], np.add.reduceat(failures, first)
    at_risk = np.maximum(at_risk[first], failures)
    exposure: Array = np.bincount(
        np.searchsorted(ages, steps[1:]), units * (np.diff(steps) / ages[-1]), len(ages)
    )
    # Tied units failed one by one since the last age, so fewer and fewer were at risk.
    tied = failures > 1
    exposure[tied] *= failures[tied] / at_risk[tied] / _harmonic(at_risk[tied], failures[tied])

    seen = exposure > 0
    if not seen.all():
        _require_enough(failures[seen], purpose, " after some time on test")
        warn(
            f"{purpose} leaves out {failures[~seen].sum():.0f} of the failures, the first at age "
            f"{ages[np.argmin(seen)]:g}, as no time on test comes before them. They may be rounded "
            "down or dead on arrival. To count them, give their true ages.",
            AccuracyWarning,
        )
    _require_enough(failures[seen], purpose)
    start = steps[np.argmax(units > 0)]
    other = None
    if failures.max() >= _HEAVY_TIE:
        moved = ages + np.where(failures >= _HEAVY_TIE, np.diff(ages, append=ages[-1]) / 2, 0)
        stretch = np.diff(moved, prepend=start)[seen] / np.diff(ages, prepend=start)[seen]
        other = exposure[seen] * np.abs(stretch)
    censored = not data.is_complete
    return Spacings(start, ages[seen], failures[seen], exposure[seen], other, censored)


def warn_of_rounding() -> None:
    """Say that a finding vanishes under the other reading of tied ages."""
    warn(
        "The evidence of aging depends on how the tied ages were rounded. They were taken as "
        "rounded up; as midpoints of their classes they tell another story. Give each class's "
        "upper end, or fit models to `LifeData.from_intervals`.",
        AccuracyWarning,
    )


def _require_enough(failures: Array, purpose: str, which: str = "") -> None:
    if failures.sum() < MIN_FAILURES:
        raise ValueError(
            f"{purpose} needs at least {MIN_FAILURES} failures{which}, but data has "
            f"{failures.sum():.0f}: too few to show how the hazard changes. Gather more, or "
            "assume a model and use `fit`."
        )
    if len(failures) < _MIN_AGES:
        raise ValueError(
            f"{purpose} needs failures at {_MIN_AGES} or more distinct ages{which}, but data has "
            f"{len(failures)}: too few to show how the hazard changes. Record the ages more finely."
        )


def _harmonic(top: Array, terms: Array) -> Array:
    """Return 1 / top + 1 / (top - 1) + ..., to `terms` terms."""
    rest = top - terms
    # The difference of digammas cancels where the midpoint rule has become exact.
    return np.where(
        rest < 1e4,
        special.digamma(top + 1) - special.digamma(rest + 1),
        np.log1p(terms / (rest + 0.5)),
    )
