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
from scipy.linalg import lapack

from .._typing import Array

Objective = Callable[[Array], Array]

# Coordinates end here: beyond, they stand for numbers that overflow.
LIMIT = 550.0
_ROUNDING = 4e-15  # of each term of the objective
# Probes are sized for this drop in the objective, within these lengths.
_PROBE_DROP, _FIRST_PROBE, _LONGEST_PROBE = 4e-6, 1e-4, 0.02
# After a Newton step this small, the point is within about 1e-7 of the maximum.
_LAST_MOVE, _LAST_GAIN = 3e-4, 2e-6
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
    settled: bool  # the climb ran out of neither iterations nor coordinates

    @property
    def doubtful_axes(self) -> Array:
        """Tell which curvatures are so small that a level ridge could fake them by bending."""
        steepest = np.abs(self.curvatures).max(initial=0)
        return self.curvatures < max(0.01, 0.003 * steepest**0.5)


def climb(objective: Objective, starts: Array, size: float, iterations: int = 400) -> list[Peak]:
    """Climb from each row of `starts`, and return the peaks, highest first.

    `objective` maps an (m, k) array to m values, -inf where it is undefined. `size` is the number
    of terms in it, which sets its rounding error. A climb is abandoned when it can't catch up
    with the best, or comes upon the track of a better one.
    """
    count, k = starts.shape
    if k == 0:
        return [Peak(starts[0], objective(starts)[0], np.empty((0, 0)), np.empty(0), True, True)]
    if count == 1 and (peak := _plain_newton(objective, starts[0], size)):
        return [peak]
    stencil, to_derivatives = _stencil(k)
    point, axes = starts, np.eye(k)[None].repeat(count, axis=0)
    probe = np.full((count, k), _FIRST_PROBE)
    peaks: list[Peak] = []
    best = -np.inf
    for iteration in range(iterations):
        values = _evaluate(objective, point, stencil @ (probe[:, :, None] * axes))
        height = values[:, 0]
        noise = _ROUNDING * (np.abs(height[:, None]) + size)
        drop = np.maximum(_PROBE_DROP, 3e4 * noise)
        differences = values - values[:, :1]
        blocked = ~np.isfinite(differences).all(axis=1)
        differences[blocked] = 0
        derivatives = differences @ to_derivatives
        in_scale = (np.abs(derivatives[:, k:]) < 100 * drop).all(axis=1) & ~blocked
        bend = derivatives[:, k:].reshape(-1, k, k) / (probe[:, :, None] * probe[:, None, :])
        curvature, turn = np.linalg.eigh(bend)
        slope = ((derivatives[:, :k] / probe)[:, None, :] @ turn)[:, 0]
        floor = noise * (probe[:, None, :] ** -2 @ turn**2)[:, 0]
        axes = turn.swapaxes(1, 2) @ axes
        magnitude = np.maximum(np.abs(curvature), floor)
        resized = np.minimum(np.sqrt(drop / magnitude), _LONGEST_PROBE)
        probe = np.where(blocked[:, None], probe / 10, resized)

        move = slope / magnitude
        longest, gain = np.abs(move).max(axis=1), (move * slope).sum(axis=1) / 2
        concave = (curvature > np.maximum(10 * floor, FLAT)).all(axis=1)
        regular = concave & in_scale & (longest < _LAST_MOVE) & (gain < _LAST_GAIN + noise[:, 0])
        step, rise = (move[:, None, :] @ axes)[:, 0], gain
        if not regular.all():
            # A saddle has no slope to follow, and the slope of a plateau is only rounding.
            saddle = curvature < -10 * floor
            move = np.where(saddle, np.copysign(np.maximum(np.abs(move), 0.05), slope), move)
            move[(magnitude <= floor) & (np.abs(slope) * _LONGEST_PROBE < noise)] = 0
            rest = ~regular
            step[rest], rise[rest] = _best_step(
                objective, *(a[rest] for a in (point, height, move, axes))
            )
        point, height = point + step, height + rise
        best = max(best, height.max())

        stalled = (rise < NEGLIGIBLE + noise[:, 0]) & ~(concave & (longest < 0.01) & (rise > 0))
        # Rounding can stop the line search just short of the usual test.
        regular |= stalled & concave & in_scale & (longest < 0.05) & (gain < _LAST_GAIN)
        done = regular | (stalled & (in_scale | (probe.min(axis=1) < 1e-11)))
        done |= ~np.isfinite(height) | ((iteration > 4) & (height + 200 * rise < best - 0.1))
        last = (iteration == iterations - 1) | (np.abs(point).max(axis=1) > LIMIT - 15)
        done &= np.abs(point).max(axis=1) <= LIMIT - 15
        peaks += [
            Peak(point[i], float(height[i]), axes[i], curvature[i], bool(regular[i]), bool(done[i]))
            for i in np.flatnonzero(done | last)
        ]
        going = ~(done | last)
        if count > 1:
            going &= ~_followers(point, height, peaks)
        if not going.any():
            break
        point, axes, probe = point[going], axes[going], probe[going]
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


