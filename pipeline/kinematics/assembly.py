"""Which of a group's assemblies is the drawn one, in words for whoever puts it together."""

from pipeline.kinematics.groups import Group, Pin
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.pose import branch


def right_assembly(mechanism: Mechanism, group: Group) -> str | None:
    """A clause that holds in the drawn assembly, seen from above; None if there is no other."""
    if not group.is_dyad:
        links = ", ".join(group.links)
        return f"the links {links} lie as they are drawn, with the input in its drawn position"
    side = branch(mechanism, group, mechanism.joints)
    if side is None:
        return None
    pivots = [pair.joint for pair in group.outer if isinstance(pair, Pin)]
    if group.kind == "RRR":
        hand = "left" if side > 0 else "right"
        return f"{group.joint} lies to the {hand} of the line from {pivots[0]} to {pivots[1]}"
    runner = group.joint
    other = pivots[-1] if runner == pivots[0] else pivots[0]
    return f"{runner} lies on the drawn side of {other} along its slot"
