"""Transfers what the artist added to a mesh onto the mesh that replaces it."""

import zlib
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, kdtree
from numpy.typing import NDArray

from ..engine.plant_file import Floats
from ..importer.meshes import LAYOUTS, positions_of, read_array
from ..importer.morphs import STAGE_PREFIX
from ..importer.plant_space import AXES, axis_vertices
from .keyframe_edits import copy_animation

Indices = NDArray[np.int32]

_GENERATED_KEY = "florigen_generated"
_UV_MAP = "UVMap"
_SHARP = "sharp_edge"  # before Blender 4.5, setting the normals marks some edges
_GENERATED_ATTRIBUTES = {
    *("position", "material_index", "custom_normal", "organ_id", "phase", "pivot", "bone", "shade"),
    *(
        "weathering",
        "second_uv",
        "plain_color",
        "joint",
        "along",
        "anchor",
        "release",
        AXES,
        _UV_MAP,
    ),
}
_KEY_SETTINGS = ("slider_min", "slider_max", "value", "vertex_group", "mute", "interpolation")


def _values(attribute: bpy.types.Attribute) -> Any:
    return read_array(attribute.data, *LAYOUTS[attribute.data_type])


def _checksum(mesh: bpy.types.Mesh, name: str) -> str:
    attribute = mesh.attributes.get(name)
    return f"{zlib.crc32(_values(attribute)):x}" if attribute else ""


def _weighted_sum(mesh: bpy.types.Mesh) -> tuple[NDArray[np.float64], float]:
    """A checksum of the vertices that transforms as a point does, and its rounding error.

    So a mesh that was only transformed can be told from one that was edited.
    """
    points = positions_of(mesh)
    weights = np.random.default_rng(0).random(len(points)) - 0.5
    weights[axis_vertices(mesh)] = 0
    rounding = 2e-7 * float(np.abs(points).max(initial=0)) * (5 + len(points) ** 0.5)
    return np.append(np.einsum("p,pi->i", weights, points), weights.sum()), rounding


def record_generated(mesh: bpy.types.Mesh, content: str = "") -> None:
    """Records the mesh as generated, so that edits can be found. `content` is the file's hash."""
    mesh[_GENERATED_KEY] = {
        "content": content,
        "counts": [len(mesh.vertices), len(mesh.polygons)],
        "moment": _weighted_sum(mesh)[0].tolist(),
        "uvs": _checksum(mesh, _UV_MAP),
        "sharp": _checksum(mesh, _SHARP),
    }


def has_edited_geometry(mesh: bpy.types.Mesh, space: Matrix) -> bool:
    """Whether its vertices or faces were changed, other than by moving all of it into `space`."""
    if not (record := mesh.get(_GENERATED_KEY)):
        return False
    if list(record["counts"]) != [len(mesh.vertices), len(mesh.polygons)]:
        return True
    weighted_sum, rounding = _weighted_sum(mesh)
    # The space is itself read from vertices, and its rounding error affects every term of the sum.
    tolerance = rounding * (1 if space == Matrix() else 10)
    return bool(np.abs(np.array(space) @ record["moment"] - weighted_sum).max() > tolerance)


def has_content(mesh: bpy.types.Mesh, content: str) -> bool:
    return bool(content) and mesh.get(_GENERATED_KEY, {}).get("content") == content


def _own_attributes(mesh: bpy.types.Mesh) -> Iterator[bpy.types.Attribute]:
    """The attributes that the artist added or changed. Blender's internal ones start with a dot."""
    record = mesh.get(_GENERATED_KEY)
    has_own_uvs = record and record["uvs"] != _checksum(mesh, _UV_MAP)
    for attribute in mesh.attributes:
        name = attribute.name
        if name == _SHARP and record and record.get("sharp") == _checksum(mesh, _SHARP):
            continue
        is_own = (name not in _GENERATED_ATTRIBUTES and name[0] != ".") or name == ".uv_seam"
        if is_own or (name == _UV_MAP and has_own_uvs):
            yield attribute


def _own_shape_keys(mesh: bpy.types.Mesh) -> list[bpy.types.ShapeKey]:
    keys = mesh.shape_keys.key_blocks if mesh.shape_keys else ()
    return [key for key in keys if not key.name.startswith(STAGE_PREFIX)]


def has_artists_work(root: bpy.types.Object, space: Matrix, our_slots: int) -> bool:
    """Whether its mesh has anything that `transfer_mesh_edits` would transfer, or was reshaped."""
    mesh = root.data
    return bool(
        root.vertex_groups
        or mesh.shape_keys
        or len(mesh.materials) > our_slots
        or any(_own_attributes(mesh))
        or has_edited_geometry(mesh, space)
        or any(child.parent_type.startswith("VERTEX") for child in root.children)
    )


