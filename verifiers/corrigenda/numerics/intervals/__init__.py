"""Interval methods: all solutions of a condition in a box, which may be unbounded."""
