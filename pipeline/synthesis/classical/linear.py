"""The small linear systems of the closed-form methods, and how to tell their singular cases."""

import numpy as np

SINGULAR = 1e-10


def solve_linear(matrix: np.ndarray, right: np.ndarray) -> tuple[np.ndarray | None, bool]:
    """The one solution, or None; and whether there is any.

    A singular system that is consistent has a family of solutions, such as every parallelogram. Its method
    passes the task on to the search, which picks the best of them.
    """
    solution, _, rank, _ = np.linalg.lstsq(matrix, right, rcond=SINGULAR)
    if rank == len(right):
        return solution, True
    return None, bool(np.abs(matrix @ solution - right).max() <= 1e-8 * max(np.abs(right).max(), 1))


def degenerate(*lengths: float) -> bool:
    """One link vanishes beside another, or is infinite."""
    return not 1e-7 * max(lengths) < min(lengths) < np.inf
