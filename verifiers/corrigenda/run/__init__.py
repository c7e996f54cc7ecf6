"""Whole runs: worker processes, time limits, exit statuses, baselines and planted faults."""
