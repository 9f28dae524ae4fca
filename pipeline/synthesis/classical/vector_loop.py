"""A single loop as vectors: the input a, coupler b, output c and ground g = a + b - c."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pipeline.synthesis.candidate import Mark


@dataclass(frozen=True, eq=False)
class VectorLoop:
    """Each vector is a complex number, or an array of them for many loops at once."""

    a: Any
    b: Any
    c: Any

    @property
    def g(self) -> Any:
        """The ground, from the input's pivot to the output's."""
        return self.a + self.b - self.c

    @property
    def lengths(self) -> dict[str, Any]:
        return {
            "ground": abs(self.g),
            "input": abs(self.a),
            "coupler": abs(self.b),
            "output": abs(self.c),
        }

    def grounded(self, factor: Any) -> "VectorLoop":
        """Scaled by `factor`, and turned so that the ground lies along +x."""
        change = factor * abs(self.g) / self.g
        return VectorLoop(self.a * change, self.b * change, self.c * change)


def vector_marks(joints: Mapping[str, complex]) -> tuple[Mark, ...]:
    """The three vectors, for the sketch. A sliding end has no pivot, and so no vector."""
    arrows = (("O2", "A", "a"), ("A", "B", "b"), ("O4", "B", "c"))
    return tuple(
        Mark("vector", (joints[tail], joints[head]), name)
        for tail, head, name in arrows
        if tail in joints
    )
