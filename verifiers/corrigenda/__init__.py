"""Checks mathematics papers by machine and reports their errata."""
