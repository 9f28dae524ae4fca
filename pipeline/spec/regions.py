"""A polygon, written as its corners or drawn in a file, checked to enclose an area."""

import shapely

from pipeline.spec.drawings import read_outline
from pipeline.spec.model import Polygon
from pipeline.spec.source import Source


def polygon(key: str, written: list[list[float]] | str, source: Source) -> Polygon:
    """The corners in mm."""
    if isinstance(written, str):
        corners = read_outline(key, written, source)
    else:
        corners = tuple(complex(*corner) for corner in written)
    if len(set(corners)) < 3 or not _shape(corners).is_valid:
        raise source.error(
            key, "the polygon crosses itself or is flat", "list its corners in order"
        )
    return corners


def centroid(corners: Polygon) -> complex:
    centre = _shape(corners).centroid
    return complex(centre.x, centre.y)


def _shape(corners: Polygon) -> shapely.Polygon:
    return shapely.Polygon([(corner.real, corner.imag) for corner in corners])
