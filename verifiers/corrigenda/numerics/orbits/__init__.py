"""Orbits by numerical integration."""
