"""What makes a .glb sound, checked fast enough for thousands of files."""

import hashlib
import json
import struct
import zlib

import numpy as np

COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}


class UnsoundError(Exception):
    pass


def require(holds, fault):
    if not holds:
        raise UnsoundError(fault)


def has_no_gaps(value):
    """glTF allows no null and no empty list, and a NaN is written as null."""
    if isinstance(value, dict):
        return all(map(has_no_gaps, value.values()))
    if isinstance(value, list):
        return bool(value) and all(map(has_no_gaps, value))
    return value is not None


class Glb:
    def __init__(self, data):
        length, json_length = struct.unpack_from("<II", data, 8)
        require(length == len(data), "the file's length is wrong")
        self.gltf = json.loads(data[20 : 20 + json_length])
        self.binary = memoryview(data)[28 + json_length :]
        self.arrays = [self._array(each) for each in self.gltf.get("accessors", [])]

    def bytes_of(self, accessor):
        index = accessor.get("extras", {}).get("packed", accessor)["bufferView"]
        view = self.gltf["bufferViews"][index]
        data = self.binary[view.get("byteOffset", 0) :][: view["byteLength"]]
        if not (packing := view.get("extras", {}).get("packed")):
            return data
        planes = np.frombuffer(zlib.decompress(data), "u1").reshape(packing["rowLength"], -1)
        require(planes.shape[1] == packing["rows"], "a packed view has other rows than it states")
        return planes.cumsum(axis=1, dtype="u1").T.tobytes()

    def _array(self, accessor):
        data, is_packed = self.bytes_of(accessor), "bufferView" not in accessor
        view = {} if is_packed else self.gltf["bufferViews"][accessor["bufferView"]]
        kind, width = np.dtype(COMPONENTS[accessor["componentType"]]), WIDTHS[accessor["type"]]
        stride = view.get("byteStride", width * kind.itemsize)
        require(0 < accessor["count"] * stride <= len(data), "an accessor does not fit")
        array = np.ndarray((accessor["count"], width), kind, data, 0, (stride, kind.itemsize))
        require(np.isfinite(array).all(), "a number is not finite")
        if "min" in accessor:
            bounds = np.array([accessor["min"], accessor["max"]], kind)
            # They are those from before it was rounded.
            error = np.abs(bounds - [array.min(0), array.max(0)]).max()
            require(error <= is_packed * np.abs(bounds).max() / 2**14, "bounds are off")
        return array / np.float32(np.iinfo(kind).max) if accessor.get("normalized") else array

    def _require_unit(self, vectors, what):
        squares = np.einsum("ij,ij->i", vectors, vectors)
        require((abs(squares - 1) < 0.02).all(), f"a {what} is not of unit length")

    def _check_primitive(self, primitive):
        organs = primitive.get("extensions", {}).get("FLORIGEN_organs", {})
        attributes = primitive["attributes"] | organs.get("attributes", {})
        arrays = {key: self.arrays[index] for key, index in attributes.items()}
        count = len(arrays["POSITION"])
        targets = [self.arrays[i] for each in primitive.get("targets", []) for i in each.values()]
        require({len(each) for each in [*arrays.values(), *targets]} == {count}, "counts differ")
        indices = self.arrays[primitive["indices"]]
        require(indices.max() < min(count, np.iinfo(indices.dtype).max), "an index is out of range")
        require(len(indices) % (2 if primitive.get("mode") == 1 else 3) == 0, "a face is cut off")
        for key in arrays.keys() & {"NORMAL", "TANGENT"}:
            self._require_unit(arrays[key][:, :3], key.lower())
        colors = arrays.get("COLOR_0", np.zeros(1))
        require(0 <= colors.min() <= colors.max() <= 1, "a colour is out of range")
        require(arrays.get("_RADIUS", np.zeros(1)).min() >= 0, "a radius is negative")

    def _check_material(self, material):
        for table in (material["pbrMetallicRoughness"], *material.get("extensions", {}).values()):
            for key in (key for key in table if key.endswith("Factor")):
                require(
                    0 <= np.min(table[key]) <= np.max(table[key]) <= 1, f"{key} is out of range"
                )

    def check(self):
        require(has_no_gaps(self.gltf), "the JSON has a null or an empty list")
        for mesh in self.gltf.get("meshes", []):
            for primitive in mesh["primitives"]:
                self._check_primitive(primitive)
        for material in self.gltf.get("materials", []):
            self._check_material({"pbrMetallicRoughness": {}} | material)
        for node in self.gltf["nodes"]:
            self._require_unit(np.array([node.get("rotation", [0, 0, 0, 1])]), "rotation")
            if many := node.get("extensions", {}).get("EXT_mesh_gpu_instancing"):
                counts = {len(self.arrays[index]) for index in many["attributes"].values()}
                require(len(counts) == 1, "instance counts differ")
                self._require_unit(self.arrays[many["attributes"]["ROTATION"]], "rotation")
        for animation in self.gltf.get("animations", []):
            for channel in animation["channels"]:
                sampler = animation["samplers"][channel["sampler"]]
                times = self.arrays[sampler["input"]].ravel()
                require(times[0] >= 0 and (np.diff(times) > 0).all(), "key times do not rise")
                if channel["target"]["path"] == "rotation":
                    self._require_unit(self.arrays[sampler["output"]], "rotation")

    def digest(self):
        """Of the plant, without the record of its settings."""
        shot = self.gltf["asset"]["extras"]["florigen"].get("shot")
        total = hashlib.sha1(json.dumps(self.gltf | {"asset": shot}).encode())
        total.update(self.binary)
        return total.hexdigest()
