"""Compiled loops over variables and points. See docs/architecture.md for the rules they keep."""
