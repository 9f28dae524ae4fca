"""Standard dimensions, read from the tables beside this file. Every length returned is in mm.

`inch` selects the inch series. docs/hardware.md gives each table's source.
"""

from pipeline.stock.drives import Coupling, Stepper, coupling, motor
from pipeline.stock.fits import AS_CUT, FITS, deviations
from pipeline.stock.hardware import (
    Bearing,
    Collar,
    Locknut,
    PinSize,
    Screw,
    Shim,
    ShoulderScrew,
    Standoff,
    Washer,
    bearings,
    collar,
    pins,
    screws,
    shim,
    shoulder_screws,
    standoff,
    washer,
)
from pipeline.stock.material import Material, material_named, materials, plate_tolerance
from pipeline.stock.tables import next_size, series

__all__ = [
    "AS_CUT",
    "FITS",
    "Bearing",
    "Collar",
    "Coupling",
    "Locknut",
    "Material",
    "PinSize",
    "Screw",
    "Shim",
    "ShoulderScrew",
    "Standoff",
    "Stepper",
    "Washer",
    "bearings",
    "collar",
    "coupling",
    "deviations",
    "material_named",
    "materials",
    "motor",
    "next_size",
    "pins",
    "plate_tolerance",
    "screws",
    "series",
    "shim",
    "shoulder_screws",
    "standoff",
    "washer",
]