def along_ridge(objective: Objective, peak: Peak, flat: Array, size: float) -> tuple[Array, Array]:
    """Step both ways along each `flat` axis, and climb back onto the ridge across the others."""
    across, points, heights = peak.axes[~flat], [], []
    for base in peak.point + 2 * np.concatenate([peak.axes[flat], -peak.axes[flat]]):

        def section(offsets: Array, base: Array = base) -> Array:
            return objective(base + offsets @ across)

        top = climb(section, np.zeros((1, len(across))), size, iterations=40)[0]
        points.append(base + top.point @ across)
        heights.append(top.height)
    return np.array(points), np.array(heights)


def _plain_newton(objective: Objective, point: Array, size: float) -> Peak | None:
    """Take Newton's steps with no line search, and give up unless they soon converge."""
    k = len(point)
    stencil, to_derivatives = _stencil(k)
    axes, probe, step = stencil[1 : k + 1], np.full(k, _FIRST_PROBE), np.zeros(k)
    height, reach = -np.inf, 0.8
    for _ in range(12):
        values = objective(point + step + (stencil * probe) @ axes)
        if not values[0] > height:
            step, reach = step / 3, reach / 2
            continue
        point, height = point + step, float(values[0])
        derivatives = (values - height) @ to_derivatives
        bend = derivatives[k:].reshape(k, k)
        largest, noise = np.abs(bend).max(), _ROUNDING * (abs(height) + size)
        if not largest < np.inf:
            return None
        curvature, turn, _ = lapack.dsyev(bend / (probe[:, None] * probe))
        magnitude = np.abs(curvature)
        if min(magnitude.tolist()) < 0.01 + 1e7 * noise:
            return None
        slope, axes = (derivatives[:k] / probe) @ turn, turn.T @ axes
        move = slope / magnitude
        longest, gain = max(map(abs, move.tolist())), float(move @ slope) / 2
        step = (move if longest < reach else move.clip(-reach, reach)) @ axes
        drop = max(_PROBE_DROP, 3e4 * noise)
        if longest < _LAST_MOVE and gain < _LAST_GAIN + noise and largest < 100 * drop:
            concave = curvature[0] > 0
            return (
                Peak(point + step, height + gain, axes, curvature, True, True) if concave else None
            )
        probe = np.sqrt(drop / magnitude)
    return None


def _evaluate(objective: Objective, points: Array, offsets: Array) -> Array:
    trials = points[:, None, :] + offsets
    return objective(trials.reshape(-1, points.shape[1])).reshape(len(points), -1)


def _best_step(
    objective: Objective, point: Array, height: Array, move: Array, axes: Array
) -> tuple[Array, Array]:
    """Return the best of the trial steps, or none, and how much higher it leads."""
    steps = np.minimum(np.maximum(_MULTIPLES * move[:, None, :], -_RADII), _RADII) @ axes
    rises = _evaluate(objective, point, steps) - height[:, None]
    chosen = np.arange(len(point)), np.argmax(rises, axis=1)
    higher = rises[chosen] > 0
    return higher[:, None] * steps[chosen], np.where(higher, rises[chosen], 0)


def _followers(point: Array, height: Array, peaks: list[Peak]) -> Array:
    """Tell which climbs are close below another, or below a peak that is already found."""
    others = np.vstack([point, *(peak.point for peak in peaks)])
    heights = np.append(height, [peak.height for peak in peaks])
    near = np.abs(point[:, None] - others).max(axis=2) < 0.2
    return (near & (heights > height[:, None])).any(axis=1)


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
