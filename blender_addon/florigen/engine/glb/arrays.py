"""The accessors, primitives and curves of a .glb as NumPy arrays, in Blender's axes.

Blender checks no array that it is given, so each is held here to its type, length and range.
"""

import zlib
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..held_content import HeldContent
from ..plant_file import Floats, Hair, Ids, Json, Part
from .values import DamageError, entry, integer, require, text

_FLOAT, _BYTE, _UNSIGNED_BYTE, _SHORT, _UNSIGNED_SHORT = 5126, 5120, 5121, 5122, 5123
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_INDICES = (5121, 5123, 5125)
_TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4"}
_RUN = np.dtype(
    [
        ("start", "<u4"),
        ("id", "<u4"),
        ("pivot", "<f4", 3),
        ("shade", "<f4", (1,)),
        ("weathering", "u1", 4),
    ]
)
# Nodes may share a mesh, so a small file could ask for any amount of memory.
_MOST_BYTES, _MOST_TIMES_ITS_SIZE = 1_000_000_000, 40

# As matrices, since one product is the fastest way for the many small arrays.
_Z_UP = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]], np.float32)
_Z_UP_W_FIRST = np.array([[0, 1, 0, 0], [0, 0, 0, 1], [0, 0, -1, 0], [1, 0, 0, 0]], np.float32)


def z_up(vectors: Floats) -> Floats:
    return np.asarray(vectors @ _Z_UP, np.float32)


def z_up_rotations(rotations: Floats) -> Floats:
    return np.asarray(rotations @ _Z_UP_W_FIRST, np.float32)


def _finite(values: Floats) -> Floats:
    """Checks the sum of squares, which takes one pass and also finds numbers that are too large."""
    flat = values.ravel()
    require(flat.dot(flat) < np.inf, "an array has a number that is not finite, or is too large")
    return values


def _unit(vectors: Floats, what: str) -> Floats:
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    require(lengths.all(), f"{what} has no length")
    vectors /= lengths[:, None]
    return vectors


def check_indices(indices: NDArray[Any], count: int, what: str) -> NDArray[Any]:
    if (highest := indices.max()) >= count:
        raise DamageError(f"an index of {what} is {highest}, and there are only {count}")
    return indices


def attributes_of(primitive: Json) -> Json:
    """The vertex attributes of core glTF, together with those of FLORIGEN_organs."""
    further = primitive["extensions"]["FLORIGEN_organs"].get("attributes", {})
    return {**primitive["attributes"], **further}


