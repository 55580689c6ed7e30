"""The four targets of a map: weighted sums of the TTT curve that are 0 for the exponential."""

import numpy as np

from .._typing import Array
from ._local_polynomial import Nodes, on_spacings

TARGETS = ("hazard", "slope", "nbue", "dmrl")


def pixel_centres(count: int) -> Array:
    """Return the centres of `count` equal pixels from 0 to 1."""
    return (np.arange(count) + 0.5) / count


def contrast(target: str, p: Array, fit: Array) -> Array:
    """Return the target's weights on the curve, from the weights of `Nodes.fit` at `p`."""
    level, slope, curvature = fit
    total = np.zeros(level.shape[-1])
    total[-1] = 1
    if target == "hazard":
        return curvature
    if target == "slope":
        return slope - total
    if target == "nbue":
        return level - p[:, None] * total
    return (1 - p[:, None]) * slope - (total - level)


def local_average(target: str, nodes: Nodes, p: Array, bandwidth: float) -> tuple[Array, Array]:
    """Return weights on the curve that average the target over a window, and that window.

    A polynomial that is too stiff for the curve can overshoot to a sign that the target takes
    nowhere. This average can't, and its window shows where a pixel's evidence lies.
    """
    if target == "hazard":
        # Summed by parts twice, a local quadratic's curvature is itself such an average.
        weights = nodes.fit(p, bandwidth, 2)[2]
        window = -np.cumsum(on_spacings(weights) * nodes.sizes, axis=1)
        return weights, np.maximum(window, 0) * nodes.mass
    window = nodes.kernel(p, bandwidth)
    if target == "nbue":
        weights = window.copy()
    else:
        on_slopes = window if target == "slope" else window * (1 - nodes.p)
        weights = -np.diff(on_slopes * nodes.n / nodes.sizes, append=0)
        weights += window if target == "dmrl" else 0
    weights[:, -1] -= window @ nodes.p if target == "nbue" else window.sum(axis=1)
    return weights, window
