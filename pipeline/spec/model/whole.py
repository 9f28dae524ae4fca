"""The whole spec, and how the files that it names were read."""

from dataclasses import dataclass, field
from pathlib import Path

from pipeline.errors import SpecError
from pipeline.spec.model.attachments import Actuator, Body, Frame, Spring
from pipeline.spec.model.settings import Build, Drive, Limits, Load, Search, Size
from pipeline.spec.model.tasks import LinkageType, Task
from pipeline.spec.model.units import Units


@dataclass(frozen=True)
class Reading:
    """How the table or drawing in `file` was read for the spec's `key`.

    `columns` and `units` run in step. `remarks` say which part was taken and what was set aside.
    """

    key: str
    file: str
    rows: int
    columns: tuple[str, ...]
    units: tuple[str, ...]
    remarks: tuple[str, ...] = ()

    def __str__(self) -> str:
        pairs = zip(self.columns, self.units, strict=True)
        columns = ", ".join(f"{column} ({unit})" for column, unit in pairs)
        return "; ".join([f"{self.key}: {self.file}: {self.rows} rows of {columns}", *self.remarks])


@dataclass(frozen=True)
class Spec:
    """`source` names the file in messages; `name` is the title on drawings and in the report.

    `files` are the tables and drawings that the spec names, and `readings` say how each was read.
    """

    task: Task
    source: str = "spec"
    name: str = "linkage"
    revision: str = "A"
    units: Units = Units.MM
    mechanism: LinkageType = LinkageType.FOUR_BAR
    input_slides: bool = False
    output_slides: bool = False
    size: Size = field(default_factory=Size)
    limits: Limits = field(default_factory=Limits)
    drive: Drive = field(default_factory=Drive)
    build: Build = field(default_factory=Build)
    load: Load | None = None
    search: Search = field(default_factory=Search)
    actuator: Actuator | None = None
    springs: tuple[Spring, ...] = ()
    bodies: tuple[Body, ...] = ()
    frame: Frame = field(default_factory=Frame)
    readings: tuple[Reading, ...] = field(default=(), compare=False)
    files: tuple[Path, ...] = field(default=(), compare=False)

    @property
    def inch(self) -> bool:
        return self.units is Units.INCH

    @property
    def absent_sizes(self) -> set[str]:
        """The keys of `[size]` that name nothing in this type of linkage."""
        if self.mechanism is LinkageType.AUTO:
            return set()
        if self.mechanism is LinkageType.FOUR_BAR:
            return {"offset"}
        absent = {"offset", "coupler"} if self.mechanism is LinkageType.SIX_BAR else {"ground"}
        if self.input_slides:
            absent |= {"ground", "input"}
        if self.output_slides:
            absent.add("output")
        return absent

    @property
    def must_turn(self) -> bool:
        """The task's own input has to turn fully; with a driver dyad, its crank does that."""
        return self.limits.full_turn and not self.drive.dyad

    def show(self, value: float, is_length: bool) -> str:
        """A length in mm or an angle in radians, as a message should give it."""
        return self.units.show_amount(value, is_length)

    def error(self, key: str, cause: str, remedy: str) -> SpecError:
        return SpecError(self.source, key, cause, remedy)
