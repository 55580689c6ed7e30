"""How a distribution ages, and numbers that sum it up."""

from ._aging import HazardShape, aging_classes, hazard_shape
from ._summaries import (
    bowley_skewness,
    mode,
    moors_kurtosis,
    normalized_entropy,
    rescale,
    stress_strength,
)

__all__ = [
    "HazardShape",
    "aging_classes",
    "bowley_skewness",
    "hazard_shape",
    "mode",
    "moors_kurtosis",
    "normalized_entropy",
    "rescale",
    "stress_strength",
]
