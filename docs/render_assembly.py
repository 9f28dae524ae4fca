"""Render the machine that a spec gives, as the README's picture was made. Needs no display.

python docs/render_assembly.py SPEC.toml picture.png|picture.gif [ELEVATION [AZIMUTH]]

A GIF runs over the sweep. The plane of the linkage faces the viewer at an elevation of 90.
"""

import sys
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image

from pipeline import load_spec
from pipeline.export.cad.meshes import mesh_of
from pipeline.export.colours import part_colour
from pipeline.kinematics.solver import solve
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part
from pipeline.outcome import Stage
from pipeline.run import design

SIZE = 1300  # pixels, halved at the end, which smooths the edges
MARGIN = 20
FRAMES = 18
FRAME_MS = 90
LIGHT = np.array([0.3, -0.7, 0.65])
EDGE_DEPTH = 5  # pixels of depth between neighbours that make an outline


@dataclass(frozen=True)
class Faces:
    """Triangles as (triangle, corner, xyz), in one colour."""

    corners: np.ndarray
    colour: tuple[float, float, float]


def drawn_corners(part: Part) -> tuple[np.ndarray, np.ndarray]:
    """Each triangle's corners in the drawn pose: their places in the plane, and their heights."""
    mesh = mesh_of(part.item.shape)
    x, y, z = np.moveaxis(mesh.corners[mesh.triangles], -1, 0)
    heights = part.top - z if part.flipped else part.z + z
    return part.place(x + 1j * y), heights


def posed(machine: Machine, at: float, view: np.ndarray) -> list[Faces]:
    motion = solve(machine.plan.mechanism, at)
    found = []
    for part in machine.assembly.parts:
        places, heights = drawn_corners(part)
        places = motion.shift[part.link][0] + motion.spin[part.link][0] * places
        corners = np.stack([places.real, places.imag, heights], axis=-1)
        found.append(Faces(corners @ view.T, to_rgb(part_colour(part, machine.plan.mechanism))))
    return found


def view_matrix(elevation: float, azimuth: float) -> np.ndarray:
    """To x across the picture, y down it, and z towards the viewer."""
    cos_up, cos_round = np.cos(np.radians([elevation, azimuth]))
    sin_up, sin_round = np.sin(np.radians([elevation, azimuth]))
    tip = np.array([[1, 0, 0], [0, -sin_up, -cos_up], [0, -cos_up, sin_up]])
    swing = np.array([[cos_round, 0, -sin_round], [0, 1, 0], [sin_round, 0, cos_round]])
    return tip @ swing


def paint(image: np.ndarray, depth: np.ndarray, triangle: np.ndarray, rgb: tuple) -> None:
    a, b, c = triangle
    normal = np.cross(b - a, c - a)
    if abs(normal[2]) < 1e-6:
        return
    left, top = triangle.min(axis=0)[:2].astype(int)
    right, bottom = triangle.max(axis=0)[:2].astype(int) + 2
    y, x = np.ogrid[top:bottom, left:right]
    u = ((x - a[0]) * (c[1] - a[1]) - (y - a[1]) * (c[0] - a[0])) / normal[2]
    v = ((y - a[1]) * (b[0] - a[0]) - (x - a[0]) * (b[1] - a[1])) / normal[2]
    z = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2])
    window = np.s_[top:bottom, left:right]
    nearer = (u >= 0) & (v >= 0) & (u + v <= 1) & (z > depth[window])
    lit = abs(normal @ LIGHT) / np.linalg.norm(normal)
    depth[window][nearer] = z[nearer]
    image[window][nearer] = np.multiply(rgb, 0.55 + 0.5 * lit)


def render(scenes: list[list[Faces]]) -> list[Image.Image]:
    """One picture for each scene, all to one scale."""
    corners = np.concatenate([faces.corners.reshape(-1, 3) for scene in scenes for faces in scene])
    extent = np.ptp(corners[:, :2], axis=0)
    scale = (SIZE - 2 * MARGIN) / extent.max()
    width, height = (extent * scale + 2 * MARGIN).astype(int)
    pictures = []
    for scene in scenes:
        image = np.ones((height, width, 3))
        depth = np.full((height, width), -1e9)
        for faces in scene:
            for triangle in (faces.corners - corners.min(axis=0)) * scale + MARGIN:
                paint(image, depth, triangle, faces.colour)
        image[np.hypot(*np.gradient(depth)) > EDGE_DEPTH] *= 0.45
        pictures.append(Image.fromarray((255 * image.clip(0, 1)).astype(np.uint8)).reduce(2))
    return pictures


def main(spec: str, picture: str, elevation: str = "60", azimuth: str = "20") -> None:
    machine = design(load_spec(spec), Stage.CHECKS).machine
    if machine is None:
        sys.exit(f"{spec} gives no machine.")
    mechanism = machine.plan.mechanism
    view = view_matrix(float(elevation), float(azimuth))
    moves = picture.endswith(".gif")
    inputs = np.linspace(*mechanism.sweep, FRAMES) if moves else [0.0]
    first, *rest = render([posed(machine, at, view) for at in inputs])
    if not moves:
        first.save(picture)
        return
    rest = rest[:-1] if mechanism.turns_fully else rest + rest[-2::-1]
    first.save(picture, save_all=True, append_images=rest, duration=FRAME_MS, loop=0)


if __name__ == "__main__":
    main(*sys.argv[1:])
