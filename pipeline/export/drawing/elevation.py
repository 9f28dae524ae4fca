"""The assembly from the front, looking along +y, with hidden lines left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.arrays import Points
from pipeline.export.drawing.canvas import Canvas, bounds_of
from pipeline.export.drawing.plan_view import FACET, ring_of
from pipeline.export.drawing.sheet import Area
from pipeline.machine.contours import points_along
from pipeline.machine.parts import Part, Role
from pipeline.machine.shapes import Plate

THINNEST = 0.25  # mm of paper: a thinner washer or shim would be only a blot


@dataclass(frozen=True, eq=False)
class _Slab:
    """A part, or a step of one, between two heights. `ring` is its outline from above."""

    ring: Points
    bottom: float
    top: float
    is_users: bool

    @property
    def face(self) -> Area:
        """As it is seen, in x + i z."""
        return Area(
            complex(self.ring.real.min(), self.bottom), complex(self.ring.real.max(), self.top)
        )

    def front(self, x: float) -> float:
        """The least y of its outline at this x."""
        following = np.roll(self.ring, -1)
        crossing = (self.ring.real < x) != (following.real < x)
        start = self.ring[crossing]
        side = following[crossing] - start
        return float((start.imag + side.imag * (x - start.real) / side.real).min())


def _slabs(part: Part) -> list[_Slab]:
    is_users = part.item.role is Role.REFERENCE
    if isinstance(part.item.shape, Plate):
        ring = ring_of(part, part.item.shape.outline.contour)
        return [_Slab(ring, part.z, part.top, is_users)]
    return [
        _Slab(points_along(level.outline.contour, FACET), level.bottom, level.top, is_users)
        for level in part.envelope
    ]


def heights(parts: Sequence[Part]) -> tuple[float, float]:
    """The lowest and the highest z of the machine's own parts."""
    own = [part for part in parts if part.item.role is not Role.REFERENCE]
    return min(part.z for part in own), max(part.top for part in own)


def draw_elevation(canvas: Canvas, parts: Sequence[Part], window: Area, lift: float) -> Area:
    """With z = 0 at the model's y = `lift`. The user's things are cut off at `window`, in x + i z.

    Returns the extent of the machine's own parts as drawn, in the model.
    """

    def on_paper(area: Area) -> shapely.Polygon:
        return canvas.rectangle(area.low + 1j * lift, area.high + 1j * lift)

    slabs = [slab for part in parts for slab in _slabs(part)]
    for slab in slabs:
        if slab.is_users and slab.bottom < window.high.imag:
            canvas.strokes("REFERENCE", on_paper(slab.face).exterior & on_paper(window).buffer(1))
    own = [slab for slab in slabs if not slab.is_users]
    drawn = [slab for slab in own if (slab.top - slab.bottom) * canvas.scale > THINNEST]
    boxes = np.array([on_paper(slab.face) for slab in drawn])
    tree = shapely.STRtree(boxes)
    for slab, box in zip(drawn, boxes, strict=True):
        nearer = [k for k in tree.query(box) if _hides(drawn[k], slab)]
        canvas.strokes("EDGES", box.exterior - shapely.union_all(boxes[nearer]))
    corners = [corner + 1j * lift for slab in own for corner in (slab.face.low, slab.face.high)]
    return Area(*bounds_of(corners))


def _hides(slab: _Slab, other: _Slab) -> bool:
    """Whether it is in front of the other where the two overlap."""
    if slab is other or min(slab.top, other.top) - max(slab.bottom, other.bottom) < 1e-6:
        return False
    left = max(slab.ring.real.min(), other.ring.real.min())
    right = min(slab.ring.real.max(), other.ring.real.max())
    middle = (left + right) / 2
    return right - left > 1e-6 and slab.front(middle) < other.front(middle)
