"""Standard dimensions, read from the tables beside this file. Every length returned is in mm.

`inch` selects the inch series. docs/hardware.md gives each table's source.
"""

from pipeline.stock.fits import AS_CUT, FITS, deviations
from pipeline.stock.hardware import (
    Bearing,
    Collar,
    Locknut,
    PinSize,
    Screw,
    Shim,
    ShoulderScrew,
    Washer,
    bearings,
    collar,
    pins,
    screws,
    shim,
    shoulder_screws,
    washer,
)
from pipeline.stock.material import Material, materials, plate_tolerance
from pipeline.stock.tables import next_size, series

__all__ = [
    "AS_CUT",
    "FITS",
    "Bearing",
    "Collar",
    "Locknut",
    "Material",
    "PinSize",
    "Screw",
    "Shim",
    "ShoulderScrew",
    "Washer",
    "bearings",
    "collar",
    "deviations",
    "materials",
    "next_size",
    "pins",
    "plate_tolerance",
    "screws",
    "series",
    "shim",
    "shoulder_screws",
    "washer",
]
