"""assembly.glb: the real parts in glTF 2.0, a node for each link, animated over the sweep."""

import cmath
import json
import struct
from math import cos, sin
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.export.cad.groups import Group, assembly_name, groups_of
from pipeline.export.cad.meshes import mesh_of
from pipeline.export.colours import channels, part_colour
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, solve
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part, Role

SWEEP_SECONDS = 4.0
KEYFRAMES = 241
METRES = 1e-3  # in a mm
SEE_THROUGH = {Role.REFERENCE: 0.3, Role.LID: 0.4}  # the opacity of what would hide the linkage

# glTF's own codes
COMPONENT_TYPES = {"<f4": 5126, "<u4": 5125, "<u2": 5123}
ACCESSOR_TYPES = {1: "SCALAR", 3: "VEC3", 4: "VEC4"}
CORNER_BUFFER = 34962
INDEX_BUFFER = 34963


def glb_bytes(machine: Machine) -> bytes:
    """In metres and in the drawn pose, with the linkage's y up and z along the pins."""
    mechanism = machine.plan.mechanism
    motion = solve(mechanism, np.linspace(*mechanism.sweep, KEYFRAMES))
    scene = _Scene(mechanism)
    links = [scene.add_link(group, motion) for group in groups_of(machine)]
    root = scene.add("nodes", {"name": assembly_name(machine), "children": links})
    return scene.glb(root)


class _Scene:
    """glTF's lists as they grow, and the binary data that they point into."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism = mechanism
        self._lists: dict[str, list[Any]] = {}
        self._data = bytearray()
        self._geometries: dict[int, dict[str, Any]] = {}
        self._materials: dict[tuple[str, float], int] = {}
        self._meshes: dict[tuple[int, int], int] = {}
        self._frames = np.arange(KEYFRAMES)
        if not mechanism.turns_fully:  # there and back
            self._frames = np.concatenate([self._frames, self._frames[-2::-1]])
        seconds = np.arange(len(self._frames)) * SWEEP_SECONDS / (KEYFRAMES - 1)
        self._clock = self._accessor(seconds.astype("<f4"))

    def add(self, kind: str, entry: dict[str, Any]) -> int:
        """Append to one of the lists, and give the index there."""
        entries = self._lists.setdefault(kind, [])
        entries.append(entry)
        return len(entries) - 1

    def add_link(self, group: Group, motion: Motion) -> int:
        """A link's node stands at its first joint, so that it keeps to it between keyframes."""
        joints = self.mechanism.links[group.link]
        origin = 0j if group.link == GROUND else complex(self.mechanism.joints[joints[0]])
        node = {
            "name": group.name,
            "translation": _in_metres(origin, 0.0),
            "children": [self._add_part(part, origin) for part in group.parts],
            "extras": {"link": group.link},
        }
        index = self.add("nodes", node)
        if group.link != GROUND:
            self._animate(index, motion.place(group.link, origin), motion.spin[group.link])
        return index

    def glb(self, root: int) -> bytes:
        lists = dict(self._lists)
        animation = {"name": "sweep", "samplers": lists.pop("samplers")}
        animation["channels"] = lists.pop("channels")
        document = {
            "asset": {"version": "2.0", "generator": "Linkwright"},
            "scene": 0,
            "scenes": [{"nodes": [root]}],
            "animations": [animation],
            "buffers": [{"byteLength": len(self._data)}],
            **lists,
        }
        text = json.dumps(document, separators=(",", ":"), allow_nan=False).encode()
        chunks = _chunk(b"JSON", _padded(text, b" ")) + _chunk(b"BIN\0", bytes(self._data))
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks

    def _add_part(self, part: Part, link_origin: complex) -> int:
        half_turn = cmath.phase(part.turn) / 2
        rotation = [0.0, 0.0, sin(half_turn), cos(half_turn)]
        if part.flipped:  # after half a turn about x
            rotation = [cos(half_turn), sin(half_turn), 0.0, 0.0]
        z = part.top if part.flipped else part.z
        node = {
            "name": part.name,
            "mesh": self._mesh(part),
            "translation": _in_metres(part.origin - link_origin, z),
            "rotation": rotation,
            "extras": {"title": part.title or part.name},
        }
        return self.add("nodes", node)

    def _mesh(self, part: Part) -> int:
        """An item's triangles are stored once, whatever the colours of its parts."""
        item = part.item
        if item.number not in self._geometries:
            mesh = mesh_of(item.shape)
            index_type = "<u2" if len(mesh.corners) < 2**16 - 1 else "<u4"
            corners = self._accessor((mesh.corners * METRES).astype("<f4"), CORNER_BUFFER)
            indices = self._accessor(mesh.triangles.ravel().astype(index_type), INDEX_BUFFER)
            self._geometries[item.number] = {
                "attributes": {"POSITION": corners},
                "indices": indices,
            }
        material = self._material(part)
        if (item.number, material) not in self._meshes:
            primitive = self._geometries[item.number] | {"material": material}
            entry = {"name": item.name, "primitives": [primitive]}
            self._meshes[item.number, material] = self.add("meshes", entry)
        return self._meshes[item.number, material]

    def _material(self, part: Part) -> int:
        colour = part_colour(part, self.mechanism)
        opacity = SEE_THROUGH.get(part.item.role, 1.0)
        if (colour, opacity) not in self._materials:
            surface = {
                "baseColorFactor": [*map(_linear, channels(colour)), opacity],
                "metallicFactor": 0.1,
                "roughnessFactor": 0.6,
            }
            blending = "OPAQUE" if opacity == 1 else "BLEND"
            entry = {"pbrMetallicRoughness": surface, "alphaMode": blending}
            self._materials[colour, opacity] = self.add("materials", entry)
        return self._materials[colour, opacity]

    def _animate(self, node: int, places: NDArray[Any], spins: NDArray[Any]) -> None:
        half_turns = np.unwrap(np.angle(spins)) / 2
        zeros = np.zeros(KEYFRAMES)
        tracks = {
            "translation": np.column_stack([places.real, places.imag, zeros]) * METRES,
            "rotation": np.column_stack([zeros, zeros, np.sin(half_turns), np.cos(half_turns)]),
        }
        for path, values in tracks.items():
            output = self._accessor(values[self._frames].astype("<f4"))
            sampler = self.add("samplers", {"input": self._clock, "output": output})
            self.add("channels", {"sampler": sampler, "target": {"node": node, "path": path}})

    def _accessor(self, values: NDArray[Any], target: int | None = None) -> int:
        rows = values.reshape(len(values), -1)
        view = {"buffer": 0, "byteOffset": len(self._data), "byteLength": rows.nbytes}
        if target:
            view["target"] = target
        self._data += _padded(rows.tobytes(), b"\0")
        accessor = {
            "bufferView": self.add("bufferViews", view),
            "componentType": COMPONENT_TYPES[rows.dtype.str],
            "type": ACCESSOR_TYPES[rows.shape[1]],
            "count": len(rows),
            "min": rows.min(axis=0).tolist(),
            "max": rows.max(axis=0).tolist(),
        }
        return self.add("accessors", accessor)


def _in_metres(place: complex, z: float) -> list[float]:
    return [place.real * METRES, place.imag * METRES, z * METRES]


def _linear(channel: float) -> float:
    """glTF's colours are linear, where ours are sRGB."""
    if channel <= 0.04045:
        return channel / 12.92
    return float(((channel + 0.055) / 1.055) ** 2.4)


def _padded(content: bytes, filler: bytes) -> bytes:
    """To a whole number of four-byte words."""
    return content + filler * (-len(content) % 4)


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack("<I4s", len(content), kind) + content
