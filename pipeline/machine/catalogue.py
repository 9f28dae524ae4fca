"""Collects parts as they are designed, names them, and lets identical ones share an item."""

import re
import unicodedata
from collections.abc import Hashable
from dataclasses import fields, is_dataclass
from math import ceil
from typing import Any

from pipeline import stock
from pipeline.machine.parts import Item, Part, Role
from pipeline.machine.shapes import Plate, Shape, Turned
from pipeline.machine.sizes import LEAST_WEB, Sizes

RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d|assembly", re.IGNORECASE)  # Windows' and ours
LONGEST_NAME = 48
TURNING_STOCK = 0.2  # mm on a diameter that has a fit
PARTING_STOCK = 2.0  # mm on a bar's length


def slug(text: str) -> str:
    """Plain ASCII that is safe as a file's name and as a name in STEP."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    plain = re.sub(r"(?<=\d)\.(?=\d)", "_", plain)
    name = re.sub(r"[^A-Za-z0-9_]+", "-", plain).strip("-")[:LONGEST_NAME] or "part"
    return f"{name}-part" if RESERVED.fullmatch(name) else name


def _unique(name: str, taken: set[str]) -> str:
    """The name, numbered if it is taken in any letter case. It is then taken."""
    found = name
    count = 1
    while found.lower() in taken:
        count += 1
        found = f"{name}-{count}"
    taken.add(found.lower())
    return found


def _key(value: Any) -> Hashable:
    """Equal for shapes that agree to a nanometre."""
    if isinstance(value, float | complex):
        return round(value.real, 6), round(value.imag, 6)
    if isinstance(value, tuple):
        return tuple(map(_key, value))
    if is_dataclass(value):
        return tuple(_key(getattr(value, field.name)) for field in fields(value) if field.compare)
    return value


def _section(shape: Shape) -> float:
    """The thickness of the stock that decides its yield strength."""
    if isinstance(shape, Plate):
        return shape.thickness
    return max(step.diameter for step in shape.steps)


class Catalogue:
    """The parts of one machine, in the order that they were added."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        self.parts: list[Part] = []
        self._items: dict[Hashable, Item] = {}
        self._item_names: set[str] = set()
        self._part_names: set[str] = set()

    def item(
        self,
        title: str,
        role: Role,
        shape: Shape,
        material: str = "",
        bought: str = "",
        notes: tuple[str, ...] = (),
    ) -> Item:
        """`bought` is a bought part's designation. The material is the spec's unless named."""
        key = _key((role, shape, material, bought, notes))
        if key not in self._items:
            made = not bought and role is not Role.REFERENCE
            made_of = stock.material_named(material) if material else self.sizes.material
            if (
                made
                and isinstance(shape, Plate)
                and shape.smallest_cut < LEAST_WEB * shape.thickness
            ):
                limit = self.sizes.units.show(round(LEAST_WEB * shape.thickness, 1))
                notes = (*notes, f"Drill the holes under {limit}: a laser cuts them badly here.")
            self._items[key] = Item(
                number=len(self._items) + 1,
                name=_unique(slug(title), self._item_names),
                title=title,
                role=role,
                shape=shape,
                material=made_of.in_section(_section(shape)),
                stock=self._stock(shape) if made else bought,
                made=made,
                notes=notes,
            )
        return self._items[key]

    def add(
        self, title: str, item: Item, link: str, origin: complex, z: float, **placing: Any
    ) -> Part:
        """Stand an item at a place of the drawn pose. `placing` holds Part's further fields."""
        name = _unique(slug(title), self._part_names)
        part = Part(name, item, link, complex(origin), float(z), title=title, **placing)
        self.parts.append(part)
        return part

    def _stock(self, shape: Shape) -> str:
        """What a made part is cut from."""
        sizes = self.sizes
        if isinstance(shape, Turned):
            widest = max(step.diameter + (TURNING_STOCK if step.fit else 0) for step in shape.steps)
            bar = stock.next_size("bar", widest, sizes.inch)
            return f"round bar {sizes.trade(bar)} x {self._cut(shape.height + PARTING_STOCK)}"
        assert isinstance(shape, Plate)
        low, high = shape.outline.grown(shape.stock).bounds
        blank = f"{self._cut((high - low).real)} x {self._cut((high - low).imag)}"
        plate = stock.next_size("plate", shape.thickness, sizes.inch)
        faced = (
            f", faced to {sizes.trade(shape.thickness)}" if plate > shape.thickness + 1e-6 else ""
        )
        return f"plate {sizes.trade(plate)}, {blank}{faced}"

    def _cut(self, length: float) -> str:
        """Up to a whole millimetre, or an eighth of an inch."""
        step = 25.4 / 8 if self.sizes.inch else 1.0
        return self.sizes.trade(ceil((length - 1e-6) / step) * step)
