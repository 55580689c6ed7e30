"""Type aliases shared by the whole package."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# What elementwise code takes and gives: an array, or a float in place of a 0-d array.
Values: TypeAlias = Any
# Ours, a frozen scipy.stats distribution or a new-style SciPy random variable.
AnyDistribution: TypeAlias = Any
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
Workers: TypeAlias = int | Callable[..., Iterable[Any]]
