"""What a spring pushes with at each length from eye to eye. A pull is negative.

A coil of rate k and free length L0 gives k (L0 - L): a compression spring only while it is shorter
than that, and an extension spring only while it is longer. A gas spring of force F and progression
p, extended to Le and with a stroke s, gives

    F (1 + (p - 1) (Le - L) / s)
"""

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import Strut
from pipeline.spec.model import Spring, SpringKind

LEAST_STROKE = 1e-9  # mm
SOLID = 0.4  # of its free length: few compression coils close further


def spring_force(
    spring: Spring | Strut, length: Reals, shortest: float | Reals, longest: float | Reals
) -> Reals:
    """The push in N at each `length`, for a spring that works from `shortest` to `longest`."""
    if spring.kind == SpringKind.GAS:
        assert spring.force is not None
        return spring.force * gas_rise(spring, length, shortest, longest)
    assert spring.rate is not None
    assert spring.free is not None
    push = spring.rate * (spring.free - length)
    if spring.kind == SpringKind.COMPRESSION:
        return np.maximum(push, 0.0)
    return np.minimum(push, 0.0)


def gas_rise(
    spring: Spring | Strut, length: Reals, shortest: float | Reals, longest: float | Reals
) -> Reals:
    """A gas spring's force over its force when extended.

    Unless both `closed` and `stroke` are stated, it is fully extended at the longest it gets.
    """
    assert spring.progression is not None
    extended = spring.closed + spring.stroke if spring.closed and spring.stroke else longest
    stroke = spring.stroke or np.maximum(longest - shortest, LEAST_STROKE)
    return 1 + (spring.progression - 1) * (extended - length) / stroke
