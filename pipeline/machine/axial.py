"""How far parts can move towards each other along the pins, given every stack's end float.

As drawn, each stack is closed up against its pin's head. Two of its members can then part by the whole end
float, and close only by their tolerances. Shortest paths through those bounds give the same for any two.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from pipeline.machine.parts import Stack

Node = tuple[str, str]  # ("link", name) or ("pin", axis)
MARGIN = 0.1  # mm, for the frame's posts


def approach(stacks: Sequence[Stack]) -> Callable[[Node, Node], float]:
    """Returns the most by which a lower node can rise towards an upper one."""
    chains = []
    for stack in stacks:
        links = [("link", link) for link in stack.links]
        chains.append(
            [*links, ("pin", stack.axis)] if stack.head_up else [("pin", stack.axis), *links]
        )
    index = {
        node: k for k, node in enumerate(dict.fromkeys(node for chain in chains for node in chain))
    }
    rise = np.full((len(index), len(index)), np.inf)
    np.fill_diagonal(rise, 0)
    for stack, chain in zip(stacks, chains, strict=True):
        for lower, upper in combinations([index[node] for node in chain], 2):
            rise[lower, upper] = min(rise[lower, upper], stack.tolerance)
            rise[upper, lower] = min(rise[upper, lower], stack.end_float + stack.tolerance)
    for k in range(len(index)):
        rise = np.minimum(rise, rise[:, k, None] + rise[k])
    return lambda lower, upper: (
        float(rise[index[lower], index[upper]]) + MARGIN
        if lower in index and upper in index
        else MARGIN
    )
