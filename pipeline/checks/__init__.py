"""A Mechanism to Findings: motion defects, limits, clearance, tolerances and loads."""
