"""Run scipy_lifedist beside its peers in one process, and print times and errors in Markdown.

Each peer's cell is its time over ours, so above 1 we are faster, and then its largest relative
error against the true values.
"""

import os

# Times are processor times, which idle BLAS threads would inflate.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")
