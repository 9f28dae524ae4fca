"""Pieces that seeds are made from: random loops that run, and loops and circles fitted in closed form."""

from math import cos, pi, tau

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.layouts import Loop
from pipeline.synthesis.search.problem import columns


def least_squares(terms: list[np.ndarray], right: np.ndarray) -> np.ndarray:
    """For each design, the coefficients of `terms` that come closest to `right`. Each is (rows, designs)."""
    *terms, right = np.broadcast_arrays(*terms, right)
    normal = np.array(
        [[np.einsum("ij,ij->j", a.conj(), b) for b in (*terms, right)] for a in terms]
    ).T
    matrix = np.nan_to_num(normal[:, :-1].transpose(0, 2, 1))
    matrix = matrix + np.eye(len(terms)) * (
        1e-13 * np.abs(matrix).max(axis=(1, 2), keepdims=True) + 1e-200
    )
    return np.linalg.solve(matrix, normal[:, -1, :, None])[..., 0].T


def fit_circle(points: Points) -> tuple[Points, Reals]:
    """The centre and radius for each column of points."""
    mean = points.mean(axis=0)
    z = points - mean
    x, y, _ = least_squares([z.real, z.imag, np.ones(1)], np.abs(z) ** 2 / 2)
    return mean + x + 1j * y, np.abs(z - x - 1j * y).mean(axis=0)


def coin(random: np.random.Generator, count: int) -> Reals:
    return random.choice([-1.0, 1.0], count)


def scatter(random: np.random.Generator, count: int, least: float, most: float) -> Points:
    """Points about the origin, as many at each scale between two radii."""
    return np.exp(
        random.uniform(np.log(least), np.log(most), count) + 1j * random.uniform(0, tau, count)
    )


def branch(arm: Points, other: Points) -> Reals:
    """The side that a pinned dyad mostly takes, from its two links' vectors to its middle joint."""
    return np.where(np.sign((other * arm.conj()).imag).sum(axis=0) >= 0, 1.0, -1.0)


def random_loops(
    loop: Loop, random: np.random.Generator, travel: Reals, demands: Demands, spread: float = 0.7
) -> tuple[Reals, Reals, np.ndarray]:
    """Loops of about unit size at the origin that run through `travel`, one try for each of its entries.

    Returns their parameters, their inputs' starts, and which of the tries they are.
    """
    count = len(travel)
    lengths = random.normal(np.array([[0], [-0.6], [0], [0]]), spread, (4, count))
    lengths[0] = random.normal(0, 0.7, count) if loop.unused else 0
    start = (
        random.normal(0, 1.2, count) - travel / 2
        if loop.input_slides
        else random.uniform(-pi, pi, count)
    )
    x, sides = columns(0, 0, 0, lengths), np.ones((1, count))
    rows = list(x[:, None])
    cosine = loop.pose(
        rows, sides, loop.critical(rows, sides, start[None], (start + travel)[None])
    ).cosines[0]
    runs = np.abs(cosine).max(axis=0) < cos(demands.transmission * 0.8)
    kept = np.flatnonzero(
        runs & (np.ptp(np.vstack(loop.shape(rows).loops[0]), axis=0) < np.log(demands.ratio) + 0.2)
    )
    return x[:, kept], start[kept], kept


def scaled(loop: Loop, lengths: Reals, factor: Reals) -> Reals:
    """A loop's four lengths, as its parameters hold them, times a factor."""
    grown = lengths + np.log(factor)
    if loop.unused:
        grown[0] = lengths[0] * factor
    return grown


def fit_loop(loop: Loop, inputs: Reals, outputs: Reals) -> tuple[Reals, Reals, Reals, Reals]:
    """Freudenstein's equation, or the slider-crank's, by least squares for each column of positions.

    Returns the four lengths as parameters, the half turns to add to the input and to the output where a
    length came out negative, and the branch.
    """
    zero = np.zeros(np.broadcast(inputs, outputs).shape[1])
    if not loop.unused:
        k1, k2, _ = least_squares(
            [np.cos(outputs), -np.cos(inputs), np.ones(1)], np.cos(inputs - outputs)
        )
        a, c = np.exp(1j * inputs) / k1, np.exp(1j * outputs) / k2
        lengths = np.log([zero + 1, np.abs(1 / k1), np.abs(1 + c - a).mean(axis=0), np.abs(1 / k2)])
        return lengths, pi * (k1 < 0), pi * (k2 < 0), branch(1 + c - a, c)
    s, theta = (inputs, outputs) if loop.input_slides else (outputs, inputs)
    k1, k2, _ = least_squares([s * np.cos(theta), np.sin(theta), -np.ones(1)], s * s)
    crank, radius = k1 / 2 * np.exp(1j * theta), np.log(np.abs(k1 / 2))
    coupler = s + 1j * k2 / k1 - crank
    lengths = np.array([k2 / k1, radius, np.log(np.abs(coupler).mean(axis=0)), radius])
    if loop.input_slides:
        return lengths, zero, pi * (k1 < 0), branch(-coupler, crank)
    return lengths, pi * (k1 < 0), zero, np.where(np.sign(coupler.real).sum(axis=0) >= 0, 1.0, -1.0)


def spanning_dyad(
    random: np.random.Generator, distances: Reals, demands: Demands
) -> tuple[Reals, Reals]:
    """The logarithms of two links that span these distances with a fair transmission angle; NaN if none."""
    near, far = distances.min(axis=0) ** 2, distances.max(axis=0) ** 2
    high, low = (
        random.uniform(0.2, 1, (2, len(near))) * cos(demands.transmission) * np.array([[1], [-1]])
    )
    product = (far - near) / (high - low)  # 2 a b
    squares = near + product * high  # a² + b²
    both, apart = np.sqrt(squares + product), np.sqrt(squares - product) * coin(random, len(near))
    return np.log((both + apart) / 2), np.log((both - apart) / 2)
