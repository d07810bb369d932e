"""Fills Blender meshes from arrays, and reads them back, with no Python loop over elements."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, TypeAlias

import bpy
import numpy as np
from numpy.typing import NDArray

from ..compatibility import set_normals
from ..engine.plant_file import Floats, Ids, Instances, Part
from ..ownership import is_ours
from .material_edits import is_generated

Geometry: TypeAlias = bpy.types.Mesh | bpy.types.Curves
Materials = Sequence[bpy.types.Material]
Objects = list[bpy.types.Object]

# By an attribute's type: the field of an element, its width, and its NumPy type.
LAYOUTS: dict[str, tuple[str, int, type]] = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "INT8": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, bool),
    "FLOAT2": ("vector", 2, np.float32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
    "INT32_2D": ("value", 2, np.int32),
    "QUATERNION": ("value", 4, np.float32),
    "FLOAT4X4": ("value", 16, np.float32),
}
# The field of a Part that each of these attributes holds.
_PART_ATTRIBUTES = {
    "pivot": "pivots",
    "bone": "bones",
    "weathering": "weathering",
    "shade": "shades",
    "second_uv": "second_uvs",
    "plain_color": "colors",
}
_FLOAT_KINDS = {1: "FLOAT", 2: "FLOAT2", 3: "FLOAT_VECTOR", 4: "QUATERNION"}  # by width


def _as_attribute(values: NDArray[Any]) -> tuple[str, NDArray[Any]]:
    if values.dtype == np.uint8:
        return "FLOAT_COLOR", values / np.float32(255)
    if values.dtype.kind == "f":
        return _FLOAT_KINDS[values.shape[1] if values.ndim > 1 else 1], values
    # Blender has no unsigned attributes, so an id keeps its bits and not its value.
    return ("BOOLEAN", values) if values.dtype == bool else ("INT", values.view(np.int32))


def set_attributes(data: Geometry, domain: str, /, **arrays: NDArray[Any] | None) -> None:
    """Each array gives its attribute's type. Integers have 32 bits, and bytes are colours."""
    for name, given in arrays.items():
        if given is not None:
            kind, values = _as_attribute(given)
            attribute = data.attributes.get(name) or data.attributes.new(name, kind, domain)
            attribute.data.foreach_set(LAYOUTS[kind][0], values.ravel())


def read_array(elements: bpy.types.bpy_prop_collection, field: str, width: int, kind: type) -> Any:
    values: NDArray[Any] = np.empty((len(elements), width), kind)
    if len(values):
        elements.foreach_get(field, values.ravel())
    return values


def positions_of(data: Geometry) -> Floats:
    points = data.attributes.get("position")
    found: Floats = read_array(points.data if points else (), *LAYOUTS["FLOAT_VECTOR"])
    return found


def starts_of(counts: NDArray[np.int32]) -> NDArray[np.int32]:
    """The index at which each run starts, where runs of those lengths follow each other."""
    return np.cumsum(counts, dtype=np.int32) - counts


def phases(ids: Ids) -> Floats:
    return ids.astype(np.float32) * np.float32(2.0**-32)


def fill_points(mesh: bpy.types.Mesh, positions: Floats, /, **arrays: NDArray[Any] | None) -> None:
    """The mesh must be empty."""
    mesh.vertices.add(len(positions))
    set_attributes(mesh, "POINT", position=positions, **arrays)


def make_points(name: str, positions: Floats, /, **arrays: NDArray[Any] | None) -> bpy.types.Mesh:
    mesh = bpy.data.meshes.new(name)
    fill_points(mesh, positions, **arrays)
    return mesh


def new_object(data: Geometry) -> bpy.types.Object:
    """An object that is named after its data, and is in no collection."""
    return bpy.data.objects.new(data.name, data)


def joined(items: Sequence[Part | Instances], field: str) -> Any:
    """Joins an array of the items, with zeros for those that lack it. None if all lack it."""
    arrays = [getattr(item, field) for item in items]
    if len(arrays) == 1:
        return arrays[0]
    if (some := next((each for each in arrays if each is not None), None)) is None:
        return None
    for index, item in enumerate(items):
        if arrays[index] is None:
            rows = len(item.positions if isinstance(item, Part) else item.ids)
            arrays[index] = np.zeros((rows, *some.shape[1:]), some.dtype)
    return np.concatenate(arrays)


