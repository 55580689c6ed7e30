import numpy as np


def simulated_counts(dist, t, ages, rng):
    """Count the failures by time t in one position for each of the ages."""
    clock = dist.isf(dist.sf(ages) * rng.uniform(size=len(ages))) - ages
    counts = np.zeros(len(ages))
    running = np.flatnonzero(clock <= t)
    while running.size:
        counts[running] += 1
        clock[running] += dist.rvs(size=len(running), random_state=rng)
        running = running[clock[running] <= t]
    return counts


def agrees(mean, sample):
    return abs(sample.mean() - mean) < 4 * sample.std() / np.sqrt(len(sample))
