"""The words of the assembly sheet: the order of assembly, the branch, and the travel."""

from collections.abc import Iterable, Iterator

from pipeline.kinematics.solver import branch
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part, Role, Stack

FRAMES = (Role.BASE, Role.LID)


def _listed(parts: Iterable[Part]) -> str:
    return ", ".join(
        dict.fromkeys(
            f"{p.link if p.item.role is Role.LINK else p.item.title} ({p.item.number})"
            for p in parts
        )
    )


def _pins(stacks: Iterable[Stack]) -> str:
    return ", ".join(
        f"{s.axis} ({next(p for p in s.parts if p.item.role in (Role.PIN, Role.SHAFT)).item.number})"
        for s in stacks
    )


def assembly_steps(machine: Machine) -> Iterator[str]:
    assembly = machine.assembly

    def having(*roles: Role) -> list[Part]:
        return [part for part in assembly.parts if part.item.role in roles]

    lid, fixings = having(Role.LID), _listed(having(Role.SCREW))
    if bushings := having(Role.BUSHING):
        yield f"Press in each {_listed(bushings)}, and ream it."
    if not lid:
        yield (
            f"Screw each {_listed(having(Role.FOOT))} under the {_listed(having(Role.BASE))} with a washer and a"
            f" {fixings}."
        )
    if pegs := [stack for stack in assembly.stacks if stack.joint is None]:
        yield (
            f"Fit stop pins {_pins(pegs)} from above, each with its {_listed(having(Role.STOP))}, washer and"
            " circlip under the base."
        )
    if blocks := having(Role.BLOCK):
        yield f"Grease each block, {_listed(blocks)}; it goes into its slot, between two keepers, as its pin is fitted."
    stacks = [stack for stack in assembly.stacks if stack.joint]
    for layer in sorted(set(assembly.layers.values())):
        links = [part for part in having(Role.LINK) if assembly.layers[part.link] == layer]
        names = {part.link for part in links}
        rising = [stack for stack in stacks if not stack.head_up and stack.links[0] in names]
        ending = [stack for stack in stacks if stack.links[-1] in names]
        step = f"Layer {layer + 1}: "
        if rising:
            step += f"pass pin {_pins(rising)} up through its link, then "
        step += f"lay {_listed(links)} on the washers or spacers that the joint sections show."
        if downward := [stack for stack in ending if stack.head_up]:
            step += f" Push pin {_pins(downward)} down through the base, and add its washer and circlip underneath."
        if any(stack.joint == machine.plan.mechanism.input_pivot for stack in ending):
            step += " Put retaining compound on the drive shaft's flat, where the link sits."
            if lever := having(Role.LEVER):
                step += f" The {_listed(lever)} goes on before that circlip, pointing between the two stops."
        if upward := [stack for stack in ending if not stack.head_up]:
            step += f" Add the washer and circlip at {', '.join(stack.axis for stack in upward)}."
        yield step
    if lid:
        yield (
            f"Stand each {_listed(having(Role.POST))} in the base, lower the {_listed(lid)} onto them and"
            " onto its pins, and add those"
            f" pins' washers and circlips. Screw each corner into a {_listed(having(Role.FOOT))} with a"
            f" washer and a {fixings}."
        )
    yield "Oil every pin, check each end float, and move the input through its whole travel by hand."


def branch_and_travel(machine: Machine) -> Iterator[str]:
    mechanism, units, stops = (
        machine.plan.mechanism,
        machine.plan.sizes.units,
        machine.assembly.stops,
    )
    sides = []
    for dyad in mechanism.dyads:
        left = branch(mechanism, dyad, mechanism.joints) > 0
        if dyad.second_pivot:
            sides.append(
                f"{dyad.joint} lies to the {'left' if left else 'right'} of the line from {dyad.first_pivot}"
                f" to {dyad.second_pivot}"
            )
        else:
            sides.append(
                f"{dyad.joint} lies on the drawn side of {dyad.first_pivot} along its slot"
            )
    if sides:
        yield f"Each dyad also closes the other way, which is wrong. Seen from above, {'; '.join(sides)}."

    def ends(values: tuple[float, float]) -> str:
        return " to ".join(
            units.show_amount(round(value, 6) + 0.0, mechanism.input_slides) for value in values
        )

    way = "along its slide" if mechanism.input_slides else "counter-clockwise positive"
    travel = f"{mechanism.input} travels from {ends(mechanism.sweep)}, measured from the pose drawn, {way}"
    if mechanism.turns_fully:
        travel = (
            f"{mechanism.input} turns fully, {'counter-' * (mechanism.sweep[1] > mechanism.sweep[0])}clockwise"
            " seen from above"
        )
    yield f"Travel: {travel}." + (f" The stops allow {ends(stops)}." if stops else "")
