"""A validated spec, as frozen values in mm, radians, seconds, newtons and tonnes.

A value that belongs to the input or the output is an angle, or a length where that end slides.
Places are in the drawn pose, which for a synthesised task is position 1.
`None` means that the spec does not state it.
"""

from pipeline.spec.model.attachments import (
    GAS_PROGRESSION,
    Actuator,
    Body,
    Frame,
    FrameKind,
    Spring,
    SpringKind,
    Strut,
)
from pipeline.spec.model.settings import (
    GRAVITY,
    LINK_RATIO_AIM,
    TRANSMISSION_AIM,
    Build,
    Drive,
    Joints,
    Limits,
    Load,
    Motor,
    Objective,
    Search,
    Shear,
    Size,
)
from pipeline.spec.model.tasks import (
    GROUND,
    ConstantSpeedTask,
    DerivativesTask,
    DwellTask,
    Function,
    FunctionTask,
    LinkageTask,
    LinkageType,
    MotionTask,
    PathTask,
    PrecisionPoints,
    QuickReturnTask,
    Scale,
    Task,
)
from pipeline.spec.model.units import Polygon, Range, Units
from pipeline.spec.model.whole import Reading, Spec

__all__ = [
    "GAS_PROGRESSION",
    "GRAVITY",
    "GROUND",
    "LINK_RATIO_AIM",
    "TRANSMISSION_AIM",
    "Actuator",
    "Body",
    "Build",
    "ConstantSpeedTask",
    "DerivativesTask",
    "Drive",
    "DwellTask",
    "Frame",
    "FrameKind",
    "Function",
    "FunctionTask",
    "Joints",
    "Limits",
    "LinkageTask",
    "LinkageType",
    "Load",
    "MotionTask",
    "Motor",
    "Objective",
    "PathTask",
    "Polygon",
    "PrecisionPoints",
    "QuickReturnTask",
    "Range",
    "Reading",
    "Scale",
    "Search",
    "Shear",
    "Size",
    "Spec",
    "Spring",
    "SpringKind",
    "Strut",
    "Task",
    "Units",
]
