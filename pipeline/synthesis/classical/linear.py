"""The small linear systems of the closed-form methods, and how to tell their singular cases."""

from dataclasses import dataclass

import numpy as np

SINGULAR = 1e-10  # the least singular value, over the largest, that counts
CONSISTENT = 1e-8  # the relative residual within which equations agree
VANISHING = 1e-7  # of the longest link


@dataclass(frozen=True, eq=False)
class LinearSolution:
    """The `unknowns`, or None where the equations are singular.

    Singular equations that are `consistent` have a family of solutions, such as every
    parallelogram. Their method passes the task on to the search, which picks the best of them.
    """

    unknowns: np.ndarray | None
    consistent: bool


def solve_linear(matrix: np.ndarray, right: np.ndarray) -> LinearSolution:
    unknowns, _, rank, _ = np.linalg.lstsq(matrix, right, rcond=SINGULAR)
    if rank == len(right):
        return LinearSolution(unknowns, consistent=True)
    residual = np.abs(matrix @ unknowns - right).max()
    size = max(np.abs(right).max(), 1)
    return LinearSolution(None, consistent=bool(residual <= CONSISTENT * size))


def degenerate(*lengths: float) -> bool:
    """One link vanishes beside another, or is infinite."""
    return not VANISHING * max(lengths) < min(lengths) < np.inf
