"""The bill of materials. Identical parts share a line, and the consumables come last."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pipeline.export.notation import NEWTON_METRES, RPM, Notation
from pipeline.export.paths import item_files
from pipeline.export.spreadsheet import csv_bytes
from pipeline.machine.building import Machine
from pipeline.machine.parts import Assembly, Grip, Item, Role, Stack
from pipeline.machine.shapes import Plate, StrutEnd
from pipeline.spec.model import Units
from pipeline.statics.loads import Loads
from pipeline.statics.motor import motor_demand

HEADINGS = (
    "item",
    "name",
    "quantity",
    "made or bought",
    "material",
    "stock size or designation",
    "mass each (g)",
    "file",
)
# Of these only the envelope is modelled, so their material and mass are their maker's to say.
ENVELOPES = (Role.MOTOR, Role.COUPLING, Role.ACTUATOR, Role.SPRING)


class BomRow(NamedTuple):
    """Its cells, in the order of HEADINGS. `mass` is in grams, or empty where it is not known."""

    item: int
    name: str
    quantity: int
    source: str
    material: str
    stock: str
    mass: float | str
    file: str


class Consumable(NamedTuple):
    name: str
    designation: str


RETAINING_COMPOUND = Consumable(
    "retaining compound",
    "anaerobic, high strength, for slip fits (Loctite 638 or equal), with its activator",
)
EPOXY = Consumable("adhesive", "two-part structural epoxy, for pins in plastic or board")
THREADLOCKER = Consumable("threadlocker", "anaerobic, medium strength (Loctite 243 or equal)")
GREASE = Consumable("grease", "lithium, NLGI 2, for the slides")
OIL = Consumable("oil", "machine oil, ISO VG 68, for the plain bearings")
DRY_LUBRICANT = Consumable("dry lubricant", "PTFE, with no solvent, for the bearings and slides")
LUBRICANTS = (GREASE, OIL, DRY_LUBRICANT)


def bom_rows(machine: Machine, loads: Loads | None = None) -> list[BomRow]:
    """All that has to be made or bought. The user's own frame and bodies are not among it.

    With `loads`, the line of an actuator or a motor says how strong it must be.
    """
    assembly = machine.assembly
    units = machine.plan.sizes.units
    rows = [_row(item, assembly, units, loads) for item in assembly.items if is_listed(item)]
    for consumable, number in consumables(machine).items():
        rows.append(
            BomRow(number, consumable.name, 1, "bought", "", consumable.designation, "", "")
        )
    return rows


def write_bom(rows: Sequence[BomRow], path: Path) -> None:
    path.write_bytes(csv_bytes([HEADINGS, *rows]))


def consumables(machine: Machine) -> dict[Consumable, int]:
    """What the assembly uses up, each with its item number."""
    needed = dict.fromkeys(_needed(machine))
    first = machine.assembly.items[-1].number + 1
    return {consumable: number for number, consumable in enumerate(needed, first)}


def adhesive(machine: Machine) -> Consumable:
    """An anaerobic compound sets only against metal, and crazes plastics."""
    return RETAINING_COMPOUND if machine.plan.sizes.material.metal else EPOXY


def locking_compound(machine: Machine) -> Consumable:
    return THREADLOCKER if machine.plan.sizes.material.metal else EPOXY


def is_threaded_in(stack: Stack) -> bool:
    """Its screw is held by a tapped plate, with no locknut."""
    has_nut = any(part.item.role is Role.NUT for part in stack.parts)
    return not has_nut and any(seat.grip is Grip.CLAMPED for seat in stack.seats)


def _needed(machine: Machine) -> Iterator[Consumable]:
    assembly = machine.assembly
    metal = machine.plan.sizes.material.metal
    seats = [seat for stack in assembly.stacks for seat in stack.seats]
    if any(seat.grip in (Grip.BONDED, Grip.KEYED) for seat in seats):
        yield adhesive(machine)
    if any(map(is_threaded_in, assembly.stacks)):
        yield locking_compound(machine)
    notes = " ".join(note for item in assembly.items for note in item.notes)
    yield from (named for named in (RETAINING_COMPOUND, THREADLOCKER) if named.name in notes)
    if any(seat.grip is Grip.RUNNING and seat.rating is None for seat in seats):
        yield OIL if metal else DRY_LUBRICANT
    if assembly.slides:
        yield GREASE if metal else DRY_LUBRICANT


def is_listed(item: Item) -> bool:
    """A strut is bought whole, on its barrel's line, and a motor on its body's."""
    is_rod = isinstance(item.shape, StrutEnd) and not item.shape.hollow
    is_flange = item.role is Role.MOTOR and isinstance(item.shape, Plate)
    return not (item.role is Role.REFERENCE or is_rod or is_flange)


def _duty(item: Item, loads: Loads, notation: Notation) -> Iterator[str]:
    if item.role is Role.ACTUATOR:
        efforts = np.concatenate([stroke.effort for stroke in loads.strokes])
        push = notation.quantity(max(efforts.max(), 0.0), "N")
        pull = notation.quantity(max(-efforts.min(), 0.0), "N")
        yield f"It must push {push} and pull {pull}, before any margin"
    elif item.role is Role.MOTOR:
        demand = motor_demand(loads)
        torque = notation.quantity(demand.torque_to_ask * NEWTON_METRES, "N m")
        speed = f" at {demand.speed * RPM:.4g} rpm" if demand.speed else ""
        yield f"Ask for {torque}{speed}"


def _row(item: Item, assembly: Assembly, units: Units, loads: Loads | None) -> BomRow:
    if item.made:
        material = item.material.grade
        stock = item.stock
    else:
        family = item.material.name.rpartition("-")[2]  # a maker's steel is no grade of ours
        material = "" if item.role in ENVELOPES else family.capitalize()
        duty = _duty(item, loads, Notation(units)) if loads else ()
        sentences = (item.stock, *item.notes, *duty)
        stock = ". ".join(sentence.removesuffix(".") for sentence in sentences)
    return BomRow(
        item=item.number,
        name=item.title,
        quantity=len(assembly.uses(item)),
        source="made" if item.made else "bought",
        material=material,
        stock=stock,
        mass="" if item.role in ENVELOPES else float(f"{item.mass:.4g}"),
        file=item_files(item, units).get("step", ""),
    )
