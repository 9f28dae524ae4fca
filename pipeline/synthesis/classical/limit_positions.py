"""A crank from the two limit positions of the pin that it drives.

At one limit the crank a and the coupler b are in line, at the other folded, so the crank's pivot
lies b + a from the far position and b - a from the near one. For a time ratio Q it sees them at the
construction angle

    δ = 180° (Q - 1) / (Q + 1)

and by the law of cosines the chord between them satisfies

    (chord / 2)² = a² cos²(δ / 2) + b² sin²(δ / 2)

The ratio k = b / a is the free choice. It may be an array, for many cranks at once.
"""

import cmath
from dataclasses import dataclass, replace
from math import cos, degrees, pi, sin, tau
from typing import Any

import numpy as np

from pipeline.synthesis.candidate import Candidate, Mark, OutputGoal
from pipeline.synthesis.plane import ROUNDING
from pipeline.synthesis.single_loop import single_loop


@dataclass(frozen=True)
class LimitPositions:
    """The driven pin's two limits, and its rocker's pivot; None for a slider.

    `side` is +1 or -1, for the side of the chord on which the crank's pivot lies.
    """

    far: complex
    near: complex
    rocker: complex | None
    time_ratio: float
    side: int

    @property
    def angle(self) -> float:
        """δ, in radians."""
        return pi * (self.time_ratio - 1) / (self.time_ratio + 1)

    @property
    def chord(self) -> float:
        return abs(self.far - self.near)

    @property
    def figures(self) -> dict[str, float]:
        return {"time_ratio": self.time_ratio, "construction_angle": degrees(self.angle)}

    def crank(self, k: Any) -> Any:
        """The crank's length a."""
        return self.chord / 2 / np.hypot(cos(self.angle / 2), k * sin(self.angle / 2))

    def ratio_for(self, coupler: float) -> float | None:
        """The k of a coupler that is so many chords long; None if that leaves no crank."""
        crank_squared = (0.25 - (coupler * sin(self.angle / 2)) ** 2) / cos(self.angle / 2) ** 2
        return coupler / crank_squared**0.5 if crank_squared > 0 else None

    def pivot(self, k: Any) -> Any:
        """The crank's pivot O, from near - O = (far - O) exp(± i δ) (k - 1) / (k + 1)."""
        turn = cmath.exp(1j * self.side * self.angle)
        return self.far + (self.near - self.far) * (k + 1) / (k + 1 - (k - 1) * turn)

    def lengths(self, k: Any) -> dict[str, Any]:
        """Under the names of `[size]`, with the crank as the input."""
        pivot = self.pivot(k)
        a = self.crank(k)
        if self.rocker is None:
            along = (self.far - self.near) / self.chord
            offset = abs(((pivot - self.far) / along).imag)
            return {"input": a, "coupler": k * a, "offset": offset}
        return {
            "ground": abs(pivot - self.rocker),
            "input": a,
            "coupler": k * a,
            "output": abs(self.far - self.rocker),
        }

    def cosine(self, k: Any) -> Any:
        """The largest |cos μ| over a turn; NaN where the two limits lie on different branches."""
        pivot = self.pivot(k)
        lengths = self.lengths(k)
        a = lengths["input"]
        b = lengths["coupler"]
        if self.rocker is None:
            cosine = (a + lengths["offset"]) / b
            parting = 1j * (self.far - self.near)
        else:
            c = lengths["output"]
            g = lengths["ground"]
            crank_inward = (b * b + c * c - (g - a) ** 2) / (2 * b * c)
            crank_outward = (b * b + c * c - (g + a) ** 2) / (2 * b * c)
            cosine = np.maximum(crank_inward, -crank_outward)
            parting = self.rocker - pivot

        # The two branches lie on either side of the line through the pivot along `parting`.
        far_side = ((self.far - pivot) / parting).imag
        near_side = ((self.near - pivot) / parting).imag
        return np.where(far_side * near_side >= 0, cosine, np.nan)

    def linkage(self, method: str, k: float, factor: float) -> Candidate:
        """Scaled by `factor`, with the crank's pivot at the origin, starting on the slow stroke."""
        placed = self._placed(k, factor)
        far = placed.far
        near = placed.near
        a = factor * self.crank(k)
        extended = a * far / abs(far)
        folded = -a * near / abs(near) if abs(near) > ROUNDING * abs(far) else -extended
        crank_pins = [extended, folded]
        driven_pins = [far, near]
        if cmath.phase(folded / extended) % tau < pi - ROUNDING:
            crank_pins.reverse()
            driven_pins.reverse()

        start, end = driven_pins
        joints: dict[str, Any] = {"O2": 0, "A": crank_pins, "B": driven_pins}
        if placed.rocker is None:
            output_zero = start.real
            travel = (end - start).real
        else:
            joints["O4"] = placed.rocker
            output_zero = cmath.phase(start - placed.rocker)
            travel = cmath.phase((end - placed.rocker) / (start - placed.rocker))
        at = np.array([0, pi + self.angle])
        goal = OutputGoal(
            at=at,
            wanted=np.array([0, travel]),
            input_zero=cmath.phase(crank_pins[0]),
            output_zero=output_zero,
        )
        return replace(
            single_loop(method, at, joints, (0.0, tau)),
            goal=goal,
            construction=placed._construction(crank_pins[0]),
            figures=self.figures,
        )

    def _placed(self, k: float, factor: float) -> "LimitPositions":
        """Scaled, about the crank's pivot, and with the limits above a ground or slide along +x."""
        pivot = self.pivot(k)
        axis = self.far - self.near if self.rocker is None else self.rocker - pivot
        far = (self.far - pivot) * factor * abs(axis) / axis
        near = (self.near - pivot) * factor * abs(axis) / axis
        if far.imag < 0:
            far = far.conjugate()
            near = near.conjugate()
        if self.rocker is not None:
            return replace(self, far=far, near=near, rocker=abs(axis) * factor)
        if self.time_ratio == 1:
            return replace(self, far=complex(far.real), near=complex(near.real))
        return replace(self, far=far, near=near)

    def _construction(self, crank_pin: complex) -> tuple[Mark, ...]:
        """For a crank whose pivot is the origin."""
        marks = [
            Mark("line", (self.far, 0j, self.near)),
            Mark("line", (self.far, self.near)),
            Mark("circle", (0j, crank_pin)),
        ]
        if self.time_ratio > 1 and abs(self.near) > ROUNDING:
            rays = sorted((self.far, self.near), key=cmath.phase)
            marks.append(Mark("angle", (0j, *rays), "construction angle"))
        return tuple(marks)


def sides_for(time_ratio: float) -> tuple[int, ...]:
    """At a time ratio of 1 the crank's pivot is on the chord's line, so its two sides are one."""
    return (1,) if time_ratio == 1 else (1, -1)
