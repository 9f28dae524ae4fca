"""Render a job's assembly.step to a PNG, as the README's picture was made. Needs no display.

python docs/render_assembly.py outputs/JOB/assembly.step picture.png [ELEVATION [AZIMUTH]]
"""

import sys

import cadquery as cq
import numpy as np
from matplotlib.image import imsave

WIDTH = 2000  # halved at the end, which smooths the edges


def triangles(assembly: cq.Assembly) -> list[tuple[np.ndarray, tuple[float, ...]]]:
    found = []
    for shape, _, location, colour in assembly:
        points, faces = shape.moved(location).tessellate(0.05, 0.2)
        found.append(
            (np.array([point.toTuple() for point in points])[np.array(faces)], colour.toTuple()[:3])
        )
    return found


def render(path: str, elevation: float = 42, azimuth: float = -20) -> np.ndarray:
    (ce, ca), (se, sa) = (
        np.cos(np.radians([elevation, azimuth])),
        np.sin(np.radians([elevation, azimuth])),
    )
    view = np.array([[1, 0, 0], [0, -se, -ce], [0, -ce, se]]) @ np.array(
        [[ca, -sa, 0], [sa, ca, 0], [0, 0, 1]]
    )
    meshes = [(mesh @ view.T, colour) for mesh, colour in triangles(cq.Assembly.load(path))]
    corners = np.concatenate([mesh.reshape(-1, 3) for mesh, _ in meshes])
    scale = (WIDTH - 80) / np.ptp(corners[:, :2], axis=0).max()
    width, height = (np.ptp(corners[:, :2], axis=0) * scale + 80).astype(int) // 2 * 2
    image, depth = np.ones((height, width, 3)), np.full((height, width), -1e9)
    for mesh, colour in meshes:
        for a, b, c in (mesh - corners.min(axis=0)) * scale + 40:
            normal = np.cross(b - a, c - a)
            if abs(normal[2]) < 1e-6:
                continue
            (x0, y0), (x1, y1) = (
                np.min([a, b, c], axis=0)[:2].astype(int),
                np.max([a, b, c], axis=0)[:2].astype(int) + 2,
            )
            y, x = np.ogrid[y0:y1, x0:x1]
            u = ((x - a[0]) * (c[1] - a[1]) - (y - a[1]) * (c[0] - a[0])) / normal[2]
            v = ((y - a[1]) * (b[0] - a[0]) - (x - a[0]) * (b[1] - a[1])) / normal[2]
            z = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2])
            nearer = (u >= 0) & (v >= 0) & (u + v <= 1) & (z > depth[y0:y1, x0:x1])
            light = abs(normal @ [0.3, -0.7, 0.65]) / np.linalg.norm(normal)
            depth[y0:y1, x0:x1][nearer], image[y0:y1, x0:x1][nearer] = (
                z[nearer],
                np.multiply(colour, 0.55 + 0.5 * light),
            )
    image[np.hypot(*np.gradient(depth)) > 5] *= 0.45
    return image.clip(0, 1).reshape(height // 2, 2, width // 2, 2, 3).mean(axis=(1, 3))


if __name__ == "__main__":
    imsave(sys.argv[2], render(sys.argv[1], *map(float, sys.argv[3:])))
