"""Grashof's classes of the four-bar, and their counterparts for the slider-crank."""

from pipeline.kinematics.loops import Loop
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction

EQUAL = 1e-9  # two sums of lengths that differ by this fraction of the longest


def grashof_class(mechanism: Mechanism) -> str | None:
    """The class of a task's single loop, as seen from its input; None for any other linkage."""
    linkage = mechanism.task_linkage
    if len(linkage.moving) != 3 or len(linkage.loops) != 1 or linkage.guides:
        return None
    sides = linkage.loops[0]
    if len(sides) == 4:
        return _four_bar_class(linkage, sides)
    if len(sides) == 2 and len(linkage.sliders) == len(linkage.fixed_pivots) == 1:
        return _slider_crank_class(linkage, sides)
    return None


def _four_bar_class(linkage: Mechanism, sides: Loop) -> str:
    shortest, second, third, longest = sorted(linkage.distance(*side) for side in sides)
    excess = shortest + longest - second - third
    if abs(excess) <= EQUAL * longest:
        return "change-point"
    if excess > 0:
        return "triple-rocker"
    link = _shortest_link(linkage, sides)
    if link == GROUND:
        return "double-crank"
    if not _is_pivoted(linkage, link):
        return "double-rocker"
    return "crank-rocker" if link == linkage.input else "rocker-crank"


def _slider_crank_class(linkage: Mechanism, sides: Loop) -> str:
    shorter, longer = sorted(linkage.distance(*side) for side in sides)
    (slider,) = linkage.sliders
    (pivot,) = linkage.fixed_pivots
    pin = next(joint for joint in linkage.links[slider] if joint in linkage.pins)
    reach = linkage.joints[pin] - linkage.joints[pivot]
    offset = abs((reach / slide_direction(linkage, slider)).imag)
    excess = shorter + offset - longer
    if abs(excess) <= EQUAL * longer:
        return "change-point"
    if excess < 0 and _is_pivoted(linkage, _shortest_link(linkage, sides)):
        return "slider-crank"
    return "slider-rocker"


def _shortest_link(linkage: Mechanism, sides: Loop) -> str:
    side = min(sides, key=lambda side: linkage.distance(*side))
    return next(link for link, joints in linkage.links.items() if set(side) <= set(joints))


def _is_pivoted(linkage: Mechanism, link: str) -> bool:
    return any(joint in linkage.fixed_pivots for joint in linkage.links[link])
