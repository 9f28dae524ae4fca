"""A built design as the tables of a spec: the way back from the model to what a user writes."""

import cmath
from collections.abc import Iterable
from math import degrees

from pipeline.export.frozen.toml_writer import Table
from pipeline.export.notation import RPM, Notation
from pipeline.kinematics.mechanism import Strut
from pipeline.machine.building import Machine
from pipeline.machine.scales import scales_of
from pipeline.spec.model import Body, Load, Scale, Spec

DOWN = -90.0  # degrees


class FrozenSpec:
    """Each method gives the table of its name. A key that is None is not to be written."""

    def __init__(self, spec: Spec, machine: Machine) -> None:
        self.spec = spec
        self.plan = machine.plan
        self.mechanism = machine.plan.mechanism
        self.linkage = self.mechanism.task_linkage
        self.units = spec.units
        self.notation = Notation(spec.units)

    def tables(self) -> Table:
        actuator = self.mechanism.actuator
        return {
            "name": self.spec.name,
            "revision": self.spec.revision,
            "units": self.units.value,
            "task": self.task(),
            "actuator": self.strut(actuator) if actuator else None,
            "spring": [self.spring(spring) for spring in self.mechanism.springs],
            "body": [self.body(body) for body in self.spec.bodies],
            "frame": self.frame(),
            "drive": self.drive(),
            "load": self.load(self.spec.load) if self.spec.load else None,
            "limits": self.limits(),
            "build": self.build(),
        }

    def task(self) -> Table:
        """A driver dyad is two more links of the linkage, and its crank is the input."""
        linkage = self.linkage
        body_angle = self.plan.candidate.body_angle
        scales = scales_of(self.spec, self.plan.candidate)
        scale = self.notation.amount_scale(linkage.input_slides)
        return {
            "kind": "linkage",
            "input": linkage.input,
            "output": linkage.output,
            "tracer": linkage.tracer,
            "sweep": [end * scale for end in linkage.sweep],
            "body_angle": None if body_angle is None else degrees(body_angle),
            "joints": {name: self._place(place) for name, place in linkage.joints.items()},
            "links": linkage.links,
            "sliders": {link: degrees(direction) for link, direction in linkage.sliders.items()},
            "guides": linkage.guides,
            "scales": {each.link: self.scale(each) for each in scales},
        }

    def scale(self, scale: Scale) -> Table:
        unit = self.notation.amount_scale(self.linkage.travels(scale.link))
        return {
            "label": scale.label,
            "marks": [(move * unit, value) for move, value in scale.marks],
        }

    def strut(self, strut: Strut) -> Table:
        return {
            "links": strut.links,
            "eyes": self._places(self.mechanism.joints[eye] for eye in strut.eyes),
            "closed": self._length(strut.closed),
            "stroke": self._length(strut.stroke),
            "force": self._force(strut.force),
        }

    def spring(self, spring: Strut) -> Table:
        table = {"kind": spring.kind, **self.strut(spring)}
        if spring.kind == "gas":
            return table | {"progression": spring.progression}
        assert spring.rate
        rate = spring.rate * self.units.mm / self.units.newtons
        return table | {"rate": rate, "free": self._length(spring.free)}

    def body(self, body: Body) -> Table:
        return {
            "name": body.name,
            "link": body.link,
            "mass": body.mass / self.units.tonnes or None,
            "centre": None if body.centre is None else self._place(body.centre),
            "outline": self._places(body.outline),
        }

    def frame(self) -> Table:
        frame = self.spec.frame
        return {
            "kind": frame.kind.value,
            "pair": self._length(frame.pair),
            "outline": self._places(frame.outline),
        }

    def drive(self) -> Table:
        drive = self.spec.drive
        table: dict[str, object] = {"motor": drive.motor, "hand": drive.hand}
        if isinstance(drive.hand, complex):
            table["hand"] = self._place(drive.hand)
        if self.mechanism.input_slides:
            table["speed"] = self._length(drive.speed)
        elif drive.speed:
            table["rpm"] = drive.speed * RPM
        return table

    def load(self, load: Load) -> Table:
        force = load.force or load.thrust
        gravity: bool | float = False
        if load.gravity:
            direction = degrees(cmath.phase(load.gravity))
            gravity = True if abs(direction - DOWN) < 1e-9 else direction
        return {
            "torque": load.torque / self.units.newton_mm or None,
            "force": force / self.units.newtons or None,
            "resisting": load.resisting or None,
            "gravity": gravity,
            "friction": load.friction,
        }

    def limits(self) -> Table:
        """With no task to fall short of, `error` bounds the mechanical error alone."""
        limits = self.spec.limits
        error_scale = self.notation.amount_scale(self.linkage.output_is_length)
        return {
            "transmission": None if limits.transmission is None else degrees(limits.transmission),
            "link_ratio": limits.link_ratio,
            "length": [self._length(end) for end in limits.length or ()],
            "full_turn": limits.full_turn or None,
            "error": None if limits.error is None else limits.error * error_scale,
            "pivots_within": self._places(limits.pivots_within),
            "keep_out": [self._places(polygon) for polygon in limits.keep_out],
        }

    def build(self) -> Table:
        build = self.plan.sizes.stated
        return {
            "material": build.material,
            "pin": self._length(build.pin),
            "width": self._length(build.width),
            "thickness": self._length(build.thickness),
            "clearance": self._length(build.clearance),
            "fit": build.fit,
            "joints": build.joints,
            "shear": build.shear,
            "bushings": build.bushings,
            "bent": build.bent,
            "output_shaft": build.output_shaft,
            "tolerance": self._length(build.tolerance),
            "tolerances": self.tolerances(),
        }

    def tolerances(self) -> Table:
        tolerancing = self.plan.tolerancing
        pairs = zip(tolerancing.sensitivity.dimensions, tolerancing.values, strict=True)
        return {dimension.name: self._length(tolerance) for dimension, tolerance in pairs}

    def _length(self, length: float | None) -> float | None:
        return None if length is None else length / self.units.mm

    def _force(self, force: float | None) -> float | None:
        return None if force is None else force / self.units.newtons

    def _place(self, place: complex) -> complex:
        return complex(place) / self.units.mm

    def _places(self, places: Iterable[complex] | None) -> list[complex]:
        return [self._place(place) for place in places or ()]
