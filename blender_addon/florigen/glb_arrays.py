"""The accessors, primitives and curves of a .glb as NumPy arrays, in Blender's axes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .plant_file import Floats, Hair, Ids, Json, Part

_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
_RUN = np.dtype(
    [
        ("start", "<u4"),
        ("id", "<u4"),
        ("pivot", "<f4", 3),
        ("shade", "<f4", (1,)),
        ("weathering", "u1", 4),
    ]
)


# A product is one call, and most arrays are small.
_Z_UP = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]], np.float32)
_Z_UP_W_FIRST = np.array([[0, 1, 0, 0], [0, 0, 0, 1], [0, 0, -1, 0], [1, 0, 0, 0]], np.float32)


def z_up(vectors: Floats) -> Floats:
    return vectors @ _Z_UP


def z_up_rotations(rotations: Floats) -> Floats:
    return rotations @ _Z_UP_W_FIRST


@dataclass(frozen=True)
class Arrays:
    gltf: Json
    binary: memoryview

    def view(self, index: int) -> memoryview:
        view = self.gltf["bufferViews"][index]
        start = view.get("byteOffset", 0)
        return self.binary[start : start + view["byteLength"]]

    def array(self, index: int) -> NDArray[Any]:
        accessor = self.gltf["accessors"][index]
        width = _WIDTHS[accessor["type"]]
        return np.frombuffer(
            self.view(accessor["bufferView"]),
            _COMPONENTS[accessor["componentType"]],
            accessor["count"] * width,
            accessor.get("byteOffset", 0),
        ).reshape(-1, width)

    def ids(self, index: int) -> Ids:
        return self.array(index).view("<u4").ravel()

    def ids_if_any(self, owner: Json, key: str) -> Ids | None:
        return self.ids(owner[key]) if key in owner else None

    def floats_if_any(self, owner: Json, key: str) -> Floats | None:
        return self.array(owner[key]) if key in owner else None

    def short_rotations(self, index: int) -> Floats:
        rotations = self.array(index).astype(np.float32)
        return z_up_rotations(rotations / np.linalg.norm(rotations, axis=1, keepdims=True))

    def uvs(self, index: int) -> Floats:
        given = self.array(index)
        uvs: Floats = given.copy() if given.dtype.kind == "f" else given / np.float32(65535)
        uvs[:, 1] = 1 - uvs[:, 1]
        return uvs

    def normals(self, index: int) -> Floats:
        accessor = self.gltf["accessors"][index]
        if _COMPONENTS[accessor["componentType"]] != "i1":
            return z_up(self.array(index))
        # Each is padded to four bytes.
        padded = np.frombuffer(self.view(accessor["bufferView"]), "i1").reshape(-1, 4)
        normals = z_up(padded[:, :3].astype(np.float32))
        normals /= np.sqrt(np.einsum("ij,ij->i", normals, normals))[:, None]
        return normals

    def organs(self, primitive: Json, count: int) -> dict[str, NDArray[Any]]:
        """The fields of FLORIGEN_organs that are in use, for each vertex."""
        organs = primitive["extensions"]["FLORIGEN_organs"]
        runs = np.frombuffer(self.view(organs["bufferView"]), _RUN)
        starts = runs["start"].astype(np.int64)
        if starts[0] != 0:
            raise ValueError("the first vertices are of no organ")
        lengths = -starts
        lengths[:-1] += starts[1:]
        lengths[-1] += count
        fields = {field: runs[field] for field in ("id", *organs.get("holds", ()))}
        fields["pivot"] = z_up(runs["pivot"])
        return {field: values.repeat(lengths, axis=0) for field, values in fields.items()}

    def part(self, primitive: Json) -> Part:
        attributes = primitive["attributes"]
        positions = z_up(self.array(attributes["POSITION"]))
        indices = self.array(primitive["indices"])
        # Blender does not check, and would crash.
        if indices.max() >= len(positions):
            raise ValueError("an index is out of range")
        # On wood it has four channels, and only stands in for the weathering.
        colors = self.array(attributes["COLOR_0"]) if "COLOR_0" in attributes else None
        organs = self.organs(primitive, len(positions))
        return Part(
            material=primitive.get("extras", primitive)["material"],
            triangles=indices.astype(np.int32).reshape(-1, 3),
            positions=positions,
            normals=self.normals(attributes["NORMAL"]),
            uvs=self.uvs(attributes["TEXCOORD_0"]),
            organ_ids=organs["id"],
            pivots=organs["pivot"],
            weathering=self.array(attributes["_WEATHERING"])
            if "_WEATHERING" in attributes
            else organs.get("weathering"),
            second_uvs=self.uvs(attributes["TEXCOORD_1"]) if "TEXCOORD_1" in attributes else None,
            colors=colors if colors is not None and colors.dtype.kind == "f" else None,
            bones=self.ids_if_any(attributes, "_BONE"),
            shades=organs.get("shade"),
        )

    def curves(self, curves: Json) -> Hair:
        mesh = self.gltf["meshes"][curves["mesh"]]
        (primitive,) = mesh["primitives"]
        attributes = primitive["attributes"]
        positions = z_up(self.array(attributes["POSITION"]))
        starts, ends = self.array(primitive["indices"]).reshape(-1, 2).T
        is_root = np.ones(len(positions), bool)
        is_root[ends] = False
        sizes = np.diff(np.flatnonzero(is_root), append=len(positions)).astype(np.int32)
        if (ends - starts != 1).any() or sizes.min() <= 1:
            raise ValueError("the points of a hair are not in a row")
        return Hair(
            material=primitive["material"],
            hash=mesh["extras"]["hash"],
            sizes=sizes,
            positions=positions,
            radii=self.array(attributes["_RADIUS"]).reshape(len(positions)),
            colors=self.array(attributes["COLOR_0"]).reshape(len(positions), 4),
            triangles=self.ids_if_any(curves, "triangles"),
            bones=self.ids_if_any(curves, "bones"),
        )
