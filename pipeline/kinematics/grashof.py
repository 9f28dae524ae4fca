"""Grashof's classes of the four-bar, and their counterparts for the slider-crank."""

from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction


def grashof_class(mechanism: Mechanism) -> str | None:
    """The class of a single loop, as seen from its input; None for any other linkage."""
    if len(mechanism.dyads) != 1 or not mechanism.fixed_pivots:
        return None
    dyad, sides = mechanism.dyads[0], mechanism.loops[0]
    lengths = sorted(mechanism.distance(*side) for side in sides)
    shortest = min(sides, key=lambda side: mechanism.distance(*side))
    link = next(name for name, joints in mechanism.links.items() if set(shortest) <= set(joints))
    pivoted = bool(set(mechanism.links[link]) & set(mechanism.fixed_pivots))
    if len(sides) == 4:
        excess = lengths[0] + lengths[3] - lengths[1] - lengths[2]
        if abs(excess) <= 1e-9 * lengths[3]:
            return "change-point"
        if excess > 0:
            return "triple-rocker"
        if link == GROUND:
            return "double-crank"
        if not pivoted:
            return "double-rocker"
        return "crank-rocker" if link == mechanism.input else "rocker-crank"
    if len(sides) != 2 or (len(mechanism.sliders), len(mechanism.fixed_pivots)) != (1, 1):
        return None
    (slider,), (pivot,) = mechanism.sliders, mechanism.fixed_pivots
    pin = (
        dyad.joint
        if slider == dyad.second
        else next(j for j in mechanism.links[slider] if j in mechanism.pins)
    )
    reach = mechanism.joints[pin] - mechanism.joints[pivot]
    excess = lengths[0] + abs((reach / slide_direction(mechanism, slider)).imag) - lengths[1]
    if abs(excess) <= 1e-9 * lengths[1]:
        return "change-point"
    return "slider-crank" if excess < 0 and pivoted else "slider-rocker"
