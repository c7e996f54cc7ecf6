"""Speed, as ratios to the alternatives. Run with `python -m benchmarks`."""
