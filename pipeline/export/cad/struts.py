"""Half of a strut as two bodies of revolution: its eye about z, and its shank about x."""

from pipeline.machine.shapes import Step, StrutEnd, Turned


def eye_of(end: StrutEnd) -> tuple[Turned, float]:
    """The eye's ring, and the height of its underside."""
    ring = Turned((Step(end.eye_width, end.eye_diameter),), bore=end.bore)
    return ring, (end.height - end.eye_width) / 2


def shank_profile(end: StrutEnd) -> list[complex]:
    """The half section's corners, as radius + i x."""
    corners = [corner + 1j * end.start for corner in Turned(end.steps).profile]
    if end.hollow:
        radius = end.hollow / 2
        corners[-1:] = [complex(radius, end.reach), complex(radius, end.floor), 1j * end.floor]
    return corners
