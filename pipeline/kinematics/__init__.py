"""A Mechanism and its solver: positions, rates, and limits of motion."""
