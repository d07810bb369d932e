"""Fills Blender meshes from arrays, with no Python loop over elements."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from .glb import Floats, Ids, Part

_FIELDS = {"FLOAT_VECTOR": "vector", "FLOAT2": "vector"}


def set_attribute(
    mesh: bpy.types.Mesh, name: str, kind: str, values: NDArray[Any], domain: str = "POINT"
) -> None:
    attribute = mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)
    attribute.data.foreach_set(_FIELDS.get(kind, "value"), np.ascontiguousarray(values).ravel())


def phases(ids: Ids) -> Floats:
    return (ids / 2.0**32).astype(np.float32)


def make_points(name: str, positions: Floats) -> bpy.types.Mesh:
    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(len(positions))
    set_attribute(mesh, "position", "FLOAT_VECTOR", positions)
    return mesh


def make_mesh(
    name: str, parts: Sequence[Part], materials: Sequence[bpy.types.Material]
) -> bpy.types.Mesh:
    """One mesh with a material slot for each part: Cycles pays for every instanced object."""
    if not parts:
        return bpy.data.meshes.new(name)

    def joined(field: str) -> NDArray[Any]:
        return np.concatenate([getattr(part, field) for part in parts])

    face_counts = [len(part.triangles) for part in parts]
    firsts = np.cumsum([0, *(len(part.positions) for part in parts[:-1])], dtype=np.int32)
    corners = (joined("triangles") + np.repeat(firsts, face_counts)[:, None]).ravel()
    mesh = make_points(name, joined("positions"))
    mesh.loops.add(len(corners))
    mesh.polygons.add(len(corners) // 3)
    set_attribute(mesh, ".corner_vert", "INT", corners, "CORNER")
    mesh.polygons.foreach_set("loop_start", np.arange(0, len(corners), 3, dtype=np.int32))
    mesh.update(calc_edges=True)

    slots = np.repeat(np.arange(len(parts), dtype=np.int32), face_counts)
    set_attribute(mesh, "material_index", "INT", slots, "FACE")
    for part in parts:
        mesh.materials.append(materials[part.material])
    set_attribute(mesh, "UVMap", "FLOAT2", joined("uvs").take(corners, axis=0), "CORNER")
    mesh.uv_layers.active_index = 0
    mesh.uv_layers[0].active_render = True
    set_attribute(mesh, "custom_normal", "FLOAT_VECTOR", joined("normals"))
    organ_ids = joined("organ_ids")
    set_attribute(mesh, "organ_id", "INT", organ_ids.view(np.int32))
    set_attribute(mesh, "phase", "FLOAT", phases(organ_ids))
    set_attribute(mesh, "pivot", "FLOAT_VECTOR", joined("pivots"))
    set_attribute(mesh, "weathering", "FLOAT2", joined("weathering"))
    if parts[0].colors is not None:
        set_attribute(mesh, "plain_color", "FLOAT_VECTOR", joined("colors"))
    return mesh
