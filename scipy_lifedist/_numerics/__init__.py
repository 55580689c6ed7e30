"""Numerical tools that know no statistics. They leave `np.errstate` to their callers."""
