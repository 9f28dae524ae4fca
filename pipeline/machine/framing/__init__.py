"""Everything around the stack of links: the frame, its posts and feet, a motor, and a pair.

The builder calls, in this order: `plan_frame`, `frame_plate` for the base and any lid, `fasten`,
and once the joints are in the catalogue, `finish`. The base's top face is z = 0.
"""

from pipeline.machine.framing.finishing import finish, least_apart
from pipeline.machine.framing.layout import FrameLayout, plan_frame
from pipeline.machine.framing.plates import frame_plate
from pipeline.machine.framing.site import Site
from pipeline.machine.framing.supports import fasten

__all__ = ["FrameLayout", "Site", "fasten", "finish", "frame_plate", "least_apart", "plan_frame"]
