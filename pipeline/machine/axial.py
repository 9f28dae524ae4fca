"""How far parts can move towards each other along the pins, given every stack's end float.

As drawn, each stack is closed up against its pin's head. Two of its members can then part by the
whole end float, and close only by their tolerances. Shortest paths through those bounds give the
same for any two.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from pipeline.machine.parts import Stack

Node = tuple[str, str]  # ("link", name) or ("pin", axis)
MARGIN = 0.1  # mm, for the frame's posts


def approach(stacks: Sequence[Stack]) -> Callable[[Node, Node], float]:
    """A function that gives the most, in mm, by which a lower node can rise towards an upper."""
    nodes = dict.fromkeys(node for stack in stacks for node in _upwards(stack))
    index = {node: number for number, node in enumerate(nodes)}
    rise = np.full((len(index), len(index)), np.inf)
    np.fill_diagonal(rise, 0)
    for stack in stacks:
        numbers = [index[node] for node in _upwards(stack)]
        for lower, upper in combinations(numbers, 2):
            rise[lower, upper] = min(rise[lower, upper], stack.tolerance)
            rise[upper, lower] = min(rise[upper, lower], stack.end_float + stack.tolerance)
    for via in range(len(index)):
        rise = np.minimum(rise, rise[:, via, None] + rise[via])

    def most(lower: Node, upper: Node) -> float:
        if lower not in index or upper not in index:
            return MARGIN
        return float(rise[index[lower], index[upper]]) + MARGIN

    return most


def _upwards(stack: Stack) -> list[Node]:
    """A stack's links from the bottom up, with its pin at the end where the head is."""
    links = [("link", link) for link in stack.links]
    pin = ("pin", stack.axis)
    return [*links, pin] if stack.head_up else [pin, *links]
