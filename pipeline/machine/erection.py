"""A plan and its layers to an Assembly: every part at its height."""

from dataclasses import replace

from pipeline.kinematics.gaps import Body
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine import stacks
from pipeline.machine.axial import approach
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.frame import Frame, Openings, fasten, frame_plate, plan_frame
from pipeline.machine.layers import BASE, Conflict, Layering, Occupant, heights
from pipeline.machine.outline import Outline
from pipeline.machine.parts import Assembly, Part, Role, Slot, Stack
from pipeline.machine.plan import STOP_MOUNT, Plan
from pipeline.machine.plates import fitted_hole, lever_plate, running_bore
from pipeline.machine.stacks import Column, thread


def erect(plan: Plan, layering: Layering, conflicts: list[Conflict]) -> Assembly:
    mechanism, sizes = plan.mechanism, plan.sizes
    estimates = {
        o.node[1]: _estimate(plan, layering, o) for o in plan.occupants if o.node[0] == "pin"
    }
    z = _heights(plan, layering, conflicts, estimates)

    things = [(occupant.body, occupant.radius) for occupant in plan.occupants]
    if plan.pegs and plan.stops:
        shaft = plan.blanks[mechanism.input].origin
        things.append((Body((mechanism.input,), (shaft, shaft + plan.stops.tip)), sizes.width / 2))
    frame = plan_frame(sizes, plan.tolerancing, things, plan.fixed, z.get(layering.count))
    catalogue = Catalogue(sizes)
    levels = {BASE: Role.BASE} | ({layering.count: Role.LID} if layering.has_lid else {})
    plates = {
        level: frame_plate(catalogue, frame, role, _openings(plan, layering, frame, level))
        for level, role in levels.items()
    }

    members: dict[str, list[Part]] = {}
    for link, blank in plan.blanks.items():
        level = layering.levels[plan.holder(link, "")]
        item = catalogue.item(link, Role.BLOCK if link in plan.keepers else Role.LINK, blank.plate)
        members[link] = [catalogue.add(link, item, link, blank.origin, z[level], turn=blank.turn)]
        if link in plan.keepers:
            keeper = catalogue.item(f"{link} keeper", Role.KEEPER, plan.keepers[link].plate)
            for height in (z[level] - sizes.thickness, z[level] + sizes.frame):
                members[link].append(
                    catalogue.add(
                        f"{link} keeper", keeper, link, blank.origin, height, turn=blank.turn
                    )
                )

    def on(joint: str) -> list[Part]:
        mount = (
            [plates[layering.levels[plan.holder(GROUND, joint)]]]
            if joint in mechanism.fixed_pivots
            else []
        )
        return mount + [part for link in mechanism.owners(joint) for part in members.get(link, ())]

    built = []
    for joint in mechanism.pins:
        if joint != mechanism.input_pivot:
            owners = mechanism.owners(joint)
            link = GROUND if GROUND in owners else estimates[joint].links[0]
            built.append(
                thread(
                    catalogue,
                    Column(joint, joint, mechanism.joints[joint], link, estimates[joint].head_up),
                    on(joint),
                )
            )
    if mechanism.input_pivot:
        built += _drive(plan, catalogue, on(mechanism.input_pivot), plates[BASE])
    fasten(catalogue, frame)
    layers = {name: level for (kind, name), level in layering.levels.items() if kind == "link"}
    return Assembly(
        tuple(catalogue.parts),
        tuple(built),
        layers,
        plan.travel,
        plan.stops.at if plan.stops else None,
    )


def _estimate(plan: Plan, layering: Layering, pin: Occupant) -> Stack:
    """A stack before its heights are known, with the loosest tolerance that it could turn out to have.

    A pin in the base has its head up and its circlip underneath; every other has its head down. So the machine
    goes together from the base upwards, and each circlip can be reached when its turn comes.
    """
    levels = dict(
        zip(pin.body.links, (layering.levels[holder] for holder in pin.holders), strict=True)
    )
    links = tuple(sorted(levels, key=levels.__getitem__))
    extra = 2 * any(link in plan.keepers for link in links) + (
        pin.node[1] == plan.mechanism.input_pivot and bool(plan.pegs)
    )
    gaps = len(links) - 1 + (extra == 1) + (len(links) == 1)
    tolerance = max(
        stacks.thickness_tolerance(plan.sizes, len(links) + extra, *fill)
        for fill in ((gaps, 0), (0, gaps))
    )
    return Stack(
        pin.node[1],
        None,
        links,
        BASE in levels.values(),
        stacks.end_float(plan.sizes, tolerance),
        tolerance,
    )


