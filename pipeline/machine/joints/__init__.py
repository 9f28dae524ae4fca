"""One joint at a time: the hole in each plate, and the hardware that goes through them."""

from pipeline.machine.joints.column import AxisKind, Column, Joint
from pipeline.machine.joints.pins import dowel_joint, pin_joint
from pipeline.machine.joints.screws import can_clamp, screw_joint
from pipeline.machine.joints.shafts import crank_pin_joint, shaft_joint
from pipeline.machine.sizes import Sizes


def design_joint(sizes: Sizes, column: Column) -> Joint:
    """The joint for plates that stand at their heights. It may turn the column end for end."""
    if column.axis.kind is AxisKind.STOP:
        return dowel_joint(sizes, column)
    if column.axis.kind is AxisKind.CRANK:
        return crank_pin_joint(sizes, column)
    if column.axis.keyed:
        return shaft_joint(sizes, column)
    if sizes.shoulder_screw and can_clamp(sizes.shoulder_screw, column):
        return screw_joint(sizes, sizes.shoulder_screw, column)
    return pin_joint(sizes, column)
