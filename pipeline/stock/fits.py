"""Limits and fits to ISO 286."""

from pipeline.stock.tables import rows

AS_CUT = "as-cut"
FITS = ("H7/g6", "H7/f7", "H8/g6", "H8/f7", "H8/h11", AS_CUT)
MICRONS = 1000  # in a mm


def deviations(tolerance_class: str, size: float) -> tuple[float, float]:
    """The upper and the lower deviation, in mm, of a size up to 120 mm."""
    ranges = (row for row in rows("iso286") if row["class"] == tolerance_class)
    row = next(row for row in ranges if size <= float(row["up_to"]))
    return float(row["upper"]) / MICRONS, float(row["lower"]) / MICRONS
