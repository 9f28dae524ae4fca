"""Every flat part with its holes and slots, and each strut's two ends, at their heights."""

from collections.abc import Iterator
from dataclasses import replace

from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.blanks import Blank
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.dimensions import datum
from pipeline.machine.framing import FrameLayout, frame_plate
from pipeline.machine.heights import Heights
from pipeline.machine.joints.column import AxisKind, Leaf
from pipeline.machine.layers import BASE
from pipeline.machine.parts import Part, Role
from pipeline.machine.plan import Crank
from pipeline.machine.shapes import Hole, Plate, Slot
from pipeline.machine.sizes import LASER
from pipeline.machine.slides import BLOCK_OVERSIZE, Slideway, block_material
from pipeline.machine.struts import Envelope

STUD_TOLERANCE = 0.05  # ± mm on a stud's place
DATUM = (0.0, 0.0)


class FlatParts:
    """Adds them to the catalogue. `parts` then gives the part that each leaf has become."""

    def __init__(self, catalogue: Catalogue, heights: Heights, frame: FrameLayout) -> None:
        self.catalogue = catalogue
        self.heights = heights
        self.plan = heights.plan
        self.parts: dict[Leaf, Part] = {}
        layering = heights.layout.layering
        self._add_frame_plate(frame, BASE)
        if layering.has_lid:
            self._add_frame_plate(frame, layering.count)
        for link in self.plan.blanks:
            self._add_link(link)
        if self.plan.crank:
            self._add_web(self.plan.crank)
        for slideway in self.plan.slideways.values():
            self._add_block(slideway)
        for envelope in self.plan.envelopes.values():
            self._add_strut(envelope)

    def _add_frame_plate(self, frame: FrameLayout, level: int) -> None:
        leaf = self.heights.frame_leaf(level)
        origin, _ = datum(self.plan.mechanism, GROUND)
        holes = self._holes(leaf, origin, ())
        slots = tuple(self._slots(leaf))
        self.parts[leaf] = frame_plate(self.catalogue, frame, leaf.role, holes, slots)

    def _add_link(self, link: str) -> None:
        blank = self.plan.blanks[link]
        leaves = self.heights.plate_leaves(link)
        titles = [link] if len(leaves) == 1 else [f"{link} lower", f"{link} upper"]
        plates = [self._plate(leaf, blank) for leaf in leaves]
        for leaf, title, plate in zip(leaves, titles, plates, strict=True):
            item = self.catalogue.item(link if plates[0] == plates[-1] else title, leaf.role, plate)
            self.parts[leaf] = self.catalogue.add(
                title, item, link, blank.origin, leaf.z, turn=blank.turn
            )

    def _add_web(self, crank: Crank) -> None:
        leaf = self.heights.web_leaf(crank)
        title = f"{crank.link} web"
        item = self.catalogue.item(title, leaf.role, self._plate(leaf, crank.web))
        self.parts[leaf] = self.catalogue.add(
            title, item, crank.link, crank.web.origin, leaf.z, turn=crank.web.turn
        )

    def _add_block(self, slideway: Slideway) -> None:
        sizes = self.plan.sizes
        link = slideway.link
        material = block_material(sizes)
        under, leaf, over = self.heights.block_leaves(slideway)

        block = slideway.block
        title = f"{link} block" if slideway.studs else link
        plate = replace(self._plate(leaf, block), fit=sizes.guide_fit, stock=sizes.guide_stock)
        thicker = sizes.units.show(round(BLOCK_OVERSIZE / sizes.units.mm, 3) * sizes.units.mm)
        note = (
            f"Face it {thicker} thicker than its guide, as measured, so that its keepers run free."
        )
        item = self.catalogue.item(title, Role.BLOCK, plate, material, notes=(note,))
        self.parts[leaf] = self.catalogue.add(
            title, item, link, block.origin, leaf.z, turn=block.turn
        )

        title = f"{link} keeper"
        item = self.catalogue.item(
            title, Role.KEEPER, self._plate(under, slideway.keeper), material
        )
        for keeper in (under, over):
            self.parts[keeper] = self.catalogue.add(
                title, item, link, block.origin, keeper.z, turn=block.turn
            )

    def _add_strut(self, envelope: Envelope) -> None:
        strut = envelope.strut
        for link, end in envelope.ends().items():
            is_barrel = link == strut.barrel
            title = strut.name if is_barrel else f"{strut.name} rod"
            bought = (
                envelope.designation(self.plan.sizes) if is_barrel else f"with the {strut.name}"
            )
            item = self.catalogue.item(title, envelope.role, end, "aluminium", bought)
            (eye,) = self.heights.plate_leaves(link)
            origin, turn = envelope.placing(self.plan.mechanism, link)
            z = eye.z + (eye.thickness - end.height) / 2
            self.parts[eye] = self.catalogue.add(title, item, link, origin, z, turn=turn)

    def _plate(self, leaf: Leaf, blank: Blank) -> Plate:
        """In the blank's own frame."""
        turn = 1 / blank.turn
        origin = -blank.origin * turn
        holes = tuple(
            replace(hole, centre=(hole.centre - blank.origin) * turn)
            for hole in self._holes(leaf, blank.origin, blank.points)
        )
        slots = tuple(
            replace(slot, outline=slot.outline.moved(origin, turn), direction=slot.direction * turn)
            for slot in self._slots(leaf)
        )
        return Plate(blank.profile.moved(origin, turn), leaf.thickness, holes, slots)

    def _holes(self, leaf: Leaf, origin: complex, points: tuple[Hole, ...]) -> tuple[Hole, ...]:
        """In the drawn pose: the datum's first, then those for pins, then the `points`."""
        tolerancing = self.plan.tolerancing
        holes = []
        for joint in self.heights.joints.values():
            axis = joint.column.axis
            tolerance = tolerancing.of(leaf.link, axis.name)
            if axis.kind is AxisKind.STOP:
                tolerance = (LASER, LASER)
            elif axis.kind is AxisKind.STUD:
                tolerance = (STUD_TOLERANCE, STUD_TOLERANCE)
            for bore in joint.bores:
                if bore.leaf == leaf:
                    placed = replace(bore.hole, label=axis.name, centre=axis.place)
                    holes.append(replace(placed, tolerance=tolerance))
        holes += [replace(hole, tolerance=tolerancing.of(leaf.link, hole.label)) for hole in points]
        if leaf.role is Role.KEEPER:
            return tuple(replace(hole, tolerance=None) for hole in holes)
        at_datum = [replace(hole, tolerance=DATUM) for hole in holes if hole.centre == origin]
        return (*at_datum, *(hole for hole in holes if hole.centre != origin))

    def _slots(self, leaf: Leaf) -> Iterator[Slot]:
        """In the drawn pose."""
        sizes = self.plan.sizes
        for link, slideway in self.plan.slideways.items():
            if self.heights.guide_leaf(slideway) != leaf:
                continue
            low, high = slideway.slot_bounds
            _, across = self.plan.tolerancing.of(link, None) or DATUM
            yield Slot(
                label=link,
                outline=slideway.slot,
                width=(high - low).imag,
                length=(high - low).real,
                direction=slideway.block.turn,
                fit=sizes.guide_fit,
                tolerance=across,
                stock=sizes.guide_stock,
            )