def _heights(
    plan: Plan, layering: Layering, conflicts: list[Conflict], estimates: dict[str, Stack]
) -> dict[int, float]:
    sizes, occupants = plan.sizes, plan.occupants

    def proud(occupant: Occupant) -> tuple[float, float]:
        if occupant.node[0] == "link":
            return (sizes.thickness,) * 2 if occupant.name in plan.keepers else (0.0, 0.0)
        stack = estimates[occupant.node[1]]
        ends = sizes.pin.head_height, stacks.clip_end(sizes, stack.end_float)
        return ends[::-1] if stack.head_up else ends

    # Whatever does not stand on the base, or hang from the lid, must also clear it.
    levels, pairs = dict(layering.levels), list(conflicts)
    for level in (BASE, layering.count)[: 1 + layering.has_lid]:
        holder = ("frame", str(level))
        levels[holder] = level
        plate = Occupant(GROUND, ("link", GROUND), (holder,), Body((GROUND,), ()), 0.0)
        pairs += [
            (plate, occupant) for occupant in occupants if level not in layering.span(occupant)
        ]
    return heights(
        replace(layering, levels=levels), pairs, proud, approach(list(estimates.values())), sizes
    )


def _openings(plan: Plan, layering: Layering, frame: Frame, level: int) -> Openings:
    mechanism, sizes, holes, slots = plan.mechanism, plan.sizes, [], []
    for joint in sorted(
        mechanism.fixed_pivots, key=lambda joint: mechanism.joints[joint] != frame.origin
    ):
        if layering.levels[plan.holder(GROUND, joint)] == level:
            centre = (mechanism.joints[joint] - frame.origin) / frame.turn
            holes.append(
                running_bore(sizes, joint, centre, plan.tolerancing.of(GROUND, joint) or (0.0, 0.0))
            )
    for name, place in plan.pegs.items() if level == layering.levels.get(STOP_MOUNT) else ():
        holes.append(
            fitted_hole(
                sizes,
                name,
                (place - frame.origin) / frame.turn,
                sizes.pin.diameter,
                "stop",
                (0.1, 0.1),
            )
        )
    for link, slot in plan.slots.items():
        if layering.levels[plan.holder(link, "")] == level:
            block = plan.blanks[link]
            low, high = Outline(
                tuple(corner / block.turn for corner in slot.core), slot.radius
            ).bounds
            outline = slot.moved(-frame.origin / frame.turn, 1 / frame.turn)
            across = (plan.tolerancing.of(link, None) or (0.0, 0.0))[1]
            slots.append(
                Slot(
                    link,
                    outline,
                    (high - low).imag,
                    (high - low).real,
                    block.turn / frame.turn,
                    sizes.guide_fit,
                    across,
                )
            )
    return Openings(tuple(holes), tuple(slots))


def _drive(plan: Plan, catalogue: Catalogue, members: list[Part], base: Part) -> list[Stack]:
    """The drive shaft; and with end stops, its lever below every other pin's end, and the two pegs."""
    mechanism, sizes, blank = plan.mechanism, plan.sizes, plan.blanks[plan.mechanism.input]
    pivot, built = mechanism.input_pivot or "", []
    if plan.pegs and plan.stops:
        room = 4 * stacks.end_float(sizes, stacks.thickness_tolerance(sizes, 4, 2, 2))
        top = base.z - sizes.rounded(base.z - min(part.z for part in catalogue.parts) + room)
        item = catalogue.item(
            "stop lever", Role.LEVER, lever_plate(sizes, pivot, plan.stops.tip / blank.turn)
        )
        lever = catalogue.add(
            "stop lever",
            item,
            mechanism.input,
            blank.origin,
            top - sizes.thickness,
            turn=blank.turn,
        )
        members = [*members, lever]
        sleeve = stacks.sleeve_item(catalogue, Role.STOP, sizes.rounded(base.z - lever.z + room))
        for name, place in plan.pegs.items():
            peg = catalogue.add(
                f"stop {name}", sleeve, GROUND, place, base.z - sleeve.shape.height, axis=name
            )
            built.append(thread(catalogue, Column(name, None, place, GROUND, True), [base, peg]))
    return [
        thread(
            catalogue,
            Column(pivot, pivot, blank.origin, mechanism.input, True, blank.turn),
            members,
        ),
        *built,
    ]
