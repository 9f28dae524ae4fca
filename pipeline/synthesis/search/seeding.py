"""Pieces that seeds are made from: random loops that run, and loops and circles fitted to points.

An array of positions has a row for each position and a column for each design.
"""

from dataclasses import dataclass
from math import cos, pi, tau

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.designs import Designs, Parameters
from pipeline.synthesis.search.layouts import PLACEMENT, Loop

AT_ORIGIN = dict.fromkeys(PLACEMENT, 0.0)
SPREAD = 0.7  # the standard deviation of a random length's logarithm
SHORT_INPUT = -0.6  # the mean of the input's


def least_squares(terms: list[np.ndarray], right: np.ndarray) -> np.ndarray:
    """For each design, the coefficients of `terms` whose sum comes closest to `right`."""
    *terms, right = np.broadcast_arrays(*terms, right)
    products = [[np.einsum("ij,ij->j", a.conj(), b) for b in (*terms, right)] for a in terms]
    augmented = np.array(products).transpose(2, 0, 1)
    normal = np.nan_to_num(augmented[..., :-1])
    ridge = 1e-13 * np.abs(normal).max(axis=(1, 2), keepdims=True) + 1e-200
    return np.linalg.solve(normal + np.eye(len(terms)) * ridge, augmented[..., -1:])[..., 0].T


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
    log_radius = random.uniform(np.log(least), np.log(most), count)
    return np.exp(log_radius + 1j * random.uniform(0, tau, count))


def usual_sign(values: Reals) -> Reals:
    """+1 or -1, whichever most of each column has."""
    return np.where(np.sign(values).sum(axis=0) >= 0, 1.0, -1.0)


def branch(arm: Points, other: Points) -> Reals:
    """The side that a pinned dyad mostly takes, from its links' vectors to its middle joint."""
    return usual_sign((other * arm.conj()).imag)


def loop_lengths(
    loop: Loop, ground: Reals, log_input: Reals, log_coupler: Reals, log_follower: Reals
) -> dict[str, Reals]:
    """Those of the four that this loop has. `ground` is a logarithm, or a slide's offset."""
    lengths = {
        "offset" if loop.has_slider else "log_ground": ground,
        "log_input": log_input,
        "log_coupler": log_coupler,
        "log_follower": log_follower,
    }
    return {name: lengths[name] for name in loop.dimensions}


@dataclass(frozen=True, eq=False)
class RandomLoops:
    lengths: dict[str, Reals]
    start: Reals  # of the input
    tries: np.ndarray  # which of the tries these are

    def __len__(self) -> int:
        return len(self.tries)


def random_loops(
    loop: Loop, random: np.random.Generator, travel: Reals, demands: Demands
) -> RandomLoops:
    """Loops of about unit size that run through `travel`: one try for each of its entries."""
    count = len(travel)
    means = np.array([[0], [SHORT_INPUT], [0], [0]])
    _, *moving = random.normal(means, SPREAD, (4, count))
    ground = random.normal(0, SPREAD, count) if loop.has_slider else np.zeros(count)
    lengths = loop_lengths(loop, ground, *moving)
    if loop.input_slides:
        start = random.normal(0, 1.2, count) - travel / 2
    else:
        start = random.uniform(-pi, pi, count)

    x = Designs.of({**AT_ORIGIN, **lengths, "branch": 1.0}).x
    (cosines,) = loop.pose(x, loop.critical(start[None], (start + travel)[None])).cosines
    # A loop a little outside the demands may still descend to one within them.
    runs = np.abs(cosines).max(axis=0) < cos(demands.transmission * 0.8)
    even = np.ptp(loop.shape(x).sides, axis=0) < np.log(demands.ratio) + 0.2
    kept = np.flatnonzero(runs & even)
    return RandomLoops(chosen(lengths, kept), start[kept], kept)


def chosen(parameters: Parameters, columns: np.ndarray) -> dict[str, Reals]:
    """Some designs' entries, of parameters that are each one flat row."""
    return {name: row[columns] for name, row in parameters.items()}


@dataclass(frozen=True, eq=False)
class FittedLoops:
    """Where a length came out negative, a half turn is to be added to that link's angle."""

    lengths: dict[str, Reals]
    input_turn: Reals
    output_turn: Reals
    branch: Reals


def fit_loop(loop: Loop, inputs: Reals, outputs: Reals) -> FittedLoops:
    """The loop that comes nearest to each column of positions, by least squares."""
    if loop.input_slides:
        return _fit_slider_crank(loop, inputs, outputs)
    if loop.output_slides:
        return _fit_slider_crank(loop, outputs, inputs)

    # Freudenstein: K1 cos φ - K2 cos θ + K3 = cos(θ - φ), with a ground link of 1.
    terms = [np.cos(outputs), -np.cos(inputs), np.ones(1)]
    k1, k2, _ = least_squares(terms, np.cos(inputs - outputs))
    crank = np.exp(1j * inputs) / k1
    follower = np.exp(1j * outputs) / k2
    coupler = 1 + follower - crank
    logs = np.log([np.ones(len(k1)), np.abs(1 / k1), np.abs(coupler).mean(axis=0), np.abs(1 / k2)])
    return FittedLoops(
        lengths=loop_lengths(loop, *logs),
        input_turn=pi * (k1 < 0),
        output_turn=pi * (k2 < 0),
        branch=branch(coupler, follower),
    )


def _fit_slider_crank(loop: Loop, slides: Reals, angles: Reals) -> FittedLoops:
    """K1 s cos θ + K2 sin θ - K3 = s², where K1 is twice the crank and K2 / K1 the offset."""
    terms = [slides * np.cos(angles), np.sin(angles), -np.ones(1)]
    k1, k2, _ = least_squares(terms, slides * slides)
    crank = k1 / 2 * np.exp(1j * angles)
    coupler = slides + 1j * k2 / k1 - crank
    log_crank = np.log(np.abs(k1 / 2))
    log_coupler = np.log(np.abs(coupler).mean(axis=0))
    lengths = loop_lengths(loop, k2 / k1, log_crank, log_coupler, log_crank)
    crank_turn = pi * (k1 < 0)
    no_turn = np.zeros(len(k1))
    if loop.input_slides:
        return FittedLoops(lengths, no_turn, crank_turn, branch(-coupler, crank))
    return FittedLoops(lengths, crank_turn, no_turn, usual_sign(coupler.real))


def spanning_dyad(
    random: np.random.Generator, distances: Reals, demands: Demands
) -> dict[str, Reals]:
    """A second dyad that spans these distances with a fair transmission angle; NaN if none does.

    By the cosine rule, d² = a² + b² - 2 a b cos μ at the least and at the greatest distance.
    """
    near = distances.min(axis=0) ** 2
    far = distances.max(axis=0) ** 2
    folded, stretched = random.uniform(0.2, 1, (2, len(near))) * cos(demands.transmission)
    product = (far - near) / (folded + stretched)  # 2 a b
    squares = near + product * folded  # a² + b²
    together = np.sqrt(squares + product)
    apart = np.sqrt(squares - product) * coin(random, len(near))
    return {
        "log_link": np.log((together + apart) / 2),
        "log_rocker": np.log((together - apart) / 2),
    }