def layers_lost(old: bpy.types.Object, new: bpy.types.Mesh | None) -> list[str]:
    """Describes the artist's attributes, groups and shape keys that the new mesh cannot take."""
    has_faces = new is not None and bool(new.polygons)
    own = _own_attributes(old.data)
    lost = [each.name for each in own if not has_faces or each.data_type not in LAYOUTS]
    if old.data.polygons and not has_faces:
        lost += [*old.vertex_groups.keys(), *(key.name for key in _own_shape_keys(old.data))]
    return [f'"{name}" of {old.name}' for name in lost]


def _nearest(points: Floats, among: Floats) -> Indices:
    tree = kdtree.KDTree(len(among))
    for index, point in enumerate(among.tolist()):
        tree.insert(point, index)
    tree.balance()
    return np.fromiter((tree.find(point)[1] for point in points.tolist()), np.int32, len(points))


class Correspondence:
    """Maps each element of the new mesh to the old element that it takes its values from."""

    def __init__(self, old: bpy.types.Mesh, new: bpy.types.Mesh) -> None:
        self._old, self._new = old, new
        self.sources = cache(self._sources)

    def _has_same(self, topology: str) -> bool:
        return _checksum(self._old, topology) == _checksum(self._new, topology)

    @cached_property
    def _has_same_faces(self) -> bool:
        return self._has_same(".corner_vert")

    @cached_property
    def _triangles(self) -> tuple[Indices, Floats, Floats]:
        """For each new triangle: the nearest old one, and the corners of the two."""
        old, new = (
            positions_of(mesh)[read_array(mesh.loop_triangles, "vertices", 3, np.int32)]
            for mesh in (self._old, self._new)
        )
        nearest = _nearest(new.mean(axis=1), old.mean(axis=1))
        return nearest, old[nearest], new

    @cached_property
    def _corners(self) -> tuple[Indices, Floats]:
        """For each new corner: the corners of the nearest old triangle, and barycentric weights."""
        nearest, old, new = self._triangles
        edges = (old[:, 1:] - old[:, :1]).astype(np.float64)
        weights = (new - old[:, :1]) @ np.linalg.pinv(edges, rcond=1e-3)
        weights = np.concatenate((1 - weights.sum(axis=2, keepdims=True), weights), axis=2)
        loops = read_array(self._old.loop_triangles, "loops", 3, np.int32)[nearest]
        return loops.repeat(3, axis=0), weights.reshape(-1, 3).astype(np.float32)

    def _sources(self, domain: str) -> Indices:
        old, new = self._old, self._new
        if self._has_same_faces and (domain != "EDGE" or self._has_same(".edge_verts")):
            elements = {"POINT": "vertices", "EDGE": "edges", "FACE": "polygons", "CORNER": "loops"}
            counts = [len(getattr(mesh, elements[domain])) for mesh in (old, new)]
            return np.minimum(np.arange(counts[1], dtype=np.int32), counts[0] - 1)
        if domain == "POINT":
            real = np.delete(np.arange(len(old.vertices), dtype=np.int32), axis_vertices(old))
            return real[_nearest(positions_of(new), positions_of(old)[real])]
        if domain == "EDGE":
            ends = (
                positions_of(m)[read_array(m.edges, "vertices", 2, np.int32)] for m in (new, old)
            )
            return _nearest(*(each.mean(axis=1) for each in ends))
        if domain == "FACE":
            faces: Indices = read_array(old.loop_triangles, "polygon_index", 1, np.int32).ravel()
            return faces[self._triangles[0]]
        loops, weights = self._corners
        return loops[np.arange(len(loops)), weights.argmax(axis=1)]

    def values_of(self, attribute: bpy.types.Attribute) -> Any:
        values = _values(attribute)
        if attribute.name not in self._old.uv_layers or self._has_same_faces:
            return values[self.sources(attribute.domain)]
        # A face takes all its UVs from one triangle, so that none lies across a seam.
        loops, weights = self._corners
        return np.einsum("ck,cki->ci", weights, values[loops])

    def vertex_for(self, old_index: int) -> int:
        if self._has_same_faces:
            return old_index
        offsets = positions_of(self._new) - self._old.vertices[old_index].co
        offsets[axis_vertices(self._new)] = np.inf
        return int(np.argmin((offsets**2).sum(axis=1)))


