"""Links made like a crankshaft, for a linkage in which no single plate can reach its pivot.

In Whitworth's mechanism the lever turns fully inside its crank's circle, and the rod crosses both
their pivots. Only between two plates of the lever is there a way for it.
"""

from collections.abc import Iterator
from dataclasses import replace

from pipeline.machine.blanks import Blank, bosses
from pipeline.machine.joints.bores import fitted_hole
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.plan import Crank, Plan


def cranked_plans(plan: Plan) -> Iterator[Plan]:
    """The plan with one link cranked, at one of its joints, in each way that it can be."""
    mechanism = plan.mechanism
    for link in plan.blanks:
        pins = [joint for joint in mechanism.links[link] if joint in mechanism.pins]
        pivots = [joint for joint in pins if joint in mechanism.fixed_pivots]
        if link == mechanism.input or link in plan.slideways or not pivots:
            continue
        for joint in pins:
            if joint != pivots[0] and len(mechanism.owners(joint)) == 2:
                yield _cranked(plan, link, pivots[0], joint)


def _cranked(plan: Plan, link: str, pivot: str, joint: str) -> Plan:
    """The link's own plate keeps a plain hole at the pivot, as its datum."""
    sizes = plan.sizes
    blank = plan.blanks[link]
    places = [plan.mechanism.joints[name] for name in (pivot, joint)]
    largest_hole = max(sizes.seat + sizes.slack, sizes.bearing.outside if sizes.bearing else 0.0)
    at_pivot, at_joint = (bosses(sizes, [(place, largest_hole)]) for place in places)
    profile = Profile.of(Outline.around(places, sizes.width / 2), *at_pivot, *at_joint)
    web = Blank(profile, blank.origin, blank.turn)

    datum = replace(fitted_hole(sizes, sizes.pin.diameter, "datum"), label=pivot, centre=places[0])
    own = replace(blank.with_pieces(*at_joint), points=(*blank.points, datum))
    return replace(plan, blanks={**plan.blanks, link: own}, crank=Crank(link, pivot, joint, web))
