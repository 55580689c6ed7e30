"""Estimation, intervals, goodness of fit and comparison."""

from ._compare import Comparison, compare
from ._fit import fit
from ._rank_regression import rank_regression
from ._result import FitResult

__all__ = ["Comparison", "FitResult", "compare", "fit", "rank_regression"]
