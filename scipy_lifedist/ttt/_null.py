"""Calibration of many contrasts at once, on exponential samples."""

from functools import partial

import numpy as np

from .._parallel import run_tasks, seeded_batches
from .._typing import Array, Seed, Workers
from ._local_polynomial import Nodes

_BATCH = 250
# The pilot only balances the contrasts against each other, and any pilot gives a valid level.
# With a fixed seed, the scores depend on the data alone.
_PILOT_SEED = 0


class Scores:
    """Weighted sums of blocks of spacings, each rescaled so that its two null tails are alike.

    A score is 0 at the null median, and its `emphasis` in size at the quantiles `tail` and
    `1 - tail` of `n_pilot` samples. Each row of `weights` must sum to 0 over the n spacings.
    """

    def __init__(
        self,
        nodes: Nodes,
        weights: Array,
        emphasis: Array,
        *,
        studentise: bool,
        tail: float,
        n_pilot: int,
    ) -> None:
        self._sizes = nodes.sizes
        self._weights = weights / np.sqrt(weights**2 @ nodes.sizes)[:, None]
        # Single precision halves the simulation's time. Tiny weights would be slow subnormals.
        single = np.where(np.abs(self._weights) < 1e-15, 0, self._weights).astype(np.float32)
        self._single, self._squares = single.T, single.T**2 if studentise else None
        generator = np.random.default_rng(_PILOT_SEED)
        pilot = np.hstack([self._simulate(_BATCH, generator).T for _ in range(n_pilot // _BATCH)])
        ranks = (np.array([tail, 0.5, 1 - tail]) * pilot.shape[1]).astype(int)
        low, self._median, high = np.sort(np.ascontiguousarray(pilot))[:, ranks].T
        self._down, self._up = emphasis / (low - self._median), emphasis / (high - self._median)

    def observed(self, blocks: Array, variance: Array | None = None) -> Array:
        """Return the signed scores of one sample's blocks, given in units of the mean spacing.

        Studentised scores need each block's `variance`.
        """
        sums = self._weights @ (blocks - self._sizes)
        if variance is not None:
            sums /= np.sqrt(np.maximum(self._weights**2 @ variance, 1e-300))
        sums -= self._median
        return sums * np.where(sums > 0, self._up, -self._down)

    def null_maxima(self, count: int, rng: Seed, workers: Workers, progress: bool) -> Array:
        """Return the largest absolute score of each of `count` exponential samples."""
        # Each task is sent a copy of the weights, so a task is several batches.
        tasks = seeded_batches(count, 2 * _BATCH, rng)
        run = partial(run_tasks, workers=workers, progress=progress, label="Simulating")
        return np.concatenate(run(self._maxima, tasks))

    def _maxima(self, task: tuple[int, Seed]) -> Array:
        count, generator = task[0], np.random.default_rng(task[1])
        maxima = []
        for start in range(0, count, _BATCH):
            sums = self._simulate(min(_BATCH, count - start), generator)
            sums -= self._median
            maxima.append(np.maximum(sums * self._up, sums * self._down).max(axis=1))
        return np.concatenate(maxima)

    def _simulate(self, count: int, generator: np.random.Generator) -> Array:
        sizes = self._sizes
        if sizes.max() == 1:
            blocks = generator.standard_exponential((count, len(sizes)))
        else:
            blocks = generator.standard_gamma(sizes, (count, len(sizes)))
        blocks *= sizes.sum() / blocks.sum(axis=1, keepdims=True)
        sums = (blocks - sizes).astype(np.float32) @ self._single
        if self._squares is not None:
            sums /= np.sqrt((blocks**2 / (sizes + 1)).astype(np.float32) @ self._squares)
        return sums
