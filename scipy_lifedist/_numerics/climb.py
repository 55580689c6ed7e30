"""Maximisation by Newton's method on finite differences, from many starts at once.

The objective takes a whole stencil in one call, so an iteration costs little more than one
evaluation does. The stencil follows the axes of the curvature and shrinks with it, which keeps
long narrow ridges as easy as round hills. Coordinates should be of order one, and the objective
on the scale of a log-likelihood.
"""

import functools
import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._typing import Array

Objective = Callable[[Array], Array]

_MAX_ITERATIONS = 400
_LONGEST_PROBE = 0.02
# A gain that is not worth another step.
NEGLIGIBLE = 1e-8
# Below this curvature a direction counts as flat: a unit of objective spans a thousand units.
FLAT = 1e-6
# Trial steps: a multiple of Newton's, and the farthest that it may go along any one axis.
_MULTIPLES, _RADII = np.array(
    [(6, 12), (2.5, 5), (1.4, 3), (1, 2), (1, 0.5), (1, 0.1), (1, 0.02), (0.5, 1), (0.2, 0.2),
     (0.03, 0.03), (0.002, 0.002)]
).T[:, :, None]  # fmt: skip


class Peak(NamedTuple):
    """Where a climb ended. The rows of `axes` are unit directions, with their `curvatures`."""

    point: Array
    height: float
    axes: Array
    curvatures: Array
    regular: bool  # Newton's method converged to a strict local maximum
    settled: bool  # the climb stopped before its last iteration


def climb(objective: Objective, starts: Array, size: float) -> list[Peak]:
    """Climb from each row of `starts`, and return the peaks, highest first.

    `objective` maps an (m, k) array to m values, -inf where it is undefined. `size` is the number
    of terms in it, which sets its rounding error. Climbs that can't catch up are abandoned.
    """
    count, k = starts.shape
    if k == 0:
        return [Peak(starts[0], objective(starts)[0], np.empty((0, 0)), np.empty(0), True, True)]
    stencil, to_derivatives = _stencil(k)
    point, axes = starts, np.eye(k)[None].repeat(count, axis=0)
    probe = np.full((count, k), 1e-3 if size < 1e4 else 3e-4)
    peaks: list[Peak] = []
    best, unverified, bold = -np.inf, None, True
    for iteration in range(_MAX_ITERATIONS):
        values = _evaluate(objective, point, stencil @ (probe[:, :, None] * axes))
        height = values[:, 0]
        if unverified is not None and not (height > unverified[1] - NEGLIGIBLE).all():
            point, unverified, bold = unverified[0], None, False
            continue
        noise = 4e-15 * (np.abs(height[:, None]) + size)
        target = np.maximum(4e-6, 3e4 * noise)  # the objective's drop across a probe
        differences = values - values[:, :1]
        blocked = ~np.isfinite(differences).all(axis=1)
        differences[blocked] = 0
        derivatives = differences @ to_derivatives
        bend = derivatives[:, k:].reshape(-1, k, k)
        in_scale = (np.abs(derivatives[:, k:]) < 100 * target).all(axis=1) & ~blocked
        curvature, turn = np.linalg.eigh(bend / (probe[:, :, None] * probe[:, None, :]))
        slope = ((derivatives[:, :k] / probe)[:, None, :] @ turn)[:, 0]
        floor = noise * (probe[:, None, :] ** -2 @ turn**2)[:, 0]
        axes = turn.swapaxes(1, 2) @ axes
        magnitude = np.maximum(np.abs(curvature), floor)
        move = slope / magnitude
        longest, gain = np.abs(move).max(axis=1), (move * slope).sum(axis=1) / 2
        concave = (curvature > np.maximum(10 * floor, FLAT)).all(axis=1)
        regular = concave & in_scale & (longest < 1e-3) & (gain < 10 * NEGLIGIBLE + noise[:, 0])
        smaller = probe / 10
        probe = np.minimum(np.sqrt(target / magnitude), _LONGEST_PROBE)
        newton = point + (move[:, None, :] @ axes)[:, 0]
        unverified = None
        if regular.all():
            point, height, done = newton, height + gain, regular
        elif bold and (concave & (longest < 0.4)).all() and iteration < 12:
            point, unverified = newton, (point, height)
            continue
        else:
            probe[blocked] = smaller[blocked]
            # A saddle has no slope to follow, and the slope of a plateau is only rounding.
            saddle = curvature < -10 * floor
            move = np.where(saddle, np.copysign(np.maximum(np.abs(move), 0.05), slope), move)
            move[(magnitude <= floor) & (np.abs(slope) * _LONGEST_PROBE < noise)] = 0
            point, rise = _best_step(objective, point, height, move, axes)
            point[regular], rise[regular] = newton[regular], gain[regular]
            height = height + rise
            best = max(best, height.max())
            stalled = (rise < NEGLIGIBLE + noise[:, 0]) & ~(concave & (longest < 0.01) & (rise > 0))
            done = regular | (stalled & (in_scale | (probe.min(axis=1) < 1e-11)))
            done |= ~np.isfinite(height) | ((iteration > 8) & (height + 200 * rise < best - 0.1))
        settled = iteration < _MAX_ITERATIONS - 1
        peaks += [
            Peak(point[i], float(height[i]), axes[i], curvature[i], bool(regular[i]), bool(done[i]))
            for i in np.flatnonzero(done | (not settled))
        ]
        if done.all():
            break
        point, axes, probe = point[~done], axes[~done], probe[~done]
    return sorted(peaks, key=lambda peak: -peak.height)


