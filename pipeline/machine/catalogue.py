"""Collects parts as they are designed, names them, and lets identical ones share an item."""

import re
import unicodedata
from collections.abc import Hashable
from dataclasses import fields, is_dataclass
from typing import Any

from pipeline import stock
from pipeline.machine.parts import Item, Part, Plate, Role, Turned
from pipeline.machine.sizes import Sizes

RESERVED = re.compile(
    r"con|prn|aux|nul|com\d|lpt\d|assembly", re.IGNORECASE
)  # Windows', and our own


def slug(text: str) -> str:
    """Plain ASCII that is safe as a file's name and as a name in STEP."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    name = (
        re.sub(r"[^A-Za-z0-9_]+", "-", re.sub(r"(?<=\d)\.(?=\d)", "_", plain)).strip("-")[:48]
        or "part"
    )
    return f"{name}-part" if RESERVED.fullmatch(name) else name


def _unique(name: str, taken: set[str]) -> str:
    found, count = name, 1
    while found.lower() in taken:
        count += 1
        found = f"{name}-{count}"
    taken.add(found.lower())
    return found


def _key(value: Any) -> Hashable:
    """Equal for shapes that agree to a nanometre."""
    if is_dataclass(value):
        return tuple(_key(getattr(value, field.name)) for field in fields(value) if field.compare)
    if isinstance(value, tuple):
        return tuple(map(_key, value))
    return (
        (round(value.real, 6), round(value.imag, 6))
        if isinstance(value, float | complex)
        else value
    )


class Catalogue:
    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        self.parts: list[Part] = []
        self._items: dict[Hashable, Item] = {}
        self._item_names: set[str] = set()
        self._part_names: set[str] = set()

    def item(
        self, title: str, role: Role, shape: Plate | Turned, material: str = "", bought: str = ""
    ) -> Item:
        """`bought` is a bought part's designation. The material is the spec's unless one is named."""
        key = _key((role, shape, material, bought))
        if key not in self._items:
            name = _unique(slug(title), self._item_names)
            made_of = stock.materials()[material] if material else self.sizes.material
            line = Item(
                len(self._items) + 1,
                name,
                title,
                role,
                shape,
                made_of,
                bought or self._stock(shape),
                not bought,
            )
            self._items[key] = line
        return self._items[key]

    def add(
        self, name: str, item: Item, link: str, origin: complex, z: float, **placing: Any
    ) -> Part:
        self.parts.append(
            Part(
                _unique(slug(name), self._part_names),
                item,
                link,
                complex(origin),
                float(z),
                **placing,
            )
        )
        return self.parts[-1]

    def _stock(self, shape: Plate | Turned) -> str:
        sizes, inch = self.sizes, self.sizes.inch
        if isinstance(shape, Turned):
            bar = stock.next_size(
                "bar", max(step.diameter + 0.2 * bool(step.fit) for step in shape.steps), inch
            )
            return f"round bar {sizes.trade(bar)} x {sizes.trade(self._whole(shape.height + 2))}"
        low, high = shape.outline.bounds
        blank = " x ".join(
            sizes.trade(self._whole(side)) for side in ((high - low).real, (high - low).imag)
        )
        plate = stock.next_size("plate", shape.thickness, inch)
        faced = (
            f", faced to {sizes.trade(shape.thickness)}" if plate > shape.thickness + 1e-6 else ""
        )
        return f"plate {sizes.trade(plate)}, {blank}{faced}"

    def _whole(self, length: float) -> float:
        step = 25.4 / 8 if self.sizes.inch else 1.0
        return -(-(length - 1e-6) // step) * step
