"""The spec that is being read: what messages call it, its units, and the files that it names."""

import os
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pipeline.errors import BadValueError, SpecError
from pipeline.spec.field_types import convert, within_caps
from pipeline.spec.model import Reading
from pipeline.spec.quantities import Dimension, Quantity, UnitSystem
from pipeline.spec.spelling import nearest

Contents = TypeVar("Contents")


@dataclass(frozen=True)
class NamedFile:
    """A file that a spec names. `part` is the layer, element or sheet after its #, if any."""

    path: Path
    part: str | None = None

    def refuse_part(self) -> None:
        if self.part is not None:
            cause = "only a workbook or a drawing has named parts"
            raise BadValueError(cause, f"remove #{self.part:.80}")


@dataclass
class Source:
    """`files` and `readings` grow as the spec's tables and drawings are opened.

    The members of a family share `already_read`.
    """

    name: str
    folder: Path
    system: UnitSystem = field(default_factory=UnitSystem)
    files: list[Path] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    already_read: dict[Hashable, Any] = field(default_factory=dict)

    def error(self, key: str, cause: str, remedy: str) -> SpecError:
        return SpecError(self.name, key, cause, remedy)

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        """Report a bad value within as a fault of `key`."""
        try:
            yield
        except BadValueError as error:
            raise self.error(key, error.cause, error.remedy) from None

    def check_name(self, key: str, name: str, names: Collection[str], what: str) -> None:
        """Raise unless `name` is one of `names`, each of which is a `what`."""
        if name not in names:
            raise self.error(key, f"{name!r:.90} is not a {what}", nearest(name, names))

    def travel(self, key: str, quantity: Quantity, slides: bool, **bounds: float) -> float:
        """A length in mm if it `slides`, else an angle in radians."""
        with self.blaming(key):
            return convert(quantity, Dimension.of_travel(slides), self.system, within_caps(bounds))

    @contextmanager
    def opening(self, key: str, written: str) -> Iterator[NamedFile]:
        """Find the file that `key` names, and report what is wrong in it under both names."""
        name = written.replace("\\", "/")
        file = NamedFile(self.folder / name)
        stem, _, part = name.rpartition("#")
        if Path(stem).suffix and not os.path.isfile(file.path):
            file = NamedFile(self.folder / stem, part)
        path = Path(os.path.abspath(file.path))
        if path not in self.files:
            self.files.append(path)
        with self.blaming(f"{key}: {written!r:.100}"):
            yield file

    def once(self, read: Callable[..., Contents], *arguments: Hashable) -> Contents:
        """What `read` gives or raises for these arguments, without calling it a second time."""
        call = (read, arguments)
        if call not in self.already_read:
            try:
                self.already_read[call] = read(*arguments)
            except BadValueError as error:
                self.already_read[call] = error
        contents = self.already_read[call]
        if isinstance(contents, BadValueError):
            raise contents
        return contents
