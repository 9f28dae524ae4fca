"""Searches for six-bars."""

METHODS: tuple[str, ...] = ()