def _transfer_attributes(old: bpy.types.Mesh, new: bpy.types.Mesh, match: Correspondence) -> None:
    for source in (each for each in _own_attributes(old) if each.data_type in LAYOUTS):
        name, kind = source.name, source.data_type
        if name == ".uv_seam":
            new.edges.foreach_set("use_seam", match.values_of(source).ravel())
            continue
        target = new.attributes.get(name) or new.attributes.new(name, kind, source.domain)
        target.data.foreach_set(LAYOUTS[kind][0], match.values_of(source).ravel())
    for layer in (each for each in old.uv_layers if each.name in new.uv_layers):
        if layer.active:
            new.uv_layers.active = new.uv_layers[layer.name]
        if layer.active_render:
            new.uv_layers[layer.name].active_render = True
    for choice in ("active_color_name", "default_color_name"):
        if (name := getattr(old.attributes, choice)) in new.color_attributes:
            setattr(new.attributes, choice, name)


def _transfer_vertex_groups(
    old: bpy.types.Object, new: bpy.types.Object, match: Correspondence
) -> None:
    if not old.vertex_groups:
        return
    members: list[dict[float, list[int]]] = [{} for _ in old.vertex_groups]
    weights = [[(g.group, g.weight) for g in vertex.groups] for vertex in old.data.vertices]
    axes = set(axis_vertices(new.data).tolist())
    for vertex, source in enumerate(match.sources("POINT").tolist()):
        for group, weight in () if vertex in axes else weights[source]:
            members[group].setdefault(weight, []).append(vertex)
    for source_group, by_weight in zip(old.vertex_groups, members, strict=True):
        target = new.vertex_groups.new(name=source_group.name)
        target.lock_weight = source_group.lock_weight
        for weight, vertices in by_weight.items():
            target.add(vertices, weight, "REPLACE")
    new.vertex_groups.active_index = old.vertex_groups.active_index


def _transfer_shape_keys(
    old: bpy.types.Object, new: bpy.types.Object, match: Correspondence
) -> None:
    if not (keys := _own_shape_keys(old.data)):
        return
    is_first = not new.data.shape_keys
    base = read_array(old.data.shape_keys.reference_key.points, "co", 3, np.float32)
    for key in keys:
        offsets = (read_array(key.points, "co", 3, np.float32) - base)[match.sources("POINT")]
        offsets[axis_vertices(new.data)] = 0
        added = new.shape_key_add(name=key.name, from_mix=False)
        added.points.foreach_set("co", (positions_of(new.data) + offsets).ravel())
        for setting in _KEY_SETTINGS:
            setattr(added, setting, getattr(key, setting))
    old_keys, new_keys = old.data.shape_keys, new.data.shape_keys
    for key in (each for each in keys if each.relative_key.name in new_keys.key_blocks):
        new_keys.key_blocks[key.name].relative_key = new_keys.key_blocks[key.relative_key.name]
    if is_first:
        new_keys.use_relative, new_keys.eval_time = old_keys.use_relative, old_keys.eval_time
        copy_animation(old_keys, new_keys)


def _transfer_material_slots(
    old: bpy.types.Mesh, new: bpy.types.Mesh, ours: int, match: Correspondence
) -> None:
    """Transfers the slots that the artist added after ours, with the faces that use them."""
    if len(old.materials) <= ours:
        return
    slots = read_array(old.polygons, "material_index", 1, np.int32).ravel()[match.sources("FACE")]
    generated = read_array(new.polygons, "material_index", 1, np.int32).ravel()
    chosen = np.where(slots < ours, generated, slots - ours + len(new.materials))
    for material in old.materials[ours:]:
        new.materials.append(material)
    new.polygons.foreach_set("material_index", chosen.astype(np.int32))


def transfer_mesh_edits(old: bpy.types.Object, new: bpy.types.Object, our_slots: int) -> None:
    """Values go by index where the faces are the same, and else from the nearest old element."""
    for key in old.data.keys():  # noqa: SIM118
        if not key.startswith("florigen_"):
            new.data[key] = old.data[key]
    if not old.data.polygons or not new.data.polygons:
        return
    match = Correspondence(old.data, new.data)
    _transfer_attributes(old.data, new.data, match)
    _transfer_vertex_groups(old, new, match)
    _transfer_shape_keys(old, new, match)
    _transfer_material_slots(old.data, new.data, our_slots, match)
    for child in (each for each in old.children if each.parent_type.startswith("VERTEX")):
        count = 3 if child.parent_type == "VERTEX_3" else 1
        vertices = [match.vertex_for(each) for each in child.parent_vertices[:count]]
        child.parent_vertices[:count] = vertices