class Arrays:
    """Reads accessors by index. Where `count` is given, the array must have so many rows."""

    def __init__(self, gltf: Json, file: BinaryIO, binary: range, held: HeldContent | None) -> None:
        self.gltf, self.held, self._file, self._binary = gltf, held, file, binary
        self._bytes_left = _MOST_BYTES + _MOST_TIMES_ITS_SIZE * len(binary)

    def _spend(self, length: int) -> None:
        self._bytes_left -= length
        require(self._bytes_left >= 0, "it uses the same data too many times")

    def _unpacked(self, data: bytes, packing: Json) -> bytes:
        rows = integer(packing["rows"], "rows", 1)
        width = integer(packing["rowLength"], "a rowLength", 1, 64)
        self._spend(rows * width)
        try:
            planes = zlib.decompressobj().decompress(data, rows * width + 1)
        except zlib.error as error:
            raise DamageError(f"a packed array cannot be read ({error})") from None
        require(len(planes) == rows * width, "a packed array is not of its stated size")
        steps = np.frombuffer(planes, np.uint8).reshape(width, rows)
        return np.cumsum(steps, axis=1, dtype=np.uint8).T.tobytes()

    def view(self, index: int) -> bytes:
        """Each is read on its own, so that an array which is kept does not keep the whole file."""
        view, size = entry(self.gltf["bufferViews"], index, "a buffer view"), len(self._binary)
        start = integer(view.get("byteOffset", 0), "a byteOffset", 0, size)
        length = integer(view["byteLength"], "a byteLength", 1, size - start)
        self._spend(length)
        self._file.seek(self._binary[start])
        data, packing = self._file.read(length), view.get("extras", {}).get("packed")
        return self._unpacked(data, packing) if packing else data

    def _accessor(self, index: int) -> Json:
        accessor: Json = entry(self.gltf["accessors"], index, "an accessor")
        return accessor

    def _array(
        self, index: int, components: tuple[int, ...], width: int, count: int | None, pad: int = 0
    ) -> NDArray[Any]:
        accessor = self._accessor(index)
        if accessor["type"] != _TYPES[width] or accessor["componentType"] not in components:
            raise DamageError(f"accessor {index} is not a {_TYPES[width]} of type {components[0]}")
        rows = integer(accessor["count"], "an accessor's count", 1)
        if count not in (None, rows):
            raise DamageError(f"accessor {index} has a count of {rows}, and must have {count}")
        kind = np.dtype(_COMPONENTS[accessor["componentType"]])
        view = accessor.get("extras", {}).get("packed", accessor)["bufferView"]
        data, start = self.view(view), integer(accessor.get("byteOffset", 0), "a byteOffset")
        stride = (width + pad) * kind.itemsize
        is_packed = self.gltf["bufferViews"][view].get("byteStride", stride) == stride
        if not is_packed or start + rows * stride > len(data):
            raise DamageError(f"accessor {index} does not fit its buffer view")
        return np.frombuffer(data, kind, rows * (width + pad), start).reshape(rows, -1)

    def floats(self, index: int, width: int, count: int | None = None) -> Floats:
        return _finite(self._array(index, (_FLOAT,), width, count))

    def scalars(self, index: int, count: int | None = None) -> Floats:
        return self.floats(index, 1, count).ravel()

    def vectors(self, index: int, count: int | None = None) -> Floats:
        return z_up(self.floats(index, 3, count))

    def rotations(self, index: int, count: int) -> Floats:
        return z_up_rotations(self.floats(index, 4, count))

    def short_rotations(self, index: int, count: int) -> Floats:
        rotations = self._array(index, (_SHORT,), 4, count).astype(np.float32)
        return z_up_rotations(_unit(rotations, "a rotation"))

    def shares(self, index: int, count: int) -> NDArray[np.uint8]:
        return self._array(index, (_UNSIGNED_BYTE,), 4, count)

    def ids(self, index: int, count: int | None = None) -> Ids:
        return self._array(index, (_UNSIGNED_SHORT,), 2, count).view("<u4").ravel()

    def ids_if_any(self, owner: Json, key: str, count: int) -> Ids | None:
        return self.ids(owner[key], count) if key in owner else None

    def floats_if_any(self, owner: Json, key: str, width: int, count: int) -> Floats | None:
        return self.floats(owner[key], width, count) if key in owner else None

    def spans(
        self, index: int, count: int | None = None
    ) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Returns the starts and the lengths."""
        firsts, lengths = self._array(index, (_UNSIGNED_SHORT,), 2, count).astype(np.int32).T
        require(lengths.all(), f"accessor {index} has an empty span")
        return firsts, lengths

    def _indices(self, primitive: Json, width: int, count: int) -> NDArray[Any]:
        indices = self._array(primitive["indices"], _INDICES, 1, None)
        require(len(indices) % width == 0, "a mesh has indices left over")
        return check_indices(indices, count, "a vertex").reshape(-1, width)

    def _material(self, index: object) -> int:
        return integer(index, "the index of a material", 0, len(self.gltf["materials"]) - 1)

    def _holds(self, index: int, component: int) -> bool:
        return bool(self._accessor(index)["componentType"] == component)

    def _uvs(self, index: int, count: int) -> Floats:
        if self._holds(index, _FLOAT):
            uvs = self.floats(index, 2, count).copy()
        else:
            uvs = self._array(index, (_UNSIGNED_SHORT,), 2, count) / np.float32(65535)
        uvs[:, 1] = 1 - uvs[:, 1]
        return uvs

    def _normals(self, index: int, count: int) -> Floats:
        if self._holds(index, _FLOAT):
            return self.vectors(index, count)
        padded = self._array(index, (_BYTE,), 3, count, pad=1)
        return _unit(z_up(padded[:, :3].astype(np.float32)), "a normal")

    def _organs(self, primitive: Json, count: int) -> dict[str, NDArray[Any]]:
        """The fields of FLORIGEN_organs that are in use, for each vertex."""
        organs = primitive["extensions"]["FLORIGEN_organs"]
        runs = np.frombuffer(self.view(organs["bufferView"]), _RUN)
        starts = runs["start"].astype(np.int64)
        lengths = -starts
        lengths[:-1] += starts[1:]
        lengths[-1] += count
        require(starts[0] == 0 and lengths.min() > 0, "the runs of organs do not cover a mesh")
        fields = {field: runs[field] for field in ("id", *organs.get("holds", ()))}
        fields["pivot"] = z_up(_finite(runs["pivot"]))
        if "shade" in fields:
            _finite(fields["shade"])
        return {field: values.repeat(lengths, axis=0) for field, values in fields.items()}

    def point_cloud(self, cloud: Json) -> Floats:
        return z_up(_finite(np.frombuffer(self.view(cloud["bufferView"]), "<f4").reshape(-1, 3)))

    def mesh(self, index: int) -> Json:
        mesh: Json = entry(self.gltf["meshes"], index, "a mesh")
        return mesh

    def part(self, primitive: Json) -> Part:
        attributes = attributes_of(primitive)
        positions = self.vectors(attributes["POSITION"])
        count = len(positions)
        organs = self._organs(primitive, count)
        # On wood, COLOR_0 is bytes, and only approximates the weathering for other readers.
        has_colors = "COLOR_0" in attributes and self._holds(attributes["COLOR_0"], _FLOAT)
        return Part(
            material=self._material(primitive.get("extras", primitive)["material"]),
            triangles=self._indices(primitive, 3, count).astype(np.int32),
            positions=positions,
            normals=self._normals(attributes["NORMAL"], count),
            uvs=self._uvs(attributes["TEXCOORD_0"], count),
            organ_ids=organs["id"],
            pivots=organs["pivot"],
            weathering=self.shares(attributes["_WEATHERING"], count)
            if "_WEATHERING" in attributes
            else organs.get("weathering"),
            second_uvs=self._uvs(attributes["TEXCOORD_1"], count)
            if "TEXCOORD_1" in attributes
            else None,
            colors=self.floats(attributes["COLOR_0"], 3, count) if has_colors else None,
            bones=self.ids_if_any(attributes, "_BONE", count),
            shades=organs.get("shade"),
        )

    def parts(self, mesh: Json) -> list[Part]:
        parts = [self.part(primitive) for primitive in mesh["primitives"]]
        require(parts, "a mesh has no primitive")
        return parts

    def curves(self, curves: Json) -> Hair:
        mesh = self.mesh(curves["mesh"])
        (primitive,) = mesh["primitives"]
        attributes = primitive["attributes"]
        positions = self.vectors(attributes["POSITION"])
        count = len(positions)
        starts, ends = self._indices(primitive, 2, count).T
        is_root = np.ones(count, bool)
        is_root[ends] = False
        sizes = np.diff(np.flatnonzero(is_root), append=count).astype(np.int32)
        is_in_rows = is_root[0] and (ends - starts == 1).all() and sizes.min() > 1
        require(is_in_rows, "the points of a hair are not in a row")
        return Hair(
            material=self._material(primitive["material"]),
            hash=text(mesh["extras"]["hash"], "a hash"),
            sizes=sizes,
            positions=positions,
            radii=self.scalars(attributes["_RADIUS"], count),
            colors=self.shares(attributes["COLOR_0"], count),
            triangles=self.ids_if_any(curves, "triangles", len(sizes)),
            bones=self.ids_if_any(curves, "bones", len(sizes)),
        )
