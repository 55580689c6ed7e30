"""The time until the part now in service fails, given its age or a distribution of ages."""

import functools
from typing import Any

import numpy as np

from .._checks import require
from .._numerics.arrays import blockwise, patch
from .._numerics.logspace import EPS
from .._typing import Array
from ._life import interpolated_cumhazard
from ._panels import Table, doublings, gauss_rule, tabulate_exact
from ._solver import Solver

NODES, WEIGHTS = gauss_rule(10)

# Rises of the cumulative hazard that one Gauss panel can follow; nothing survives the last.
_HAZARD_STEPS = np.array([1, 3, 6, 10, 15, 22, 30, 40.0])
# Past this cumulative hazard its differences lose digits, and the hazard is integrated instead.
_VERY_OLD = 1e4
_OLD_NODES, _OLD_WEIGHTS = gauss_rule(3)


class KnownAges:
    """First lives of parts with known ages. Each method takes `age` as a column."""

    def __init__(self, solver: Solver, ages: Array) -> None:
        self.dist = dist = solver.dist
        oldest = ages.max(keepdims=True)
        require(
            np.isfinite(dist.cumhazard(ages)) if np.isinf(dist.cumhazard(oldest)) else True,
            ages,
            "age",
            "no part survives to that age; check its unit and the distribution",
        )
        last = oldest.item() + min(solver.horizon, self.steps(oldest.reshape(1, 1))[0, -1])
        self.mesh = _hazard_mesh(solver, ages.min(), last)
        self._cumhazard = interpolated_cumhazard(dist, self.mesh, solver.smallest)

    def steps(self, age: Array) -> Array:
        """Return times that divide the first life into gentle parts. It ends at the last."""
        age, which = np.unique(age.ravel(), return_inverse=True)
        age = age[:, None]
        start = self.dist.cumhazard(age)
        steps = self.dist._inverse_cumhazard(np.minimum(start, _VERY_OLD) + _HAZARD_STEPS) - age
        steps = patch(steps, start > _VERY_OLD, self._steps_when_old, age, _HAZARD_STEPS)
        return np.maximum(steps, 0)[which]

    def density(self, y: Array, age: Array) -> Array:
        start = self._cumhazard(age)
        density = np.exp(self.dist.logpdf(age + y) + start)
        return patch(density, start > _VERY_OLD, self._density_when_old, y, age)

    def cdf(self, y: Array, age: Array) -> tuple[Array, Array]:
        """Return the cdf, and the rounding error that its differences may have."""
        start, end = self._cumhazard(age), self._cumhazard(age + y)
        return -np.expm1(start - end), 16 * EPS * (1 + start)

    def _steps_when_old(self, age: Array, rise: Array) -> Array:
        return rise / self.dist.hazard(age)

    def _density_when_old(self, y: Array, age: Array) -> Array:
        hazards = self.dist.hazard(age + y * _OLD_NODES[:, None])
        return self.dist.hazard(age + y) * np.exp(-y * (_OLD_WEIGHTS @ hazards))


