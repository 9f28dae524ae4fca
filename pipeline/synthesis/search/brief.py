"""The parts of a spec that every search keeps to, whatever its task."""

from collections.abc import Mapping
from dataclasses import dataclass

from pipeline.spec.model import Limits, Spec


@dataclass(frozen=True)
class Brief:
    """Lengths are in mm. `sizes` are the stated keys of `[size]`.

    With `must_turn`, the linkage's own input has to turn fully.
    """

    limits: Limits
    sizes: Mapping[str, float]
    must_turn: bool
    link_width: float | None
    seed: int

    @classmethod
    def of(cls, spec: Spec) -> "Brief":
        return cls(
            limits=spec.limits,
            sizes=spec.size.stated,
            must_turn=spec.must_turn,
            link_width=spec.build.width,
            seed=spec.search.seed,
        )
