"""Linkwright: planar linkages from a short spec."""
