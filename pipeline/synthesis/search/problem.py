"""What a search is given: a task as numbers to be made small, and designs to start from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.spec.model import Spec
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.given import named_lengths
from pipeline.synthesis.search.dual import Value, plain, stack
from pipeline.synthesis.search.layouts import Layout, Loop, Pose, Shape
from pipeline.synthesis.single_loop import positions, single_loop

KEEP_OUT_STEPS = np.linspace(0, 1, 48)[:, None]


@dataclass(frozen=True, eq=False)
class Designs:
    """A column of parameters for each design. `signs` holds its two branches and its direction of travel.

    A search keeps the best of each `niche` before the second best of any.
    """

    x: Reals
    signs: Reals
    niche: np.ndarray | None = None

    def __len__(self) -> int:
        return int(self.x.shape[1])

    def __getitem__(self, columns: Any) -> "Designs":
        return Designs(
            self.x[:, columns],
            self.signs[:, columns],
            None if self.niche is None else self.niche[columns],
        )

    def moved(self, x: Reals) -> "Designs":
        return Designs(x, self.signs)


def join(groups: Iterable[Designs]) -> Designs:
    """Each group keeps niches of its own."""
    parts = list(groups)
    niches = [
        1000 * k + (np.zeros(len(d), int) if d.niche is None else d.niche)
        for k, d in enumerate(parts)
    ]
    return Designs(
        np.hstack([d.x for d in parts]), np.hstack([d.signs for d in parts]), np.concatenate(niches)
    )


def columns(*rows: Any) -> Reals:
    """Stack parameters, each a number, a row or a block of rows, into one column for each design."""
    blocks = [np.atleast_2d(row) for row in rows]
    count = max(block.shape[1] for block in blocks)
    return np.vstack([np.broadcast_to(block, (len(block), count)) for block in blocks]).astype(
        float
    )


@dataclass
class Figures:
    """How designs do a task.

    `misses` are to be made zero, and `peaks` are the errors whose largest counts. Each row of `order` must
    not be negative. `between` holds errors away from the precision positions, as fractions of what is
    allowed where `limits.error` is stated. `arm` reaches to the tracer.
    """

    misses: Value
    peaks: Value
    cosines: Value
    shape: Shape
    pivots: list[Value]
    swept: Mapping[
        str, Value
    ]  # the joints all along the travel, where there is a region to keep out of
    order: list[Value] = field(default_factory=list)
    between: Value | None = None
    arm: Value | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """A task for one layout. `unit` is the length, in mm, that its parameters count in.

    `exact` is the largest peak that counts as none. With `exact_first`, an exact design beats the aims. With
    `minimax`, an inexact one has the least largest peak and not the least sum of squared misses.
    """

    spec: Spec
    layout: Layout
    unit: float
    free: np.ndarray
    exact: float
    exact_first: bool
    minimax: bool

    def figures(self, x: Sequence[Value], signs: Reals) -> Figures:
        raise NotImplementedError

    def candidate(self, design: Designs) -> Candidate:
        raise NotImplementedError

    def refined(self, design: Designs) -> tuple[Self, Designs] | None:
        """Where the search saw only some of the task's points: the same task with what this design needs."""
        return None

    def rearranged(self, design: Designs) -> Designs | None:
        """Other layouts with the very same motion, where there are any."""
        return None

    @property
    def links(self) -> Mapping[str, tuple[str, ...]]:
        return self.layout.links

    @property
    def allowed(self) -> float | None:
        """`limits.error` as a peak."""
        return None

    def stackable(self, x: Sequence[Value]) -> list[Value]:
        """Rows of `order` for a crank that turns fully.

        If a six-bar's first follower turned fully too, the second dyad would have to pass through a pin.
        """
        return [] if isinstance(self.layout, Loop) else [x[3] - x[4] - 0.1]

    def travel(
        self, x: Sequence[Value], signs: Reals, at: Value, start: Value, end: Value
    ) -> tuple[Pose, Value, list[Value], Pose | None]:
        """The pose at `at`; then, from start to end, the worst cosines, the pivots, and the swept poses."""
        critical = self.layout.critical(x, signs, start, end)
        pose = self.layout.pose(x, signs, stack([at, critical]))
        cosines = stack(cosine[len(at) :] for cosine in pose.cosines)
        pivots = [pose.joints[joint] for joint in self.layout.links[GROUND]]
        swept = None
        if self.spec.limits.keep_out:
            swept = self.layout.pose(x, signs, start + (end - start) * KEEP_OUT_STEPS)
        return pose, cosines, pivots, swept

    def linkage(
        self, method: str, design: Designs, at: Reals, sweep: Reals, tracer: complex | None = None
    ) -> Candidate:
        """One design in mm, drawn at the first of `at`. `tracer` is in its body's frame."""
        layout, x = self.layout, list(design.x[:, None])
        pose = layout.pose(x, design.signs, at[:, None])
        places = pose.joints | (
            {} if tracer is None else {"P": pose.body[0] + pose.body[1] * tracer}
        )
        joints = {name: z[:, 0] * self.unit for name, z in places.items()}
        scale = self.unit if layout.input_slides else 1.0
        start, end = (float(value) for value in (sweep - at[0]) * scale)
        sliders = {link: float(plain(slide)[0, 0]) for link, slide in layout.sliders(x).items()}
        if isinstance(layout, Loop):
            return single_loop(
                method, (at - at[0]) * scale, joints, (start, end), float(design.x[2, 0])
            )
        found = positions((at - at[0]) * scale, joints)
        mechanism = Mechanism(
            found[0].joints, dict(self.links), "input", (start, end), sliders, "output"
        )
        if tracer is not None:
            mechanism = replace(mechanism, output=layout.body, tracer="P")
        return Candidate(f"{method} ({layout.name})", mechanism, named_lengths(mechanism), found)