def scan(objective: Objective, peak: Peak) -> Array | None:
    """Look far along the axes for higher ground, which a plateau hides from Newton's method."""
    directions = np.concatenate([peak.axes[peak.curvatures < 1e-2], np.eye(len(peak.point))])
    distances = np.array([1.5, 3, 5, 7, 9, 12, 15, 18, 22, 26, 31, 37, 45, 60])
    offsets = np.append(distances, -distances)[:, None, None] * directions
    points = peak.point + offsets.reshape(-1, len(peak.point))
    heights = objective(points)
    margin = 10 * NEGLIGIBLE + 1e-13 * abs(peak.height)
    return points[np.argmax(heights)] if heights.max() > peak.height + margin else None


def _evaluate(objective: Objective, points: Array, offsets: Array) -> Array:
    trials = points[:, None, :] + offsets
    return objective(trials.reshape(-1, points.shape[1])).reshape(len(points), -1)


def _best_step(
    objective: Objective, point: Array, height: Array, move: Array, axes: Array
) -> tuple[Array, Array]:
    """Return the best of the trial points, or the current one, and how much higher it is."""
    offsets = np.minimum(np.maximum(_MULTIPLES * move[:, None, :], -_RADII), _RADII) @ axes
    rises = _evaluate(objective, point, offsets) - height[:, None]
    chosen = np.arange(len(point)), np.argmax(rises, axis=1)
    higher = rises[chosen] > 0
    return point + higher[:, None] * offsets[chosen], np.where(higher, rises[chosen], 0)


@functools.cache
def _stencil(k: int) -> tuple[Array, Array]:
    """Return the stencil, and the matrix from its values to the gradient and minus the Hessian."""
    unit = np.eye(k)
    pairs = list(itertools.combinations(range(k), 2))
    forward = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    n = len(forward)
    gradient, hessian = np.zeros((2 * n + 1, k)), np.zeros((2 * n + 1, k, k))
    for i in range(k):
        gradient[[1 + i, 1 + n + i], i] = 0.5, -0.5
        hessian[[1 + i, 1 + n + i], i, i] = -1
    for row, (i, j) in enumerate(pairs, 1 + k):
        hessian[[row, row + n], i, j] = -0.5
        hessian[:, i, j] -= (hessian[:, i, i] + hessian[:, j, j]) / 2
        hessian[:, j, i] = hessian[:, i, j]
    stencil = np.concatenate([np.zeros((1, k)), forward, -forward])
    return stencil, np.hstack([gradient, hessian.reshape(-1, k * k)])
