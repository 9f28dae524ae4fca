"""The assembly's plan, with its balloons, its travel, the parts list and the order of assembly."""

import cmath

import numpy as np
import shapely

from pipeline.export.bom import bom_rows
from pipeline.export.drawing.assembly_order import assembly_steps, branch_and_travel
from pipeline.export.drawing.canvas import Canvas
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.sheet import BORDER, Sheet
from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.solver import slide_direction, solve
from pipeline.machine.building import Machine
from pipeline.machine.outline import circle, points_along
from pipeline.machine.parts import Part, Plate, Role

LIST = (10.0, 38.0, 10.0, 72.0)
BALLOONED = (Role.PIN, Role.SHAFT, Role.SCREW)


def assembly_block(sheet: Sheet, machine: Machine, title: str, scale: str = "") -> None:
    mass = sum(part.item.mass for part in machine.assembly.parts) / 1000
    cells = (
        ("MATERIAL", "See the parts list"),
        ("MASS", f"{mass:.2f} kg"),
        ("QUANTITY", "1"),
        ("PARTS", str(len(machine.assembly.parts))),
    )
    sheet.title_block(machine, title, cells, scale)


def assembly_sheet(machine: Machine) -> Canvas:
    mechanism, assembly = machine.plan.mechanism, machine.assembly
    plates = sorted(
        (part for part in assembly.parts if isinstance(part.item.shape, Plate)),
        key=lambda part: -part.top,
    )
    ends = solve(
        mechanism,
        () if mechanism.turns_fully else [end for end in mechanism.sweep if abs(end) > 1e-6],
    )
    extent = as_xy(np.concatenate([*(_ring(part, 0) for part in plates), *ends.joints.values()]))
    large = len(assembly.items) > 24 or (np.ptp(extent, axis=0) > (480, 380)).any()
    sheet = Sheet.blank(machine.plan.sizes.units, 1 + int(large) + (len(assembly.items) > 40))
    canvas, left = sheet.canvas, sheet.size.real - BORDER - sum(LIST)
    top = sheet.notes("ORDER OF ASSEMBLY", [*assembly_steps(machine), *branch_and_travel(machine)])
    rows = [
        (str(n), name, str(count), f"{stock}, {material}" if made == "made" else stock)
        for n, name, count, made, material, stock, *_ in bom_rows(machine)
    ]
    sheet.table(
        complex(left, sheet.size.imag - BORDER),
        LIST,
        [("Item", "Name", "Qty", "Stock or designation"), *rows],
    )

    room = complex(BORDER + 14, top + 12), complex(left - 14, sheet.size.imag - BORDER - 12)
    sheet.frame_view(complex(*extent.min(axis=0)), complex(*extent.max(axis=0)), *room)

    seen: dict[int, shapely.Geometry] = {}
    cover = shapely.Polygon()
    for part in plates:
        rings = [
            as_xy(canvas.origin + canvas.scale * _ring(part, k))
            for k in range(len(_plate(part).contours()))
        ]
        face = shapely.Polygon(rings[0], rings[1:])
        for ring in map(shapely.LineString, rings):
            _strokes(
                canvas,
                "PHANTOM" if part.item.role is Role.LID else "OUTLINE",
                ring.difference(cover),
            )
            _strokes(canvas, "HIDDEN", ring.intersection(cover))
        seen[part.item.number] = seen.get(part.item.number) or (face.difference(cover) or face)
        if part.item.role is not Role.LID:  # drawn as if it were glass
            cover = cover.union(shapely.Polygon(rings[0]))
    for stack in assembly.stacks:
        canvas.contour(
            "THIN",
            circle(
                next(part.origin for part in stack.parts if part.axis),
                machine.plan.sizes.pin.head_diameter / 2,
            ),
        )
    for k in range(len(ends.at)):
        for link in mechanism.moving:
            places = [canvas.paper(ends.joints[joint][k]) for joint in mechanism.links[link]]
            if len(places) > 1:
                canvas.line("PHANTOM", *places, *places[:1] * (len(places) > 2))
    _travel(Dimensioner(canvas), machine)

    for joint, place in (dict(mechanism.joints) | machine.plan.pegs).items():
        canvas.label(joint, canvas.paper(place), machine.plan.sizes.column * canvas.scale)
    points = {
        number: complex(*shapely.maximum_inscribed_circle(face, 0.5).coords[0])
        for number, face in seen.items()
    }
    points |= {
        part.item.number: canvas.paper(part.origin)
        for part in assembly.parts
        if part.item.role in BALLOONED
    }
    for number, point in sorted(points.items()):
        canvas.label(str(number), point, 9, ringed=True)
    assembly_block(sheet, machine, "Assembly")
    return canvas


def _plate(part: Part) -> Plate:
    assert isinstance(part.item.shape, Plate)
    return part.item.shape


def _ring(part: Part, contour: int) -> np.ndarray:
    points = part.origin + part.turn * points_along(_plate(part).contours()[contour], 0.2)
    return np.append(points, points[0])


def _strokes(canvas: Canvas, layer: str, lines: shapely.Geometry) -> None:
    for line in shapely.get_parts(lines):
        if line.length > 0.2:
            canvas.line(layer, *(shapely.get_coordinates(line) @ np.array([1, 1j])))


def _travel(dims: Dimensioner, machine: Machine) -> None:
    mechanism = machine.plan.mechanism
    (start, end), blank = mechanism.sweep, machine.plan.blanks[mechanism.input]
    if mechanism.input_slides:
        along = slide_direction(mechanism, mechanism.input)
        dims.aligned(
            blank.origin + along * start,
            blank.origin + along * end,
            machine.plan.sizes.width * dims.canvas.scale + 8,
        )
    elif not mechanism.turns_fully:
        arm = max(
            (mechanism.joints[joint] - blank.origin for joint in mechanism.links[mechanism.input]),
            key=abs,
        )
        dims.angle(
            blank.origin,
            cmath.phase(arm) + start,
            end - start,
            max(0.6 * abs(arm) * dims.canvas.scale, 12),
        )
    dims.finish()
