"""What the assembly sheet says of the finished machine: its right assembly, and its travel."""

from collections.abc import Iterator

from pipeline.kinematics.assembly import right_assembly
from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.kinematics.travel import length_range
from pipeline.machine.building import Machine
from pipeline.spec.model import Units


def assembly_notes(machine: Machine) -> Iterator[str]:
    mechanism = machine.plan.mechanism
    units = machine.plan.sizes.units
    clauses = [right_assembly(mechanism, group) for group in mechanism.groups]
    if any(clauses):
        yield f"The links can also close wrongly. In the plan, {'; '.join(filter(None, clauses))}."
    if mechanism.actuator:
        yield (
            f"Travel: {_lengths(mechanism, mechanism.actuator, units)} There are no stops, so"
            " limit the actuator to those lengths."
        )
    else:
        yield _travel(mechanism, machine.assembly.stops, units)
    for spring in mechanism.springs:
        yield f"In use, {_lengths(mechanism, spring, units)}"


def _lengths(mechanism: Mechanism, strut: Strut, units: Units) -> str:
    least, most = map(units.show, length_range(mechanism, strut))
    drawn = units.show(mechanism.distance(*strut.eyes))
    return f"the {strut.name} is {least} to {most} between its eyes, and {drawn} as drawn."


def _travel(mechanism: Mechanism, stops: tuple[float, float] | None, units: Units) -> str:
    def between(ends: tuple[float, float]) -> str:
        rounded = (round(end, 6) for end in ends)
        return " to ".join(units.show_amount(end, mechanism.input_slides) for end in rounded)

    start, end = mechanism.sweep
    if mechanism.turns_fully:
        way = "counter-clockwise" if end > start else "clockwise"
        return f"Travel: {mechanism.input} turns fully, {way} in the plan."
    way = "along its slide" if mechanism.input_slides else "counter-clockwise positive"
    travel = f"Travel of {mechanism.input}: {between(mechanism.sweep)} from the pose drawn, {way}."
    return f"{travel} The stops allow {between(stops)}." if stops else travel
