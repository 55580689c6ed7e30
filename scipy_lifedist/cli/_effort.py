"""How much resampling fits in a few seconds.

The choice rests on a formula and never on the clock, so that output is the same on every run.
"""

from ..fitting import FitResult
from ..fitting._weibull import is_plain_weibull

FEWEST_SAMPLES = 39  # the fewest that give 95% limits
_SAMPLE_SIZES = (999, 499, 199, 99, FEWEST_SAMPLES)
_SECONDS = 2.0
_REFITS_IN_A_PROFILE = 30


def affordable_samples(fit: FitResult, n_rows: int | None = None) -> int:
    """Return how many samples to refit, or 0 if even the fewest would take too long."""
    seconds = _refit_seconds(fit, _rows(fit) if n_rows is None else n_rows)
    fallback = FEWEST_SAMPLES if FEWEST_SAMPLES * seconds <= 3 * _SECONDS else 0
    return next((size for size in _SAMPLE_SIZES if size * seconds <= _SECONDS), fallback)


def can_afford_profiles(fit: FitResult) -> bool:
    """Tell whether to profile the likelihood, which matters most where failures are few."""
    data = fit._fit.data
    seconds = len(fit.free) * _REFITS_IN_A_PROFILE * _refit_seconds(fit, data.n_rows)
    regular = all(error > 0 for error in fit.se.values())
    if regular and data.n_failures >= 5000:
        return False
    return seconds <= (5 if data.n_failures < 500 else 2) * _SECONDS


def _rows(fit: FitResult) -> int:
    """Return the size of a simulated sample, which has a row for each failure."""
    data = fit._fit.data
    return max(data.n_rows, data.n_failures * fit._fit.can_simulate)


def _refit_seconds(fit: FitResult, n_rows: int) -> float:
    if is_plain_weibull(fit._fit.model):
        return 4e-7 * (n_rows + 150)
    each = 5e-2 if len(fit.free) > 3 else 2e-3 * len(fit.free)
    return each * (1 if all(error > 0 for error in fit.se.values()) else 2) * (1 + n_rows / 2000)
