"""Closed-form methods, each a page of the textbook."""
