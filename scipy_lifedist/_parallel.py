"""The `workers=`, `progress=` and `rng=` conventions."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from . import _checks
from ._typing import Seed, Workers

Task = TypeVar("Task")
Result = TypeVar("Result")


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    *,
    workers: Workers = 1,
    progress: bool = False,
    label: str = "",
) -> list[Result]:
    """Apply a picklable `function` to each task, in order, with progress on stderr if asked."""
    results: list[Result] = []
    with _mapper(workers, len(tasks)) as mapper:
        for result in mapper(function, tasks):
            # Dask's `Client.map` gives futures in place of results.
            results.append(result.result() if hasattr(result, "add_done_callback") else result)
            if progress:
                done = len(results)
                end = "\n" if done == len(tasks) else ""
                print(f"\r{label}: {done / len(tasks):.0%}", end=end, file=sys.stderr, flush=True)
    if len(results) != len(tasks):
        raise ValueError(
            f"workers returned {len(results)} results for {len(tasks)} tasks: it must act as `map`."
        )
    return results


def seeded_batches(total: int, size: int, rng: Seed) -> list[tuple[int, np.random.SeedSequence]]:
    """Split `total` draws into (count, seed) batches that don't depend on the workers."""
    entropy = np.random.default_rng(rng).integers(2**63, size=2).tolist()
    counts = [min(size, total - start) for start in range(0, total, size)]
    return list(zip(counts, np.random.SeedSequence(entropy).spawn(len(counts)), strict=True))


@contextlib.contextmanager
def _mapper(workers: Workers, n_tasks: int) -> Iterator[Callable[..., Iterable[Any]]]:
    if callable(workers):
        yield workers
        return
    count = (os.cpu_count() or 1) if workers == -1 else _checks.whole_number(workers, "workers")
    if min(count, n_tasks) <= 1:
        yield map
        return
    from concurrent.futures import ProcessPoolExecutor  # slow to import, and seldom needed

    with ProcessPoolExecutor(min(count, n_tasks)) as pool:
        yield pool.map
