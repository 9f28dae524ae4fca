"""A layout to an Assembly: every part at its height, and how they are joined."""

from collections.abc import Mapping

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.flat_parts import STUD_TOLERANCE, FlatParts
from pipeline.machine.framing import Site, fasten, finish, plan_frame
from pipeline.machine.heights import Allowances, Heights, Layout
from pipeline.machine.joints.column import AxisKind, Hardware, Joint, Leaf
from pipeline.machine.occupants import plate_holder
from pipeline.machine.parts import Assembly, Grip, Part, Peg, Seat, Slide, Stack
from pipeline.machine.sizes import END_FLOAT, SHIMMED
from pipeline.machine.slides import BLOCK_OVERSIZE, Slideway

FIXED = (Grip.BONDED, Grip.CLAMPED, Grip.KEYED)


def erect(layout: Layout, allowances: Allowances) -> Assembly | Finding:
    """A finding where a joint's hardware or the frame cannot be had."""
    plan = layout.plan
    heights = Heights(layout, allowances)
    for name, joint in heights.joints.items():
        if joint.fault:
            message = f"The joint {name} needs {joint.fault}."
            remedy = 'Raise build.pin, lower build.thickness, or set build.joints = "pins".'
            return Finding(
                Code.CANNOT_MAKE, Severity.ERROR, message, remedy, (name,), limit="build.joints"
            )

    sweeps = [sweep for occupant in layout.occupants for sweep in occupant.sweeps]
    lid = heights.z.get(layout.layering.count)
    fittings = plan.setting.fittings
    frame = plan_frame(Site(plan.sizes, plan.tolerancing, sweeps, plan.held, lid), fittings)
    if isinstance(frame, Finding):
        return frame

    catalogue = Catalogue(plan.sizes)
    flat = FlatParts(catalogue, heights, frame).parts
    stacks = tuple(_thread(catalogue, joint, flat) for joint in heights.joints.values())
    fasten(catalogue, frame)
    fault = finish(catalogue, frame, stacks, fittings)
    if fault:
        return fault

    layered = [*plan.blanks, *plan.envelopes]
    return Assembly(
        parts=tuple(catalogue.parts),
        stacks=stacks,
        layers={link: layout.layering.levels[plate_holder(plan, link)][0] for link in layered},
        travel=plan.travel,
        stops=plan.stops.at if plan.stops else None,
        slides=tuple(_slide(heights, slideway, flat) for slideway in plan.slideways.values()),
        pegs=_pegs(heights, stacks),
        web=flat[heights.web_leaf(plan.crank)] if plan.crank else None,
    )


def _thread(catalogue: Catalogue, joint: Joint, flat: Mapping[Leaf, Part]) -> Stack:
    """Add a joint's hardware. It moves with the link that its pin is fixed in."""
    column = joint.column
    axis = column.axis
    fixed = [bore for bore in joint.bores if any(c.grip in FIXED for c in bore.contacts)]
    carrier = flat[fixed[0].leaf]

    threaded: dict[Hardware | None, Part] = {}
    for piece in joint.hardware:
        item = catalogue.item(
            piece.title, piece.role, piece.shape, piece.material, piece.bought, piece.notes
        )
        threaded[piece] = catalogue.add(
            title=f"{piece.role} {axis.name}",
            item=item,
            link=piece.link or carrier.link,
            origin=axis.place,
            z=column.heights(piece.near, piece.far)[0],
            turn=carrier.turn,
            flipped=column.head_up != piece.backwards,
            axis=axis.name,
        )

    seats = []
    for bore in joint.bores:
        member = flat[bore.leaf]
        for contact in bore.contacts:
            bottom, top = column.heights(contact.near, contact.far)
            seat = Seat(
                member=member,
                bearing=threaded.get(contact.lining, member),
                grip=contact.grip,
                bottom=bottom,
                top=top,
                diameter=contact.diameter,
                play=contact.play,
                tilt=contact.tilt,
                rating=contact.rating,
            )
            seats.append(seat)

    leaves = sorted((bore.leaf for bore in joint.bores), key=lambda leaf: leaf.z)
    parts = [*(flat[leaf] for leaf in leaves), *threaded.values()]
    return Stack(
        axis=axis.name,
        joint=axis.joint,
        links=tuple(dict.fromkeys(leaf.link for leaf in leaves)),
        head_up=column.head_up,
        end_float=joint.end_float,
        tolerance=SHIMMED if joint.end_float else 0.0,
        parts=tuple(sorted(parts, key=lambda part: part.z)),
        seats=tuple(sorted(seats, key=lambda seat: seat.bottom)),
    )


def _slide(heights: Heights, slideway: Slideway, flat: Mapping[Leaf, Part]) -> Slide:
    """A carriage can also sit askew on its block, by its studs' play and their places."""
    sizes = heights.plan.sizes
    under, block, over = heights.block_leaves(slideway)
    play = sizes.guide_gap + 2 * sizes.guide_fit.upper
    if slideway.studs:
        play += 2 * (sizes.play + STUD_TOLERANCE)
    return Slide(
        link=slideway.link,
        block=flat[block],
        guide=flat[heights.guide_leaf(slideway)],
        keepers=(flat[under], flat[over]),
        play=play,
        lift=BLOCK_OVERSIZE + END_FLOAT + 2 * SHIMMED,
    )


def _pegs(heights: Heights, stacks: tuple[Stack, ...]) -> tuple[Peg, ...]:
    plan = heights.plan
    axes = [axis for axis in plan.axes if axis.kind is AxisKind.STOP]
    dowels = {stack.axis: stack.pin for stack in stacks if stack.links == (GROUND,)}
    link = plan.mechanism.input
    return tuple(
        Peg(axis.name, dowels[axis.name], link, place.at, place.contact, place.push)
        for axis, place in zip(axes, plan.peg_places, strict=True)
    )
