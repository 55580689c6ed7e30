"""The mean residual life of any distribution, and of data."""

from ._functions import empirical_mrl, mean_residual_life

__all__ = ["empirical_mrl", "mean_residual_life"]
