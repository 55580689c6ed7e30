"""Lifetime distributions for `scipy.stats`, and the reliability analysis that SciPy lacks."""

from ._warnings import AccuracyWarning, FitWarning
from .data import *  # noqa: F403

__all__ = ["AccuracyWarning", "FitWarning"]
