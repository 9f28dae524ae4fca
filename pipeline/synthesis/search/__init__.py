"""Searches for the best single loop."""

METHODS: tuple[str, ...] = ()
