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


def local_average(
    target: str, nodes: Nodes, curve: Array, p: Array, bandwidth: float
) -> tuple[Array, Array]:
    """Return the target averaged about each p with weights that are never negative, and those.

    A polynomial that is too stiff for the curve can overshoot to a sign that the target takes
    nowhere. This average can't, and its weights show where a pixel's evidence lies.
    """
    if target == "hazard":
        # Summed by parts twice, a local quadratic's curvature is itself such an average.
        weights = nodes.fit(p, bandwidth, 2)[2]
        window = -np.cumsum(on_spacings(weights) * nodes.sizes, axis=1)
        return weights @ curve, np.maximum(window, 0) * nodes.mass
    slope = np.diff(curve, prepend=0) / nodes.sizes * nodes.n
    if target == "slope":
        raw = slope - 1
    elif target == "nbue":
        raw = curve - nodes.p
    else:
        raw = (1 - nodes.p) * slope - (1 - curve)
    window = nodes.kernel(p, bandwidth)
    return window @ raw, window