class UncertainAge:
    """The first life of a part whose age has the distribution `ages`; `age` is ignored."""

    def __init__(self, solver: Solver, ages: Any) -> None:
        self.dist, self.ages = dist, _ = solver.dist, ages
        end = dist.support()[1]
        if end < np.inf and ages.sf(end * (1 + 4 * EPS)) > 1e-12:
            raise ValueError(
                f"age has probability {ages.sf(end):.3g} above {end:.6g}, where no part "
                "survives: cut it off there with `truncate`."
            )
        youngest, median, oldest = ages.support()[0], ages.median(), min(ages.isf(1e-14), end)
        kinks = np.array([*ages._kinks(), youngest, oldest])
        edges = np.append(doublings(median, oldest), kinks)
        edges = np.unique(np.clip(edges, youngest, oldest))
        self._age_mesh = tabulate_exact(ages.cdf, edges, 1e-13, 1.0, solver.smallest)
        latest = oldest + min(solver.horizon, 1e3 * max(oldest, solver.end))
        self._life_mesh = _hazard_mesh(solver, youngest, latest)
        self._cumhazard = interpolated_cumhazard(dist, self._life_mesh, solver.smallest)
        self._life_edges = self._life_mesh.edges
        self._age_edges = np.union1d(
            self._age_mesh.edges, self._life_edges[self._life_edges < oldest]
        )
        # The first life has a kink wherever an age's kink meets a life's.
        meetings = np.subtract.outer(np.array(dist._kinks()), kinks).ravel()
        edges = np.concatenate([[0, solver.horizon], doublings(solver.median, solver.horizon)])
        edges = np.unique(np.clip(np.append(edges, meetings), 0, solver.horizon))
        cdf = functools.partial(self._average, rate=False)
        self.mesh = tabulate_exact(cdf, edges, 1e-12, 0.1, solver.smallest)
        self._density = self.mesh.derivative()
        unfinished = self.mesh.right[self.mesh(self.mesh.left) < 1 - 1e-13]
        self._end = unfinished.max()

    def steps(self, age: Array) -> Array:
        return np.full(age.shape, self._end)

    def density(self, y: Array, age: Array) -> Array:
        return self._density(y)

    def cdf(self, y: Array, age: Array) -> tuple[Array, Array]:
        return np.where(y > 0, self.mesh(y), 0), np.full(age.shape, 1e-12)

    def exact_density(self, y: Array) -> Array:
        """Return the density by quadrature, for where the slope of the table will not do."""
        return self._average(y, rate=True)

    def _average(self, y: Array, rate: bool) -> Array:
        """Average the cdf or the density of the first life over the ages."""

        def in_block(y: Array) -> Array:
            shifted = np.clip(self._life_edges - y[:, None], *self._age_edges[[0, -1]])
            fixed = np.broadcast_to(self._age_edges, (len(y), len(self._age_edges)))
            edges = np.sort(np.hstack([fixed, shifted]))
            row, column = np.nonzero(np.diff(edges))
            ends = np.column_stack([edges[row, column], edges[row, column + 1]])
            x = ends[:, :1] + np.diff(ends) * NODES
            weights, wait = np.diff(ends) * WEIGHTS, y[row, None]
            masses = weights * _gauss_density(self.ages, self._age_mesh, x, weights, ends)
            start = self._cumhazard(x)
            if rate:
                values = _gauss_density(
                    self.dist, self._life_mesh, x + wait, weights, ends + wait, start
                )
            else:
                values = np.nan_to_num(-np.expm1(start - self._cumhazard(x + wait)), nan=1)
            return np.bincount(row, np.sum(masses * values, axis=1), len(y))

        return blockwise(in_block, y, block=max(1, 20_000 // len(self._age_edges)))


def is_narrow(mesh: Table, x: Array) -> Array:
    """Return where the mesh crowds round a point at which a density may be infinite."""
    return (~mesh.resolved | (mesh.right - mesh.left < 1e-4 * mesh.right))[mesh.locate(x)]


def _gauss_density(
    dist: Any, mesh: Table, x: Array, weights: Array, ends: Array, log_factor: Array | float = 0.0
) -> Array:
    """Return the density at Gauss nodes, scaled where Gauss would miss part of a panel's mass."""
    density = np.nan_to_num(np.exp(dist.logpdf(x) + log_factor), posinf=0)
    narrow = np.flatnonzero(is_narrow(mesh, ends.mean(axis=1)))
    found = np.sum(np.nan_to_num(dist.pdf(x[narrow]), posinf=0) * weights[narrow], axis=1)
    cdf = dist.cdf(ends[narrow])
    exact = cdf[:, 1] - cdf[:, 0]
    missed = (np.abs(exact - found) > 16 * EPS * cdf[:, 1]) & (found > 0)
    density[narrow[missed]] *= (exact / found)[missed, None]
    return density


def _hazard_mesh(solver: Solver, youngest: float, oldest: float) -> Table:
    """Return panels on which the survival function is smooth relative to its own size."""
    dist = solver.dist
    oldest = min(max(oldest, youngest * (1 + 1e-9)), dist.support()[1])
    last = np.clip(dist.cumhazard(oldest), 1, 1e30 if oldest < dist.support()[1] else 64)
    edges: list[Any] = [
        [youngest, oldest, *dist._kinks()],
        solver.mesh,
        doublings(solver.median, oldest),
        dist._inverse_cumhazard(doublings(0.5, last)),
    ]
    cuts = np.unique(np.clip(np.concatenate(edges), youngest, oldest))
    return tabulate_exact(dist.cumhazard, cuts, 1e-10, 1.0, solver.smallest)
