"""Reads the prototypes of a resident generator's file, whose arrays are as we use them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..held_content import HeldContent
from ..plant_file import Instances, Json, Part, Prototype
from .arrays import Arrays

# The field of a Part that each array fills, with the type of one element.
_ARRAYS = {
    "triangles": np.dtype(("<i4", 3)),
    "positions": np.dtype(("<f4", 3)),
    "normals": np.dtype(("<f4", 3)),
    "uvs": np.dtype(("<f4", 2)),
    "organ_ids": np.dtype("<u4"),
    "pivots": np.dtype(("<f4", 3)),
    "weathering": np.dtype(("u1", 4)),
    "second_uvs": np.dtype(("<f4", 2)),
    "colors": np.dtype(("<f4", 3)),
    "bones": np.dtype("<u4"),
    "shades": np.dtype(("<f4", (1,))),
}
_ROW = np.dtype(
    [
        ("translation", "<f4", 3),
        ("rotation", "<f4", 4),
        ("scale", "<f4", 3),
        ("id", "<u4"),
        ("bone", "<u4"),
        ("shade", "<f4", (1,)),
    ]
)


def _parts(file: Arrays, extras: Json) -> Iterator[Part]:
    data, start = file.view(extras["bufferView"]), 0
    for material, triangles, vertices, present in extras["parts"]:
        arrays: dict[str, Any] = dict.fromkeys(_ARRAYS)
        for bit, (field, kind) in enumerate(_ARRAYS.items()):
            if present >> bit & 1:
                arrays[field] = np.frombuffer(data, kind, vertices if bit else triangles, start)
                start += arrays[field].nbytes
        yield Part(material, **arrays)


def _instances(columns: list[NDArray[Any]], node: Json) -> Instances | None:
    if "extras" not in node:
        return None
    first, count, has_bones, has_shades = node["extras"]["rows"]
    places, turns, scales, ids, bones, shades = (each[first : first + count] for each in columns)
    return Instances(
        places, turns, scales, ids, bones if has_bones else None, shades if has_shades else None
    )


def read_prototypes(
    file: Arrays, held: HeldContent, root: Json, nodes: list[Json]
) -> Iterator[Prototype]:
    rows = file.view(root["extras"]["instances"]) if "extras" in root else b""
    table = np.frombuffer(rows, _ROW)
    columns = [table[name].copy() for name in _ROW.names or ()]
    for node in nodes:
        extras = file.gltf["meshes"][node["mesh"]]["extras"] if "mesh" in node else {}
        content, extensions = extras.get("content", ""), node["extensions"]
        curves = extensions.get("FLORIGEN_curves")
        yield Prototype(
            name=node["name"],
            role=extensions["FLORIGEN_role"]["role"],
            hash=extras.get("hash", ""),
            parts=(held.meshes.get(content) or list(_parts(file, extras))) if extras else [],
            instances=_instances(columns, node),
            hair=file.curves(curves) if curves else None,
            content=content,
        )