def materials_used(parts: Sequence[Part], materials: Materials) -> list[bpy.types.Material]:
    """The materials of those parts, in the order of their mesh's slots."""
    return list(dict.fromkeys(materials[part.material] for part in parts))


def _nodes_in(tree: bpy.types.NodeTree | None) -> Iterator[bpy.types.Node]:
    for node in tree.nodes if tree else ():
        yield node
        if node.type == "GROUP" and node.node_tree and not is_ours(node.node_tree):
            yield from _nodes_in(node.node_tree)


def _add_named_layers(mesh: bpy.types.Mesh, uvs: Floats, colors: Floats | None) -> None:
    """An artist's material may ask for the UV map and the colours by the names that they had."""
    trees = (each.node_tree for each in mesh.materials if not is_generated(each))
    for node in (node for tree in trees for node in _nodes_in(tree)):
        if (name := getattr(node, "uv_map", "")) and name not in mesh.attributes:
            set_attributes(mesh, "CORNER", **{name: uvs})
        name = getattr(node, "layer_name", None)
        if node.type == "ATTRIBUTE" and node.attribute_type == "GEOMETRY":
            name = None if node.attribute_name in _PART_ATTRIBUTES else node.attribute_name
        if name is not None and colors is not None and (name or "Color") not in mesh.attributes:
            layer = mesh.color_attributes.new(name or "Color", "FLOAT_COLOR", "POINT")
            layer.data.foreach_set("color", np.insert(colors, 3, 1, axis=1).ravel())
            mesh.color_attributes.default_color_name = layer.name


def _corners_of(parts: Sequence[Part]) -> NDArray[np.int32]:
    corners: NDArray[np.int32] = np.concatenate([part.triangles for part in parts]).ravel()
    end = 0
    for part, first in zip(parts, accumulate(len(each.positions) for each in parts), strict=True):
        start, end = end, end + part.triangles.size
        corners[start:end] += first - len(part.positions)
    return corners


def fill_mesh(
    mesh: bpy.types.Mesh, parts: Sequence[Part], materials: Materials, *, has_normals: bool = True
) -> None:
    """The mesh must be empty. It gets a slot for each material that it lacks."""
    corners = _corners_of(parts)
    fill_points(mesh, joined(parts, "positions"))
    mesh.loops.add(len(corners))
    mesh.polygons.add(len(corners) // 3)
    set_attributes(mesh, "CORNER", **{".corner_vert": corners})
    # With any other type than unsigned, Blender converts the elements one by one.
    mesh.polygons.foreach_set("loop_start", np.arange(0, len(corners), 3, dtype=np.uint32))
    mesh.update(calc_edges=True)
    # Blender selects what is added, and would copy these marks whenever it copies the mesh.
    for name in (".select_vert", ".select_edge", ".select_poly"):
        if marks := mesh.attributes.get(name):
            mesh.attributes.remove(marks)

    used = list(mesh.materials)
    for material in (each for each in materials_used(parts, materials) if each not in used):
        mesh.materials.append(material)
        used.append(material)
    slots = np.array([used.index(materials[part.material]) for part in parts], np.int32)
    set_attributes(mesh, "FACE", material_index=slots.repeat([len(p.triangles) for p in parts]))
    uvs = joined(parts, "uvs").take(corners, axis=0)
    set_attributes(mesh, "CORNER", UVMap=uvs)
    mesh.uv_layers.active_index = 0
    mesh.uv_layers[0].active_render = True
    if has_normals:
        set_normals(mesh, joined(parts, "normals"))
    organ_ids = joined(parts, "organ_ids")
    arrays = {key: joined(parts, field) for key, field in _PART_ATTRIBUTES.items()}
    set_attributes(mesh, "POINT", organ_id=organ_ids, phase=phases(organ_ids), **arrays)
    _add_named_layers(mesh, uvs, arrays["plain_color"])


def make_mesh(
    name: str, parts: Sequence[Part], materials: Materials, *, has_normals: bool = True
) -> bpy.types.Mesh:
    """One mesh with a slot for each material: Cycles pays for every instanced object."""
    mesh = bpy.data.meshes.new(name)
    if parts:
        fill_mesh(mesh, parts, materials, has_normals=has_normals)
    return mesh
