"""The asv suite. Run it with `python -m benchmarks.report`."""
