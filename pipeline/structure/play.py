"""How far couplings can slip before they bear.

A bore lets its plate shift within a circle, lift within a range, and tip within a circle. Each of
those is one play, of one or two slips s, which lie within an ellipse: |(s - centre) / limit| ≤ 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Reals
from pipeline.structure.beams import FREEDOMS, Indices

LIFT = 2  # the freedom along z
PLAY_OF_FREEDOM = np.array([0, 0, 1, 2, 2, 3])  # shift, lift, tilt, and a turn that has none
IDLE = 1e-4  # of the most work that any play does: below this, a coupling floats within its own


@dataclass(frozen=True)
class Play:
    """One coupling's. It can `shift` that far in the plane, and along z by `rise` ± `lift`, in mm.

    It can `roll` and `pitch` that far about its own x and y, in radians.
    """

    shift: float = 0.0
    lift: float = 0.0
    rise: float = 0.0
    roll: float = 0.0
    pitch: float = 0.0


@dataclass(frozen=True, eq=False)
class Slips:
    """Every freedom that has play. `rows` number them among the six of each coupling in turn.

    `membership` has a row for each slip and a column for each play, with 1 where it belongs.
    """

    rows: Indices
    limits: Reals
    centres: Reals
    membership: Reals
    is_axial: Reals  # 1 for each play that is along z

    @classmethod
    def of(cls, plays: Sequence[Play]) -> "Slips":
        limits = np.ravel([(p.shift, p.shift, p.lift, p.roll, p.pitch, 0.0) for p in plays])
        rows = np.flatnonzero(limits)
        couplings, freedoms = np.divmod(rows, FREEDOMS)
        centres = np.array([play.rise for play in plays])[couplings] * (freedoms == LIFT)
        labels = FREEDOMS * couplings + PLAY_OF_FREEDOM[freedoms]
        membership = 1.0 * (labels[:, None] == np.unique(labels))
        return cls(rows, limits[rows], centres, membership, (freedoms == LIFT) @ membership)

    def work(self, forces: Reals) -> Reals:
        """The most that forces on the slips, in the last axis, do across half of each play."""
        return np.asarray(np.sqrt((forces * self.limits) ** 2 @ self.membership))

    def closing_compliance(self, forces: Reals) -> Reals:
        """That of the springs in which these forces would just take up each play."""
        work = self.work(forces) @ self.membership.T
        floor = IDLE * work.max(axis=-1, keepdims=True, initial=0.0)
        return np.asarray(self.limits**2 / np.where(floor > 0, np.maximum(work, floor), np.inf))
