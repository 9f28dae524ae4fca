"""What the assembly sheet says of the finished machine: its right assembly, and its travel."""

from collections.abc import Iterator

from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import branch
from pipeline.machine.building import Machine
from pipeline.spec.model import Units


def assembly_notes(machine: Machine) -> Iterator[str]:
    mechanism = machine.plan.mechanism
    yield from _right_assembly(mechanism)
    yield _travel(mechanism, machine.assembly.stops, machine.plan.sizes.units)


def _right_assembly(mechanism: Mechanism) -> Iterator[str]:
    sides = []
    for dyad in mechanism.dyads:
        side = "left" if branch(mechanism, dyad, mechanism.joints) > 0 else "right"
        if dyad.second_pivot:
            line = f"the line from {dyad.first_pivot} to {dyad.second_pivot}"
            sides.append(f"{dyad.joint} lies to the {side} of {line}")
        else:
            sides.append(f"{dyad.joint} lies on the drawn side of {dyad.first_pivot}")
    if sides:
        yield f"The links can also close wrongly. In the plan, {'; '.join(sides)}."


def _travel(mechanism: Mechanism, stops: tuple[float, float] | None, units: Units) -> str:
    def between(ends: tuple[float, float]) -> str:
        rounded = (round(end, 6) + 0.0 for end in ends)
        return " to ".join(units.show_amount(end, mechanism.input_slides) for end in rounded)

    start, end = mechanism.sweep
    if mechanism.turns_fully:
        way = "counter-clockwise" if end > start else "clockwise"
        return f"Travel: {mechanism.input} turns fully, {way} in the plan."
    way = "along its slide" if mechanism.input_slides else "counter-clockwise positive"
    travel = (
        f"Travel: {mechanism.input} goes from {between(mechanism.sweep)} of the pose drawn, {way}."
    )
    return f"{travel} The stops allow {between(stops)}." if stops else travel
