"""The dimensions that place a linkage's holes and slots.

Every plate has its first pin as its datum. Its x axis runs along its own slide, or else along a
slot in it, or else through its second pin, which then has just one dimension: the centre distance.
Every other hole has two. A strut is bought, and has none.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction


@dataclass(frozen=True)
class Dimension:
    """A hole's x or y on its link's drawing; with no `joint`, the offset of the slot for `link`.

    `direction` is the way that it is measured in the drawn pose, and `nominal` its size in mm.
    """

    name: str
    link: str
    joint: str | None
    axis: str
    direction: complex
    nominal: float


def datum(mechanism: Mechanism, link: str) -> tuple[complex, complex]:
    """The origin and the x axis of a link's drawing, in the drawn pose."""
    joints = _datum_first(mechanism, link)
    slider = _aligning_slider(mechanism, link)
    if slider is not None:
        origin = (joints or mechanism.links[slider])[0]
        return mechanism.joints[origin], slide_direction(mechanism, slider)
    places = [mechanism.joints[joint] for joint in joints]
    reach = places[1] - places[0] if len(places) > 1 else 1
    return places[0], reach / abs(reach)


def dimensions(mechanism: Mechanism) -> Iterator[Dimension]:
    """Every dimension that has a tolerance of its own."""
    for link in mechanism.links:
        if link not in mechanism.strut_links:
            yield from _hole_dimensions(mechanism, link)
    for slider in mechanism.made_sliders:
        across = 1j * slide_direction(mechanism, slider)
        block, _ = datum(mechanism, slider)
        guide, _ = datum(mechanism, mechanism.guide_of(slider))
        offset = ((block - guide) / across).real
        yield Dimension(f"{slider} slide offset", slider, None, "y", across, offset)


def _hole_dimensions(mechanism: Mechanism, link: str) -> Iterator[Dimension]:
    origin, axis = datum(mechanism, link)
    joints = _datum_first(mechanism, link)
    through_second = _aligning_slider(mechanism, link) is None
    for joint in joints[1:]:
        local = (mechanism.joints[joint] - origin) / axis
        if through_second and joint == joints[1]:
            yield Dimension(f"{link} {joints[0]}-{joint}", link, joint, "x", axis, local.real)
        elif joint in mechanism.pins or joint == mechanism.tracer:
            yield Dimension(f"{link} {joint} x", link, joint, "x", axis, local.real)
            yield Dimension(f"{link} {joint} y", link, joint, "y", 1j * axis, local.imag)


def _datum_first(mechanism: Mechanism, link: str) -> list[str]:
    """The link's joints that matter to the motion."""
    joints = mechanism.fixed_pivots if link == GROUND else mechanism.links[link]
    pivot = mechanism.task_linkage.input_pivot
    return sorted(joints, key=lambda joint: (joint != pivot, joint not in mechanism.pins))


def _aligning_slider(mechanism: Mechanism, link: str) -> str | None:
    """The link itself if it slides, or else the first slider that it guides."""
    if link in mechanism.sliders:
        return link
    guided = (slider for slider in mechanism.made_sliders if mechanism.guide_of(slider) == link)
    return next(guided, None)
