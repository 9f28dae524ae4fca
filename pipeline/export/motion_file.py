"""motion.csv: every joint and link over the sweep, and the forces, in the spec's units."""

from collections.abc import Iterator

import numpy as np

from pipeline.export.spreadsheet import csv_bytes
from pipeline.export.sweep import Curve, Sweep
from pipeline.kinematics.mechanism import GROUND

PLACES = 8  # decimal places


def motion_csv(sweep: Sweep) -> bytes:
    """A row for each step of the input. A cell is empty where its figure does not exist."""
    curves = list(_motion_curves(sweep))
    headings = [f"{curve.name} ({curve.unit})" for curve in curves]
    table = np.column_stack([curve.values for curve in curves]).round(PLACES) + 0.0
    cells = table.astype(object)
    cells[~np.isfinite(table)] = None
    return csv_bytes([headings, *cells.tolist()])


def _motion_curves(sweep: Sweep) -> Iterator[Curve]:
    mechanism = sweep.mechanism
    yield sweep.input
    if sweep.time:
        yield sweep.time
    for joint in mechanism.joints:
        x, y = sweep.point(joint)
        if joint in mechanism.links[GROUND]:
            yield from (x.position, y.position)
        else:
            yield from (curve for pair in zip(x, y, strict=True) for curve in pair)
    for link in mechanism.moving:
        yield from sweep.link(link)
    for curve in sweep.transmission:
        yield Curve(f"transmission {curve.name}", curve.unit, curve.values)
    if sweep.advantage:
        yield sweep.advantage
    yield from sweep.strut_lengths
    yield from sweep.efforts
    yield from sweep.hand_forces
    yield from sweep.spring_forces
    yield from sweep.pin_forces
