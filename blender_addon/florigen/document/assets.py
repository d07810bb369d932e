"""Hands the artist's own leaves, flowers, fruit and twigs to the generator as a .glb.

Blender's glTF exporter would walk through every instance of the scene, and skips hidden objects.
"""

import json
import struct
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeAlias

import bpy
import numpy as np
from bpy_extras.node_shader_utils import PrincipledBSDFWrapper
from mathutils import Matrix, Vector

from ..colour import rec709
from ..engine.plant_file import Json
from ..errors import InputError
from ..importer.meshes import Objects, positions_of, read_array
from ..importer.plant_space import axis_vertices, scene_units
from ..nodes.geometry import GeometryGraph
from ..nodes.modifiers import add_modifier
from .obj_export import worker_object, world_matrix

Asset: TypeAlias = bpy.types.Object | bpy.types.Collection
_Y_UP = Matrix(((1, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)))
_FLOAT, _INDEX = 5126, 5125  # glTF's numbers for these types
# The columns that each attribute has in a table of corners.
_COLUMNS = {"POSITION": (0, 3), "NORMAL": (3, 6), "TEXCOORD_0": (6, 8), "COLOR_0": (8, 11)}


def _shapes_of(asset: Asset) -> list[tuple[Vector, Objects]]:
    """Each object with its children, and each inner collection, with where it is attached."""
    if isinstance(asset, bpy.types.Object):
        return [(world_matrix(asset).translation, [asset, *asset.children_recursive])]
    tops = [each for each in asset.objects if each.parent not in set(asset.all_objects)]
    return [
        shape for each in sorted(tops, key=lambda top: top.name) for shape in _shapes_of(each)
    ] + [(each.instance_offset, list(each.all_objects)) for each in asset.children]


def materials_of(assets: Iterable[Asset]) -> dict[str, bpy.types.Material]:
    """By the name that each has in the file."""
    objects = [each for asset in assets for _, shape in _shapes_of(asset) for each in shape]
    for each in objects:
        objects += each.instance_collection.all_objects if each.instance_collection else ()
    depsgraph = bpy.context.evaluated_depsgraph_get() if objects else None
    slots = (slot for each in objects for slot in each.evaluated_get(depsgraph).material_slots)
    return {slot.material.name: slot.material.original for slot in slots if slot.material}


def _corner_table(mesh: bpy.types.Mesh, source: bpy.types.Object) -> Any:
    """A row for each corner, with the UV map and the colours that the source renders with."""
    own = source.data if source.type == "MESH" else mesh
    vertices = read_array(mesh.loops, "vertex_index", 1, np.int32).ravel()
    uvs = np.zeros((len(vertices), 2), np.float32)
    names = [each.name for each in own.uv_layers if each.active_render] + mesh.uv_layers.keys()
    if layer := next(filter(None, map(mesh.uv_layers.get, names)), None):
        uvs = read_array(layer.uv, "vector", 2, np.float32) * (1, -1) + (0, 1)
    columns = [
        positions_of(mesh)[vertices],
        read_array(mesh.corner_normals, "vector", 3, np.float32),
        uvs,
    ]
    if colors := mesh.color_attributes.get(own.color_attributes.default_color_name):
        values = read_array(colors.data, "color", 4, np.float32)[:, :3]
        columns.append(values[vertices] if colors.domain == "POINT" else values)
    return np.hstack(columns).astype(np.float32)


def _image_bytes(image: bpy.types.Image | None) -> bytes:
    """None but a PNG's or a JPEG's."""
    if image is None:
        return b""
    path = Path(bpy.path.abspath(image.filepath, library=image.library))
    data = image.packed_file.data if image.packed_file else path.is_file() and path.read_bytes()
    return data if data and data.startswith((b"\x89PNG", b"\xff\xd8")) else b""


class _Glb:
    def __init__(self, *, has_images: bool) -> None:
        self.tables: Json = {"asset": {"version": "2.0"}, "scenes": [{"nodes": []}]}
        self._binary, self._has_images = bytearray(), has_images
        self._materials: dict[str, int] = {}

    def add(self, table: str, **entry: object) -> int:
        self.tables.setdefault(table, []).append(entry)
        return len(self.tables[table]) - 1

    def _view(self, data: bytes) -> int:
        start = len(self._binary)
        self._binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", buffer=0, byteOffset=start, byteLength=len(data))

    def _array(self, values: Any) -> int:
        kind, number = ("SCALAR", _INDEX) if values.ndim == 1 else (f"VEC{values.shape[1]}", _FLOAT)
        view = self._view(values.tobytes())
        return self.add(
            "accessors", bufferView=view, componentType=number, count=len(values), type=kind
        )

    def _material(self, material: bpy.types.Material) -> int:
        if material.name not in self._materials:
            shader = PrincipledBSDFWrapper(material, is_readonly=True)
            color = shader.base_color_texture and shader.base_color_texture.image
            core: Json = {"roughnessFactor": shader.roughness, "metallicFactor": shader.metallic}
            if self._has_images and (data := _image_bytes(color)):
                kind = "image/png" if data.startswith(b"\x89PNG") else "image/jpeg"
                image = self.add("images", bufferView=self._view(data), mimeType=kind)
                core["baseColorTexture"] = {"index": self.add("textures", source=image)}
            else:
                core["baseColorFactor"] = [*rec709(shader.base_color[:3]), 1]
            mode = "MASK" if shader.alpha_texture and shader.alpha_texture.image else "OPAQUE"
            self._materials[material.name] = self.add(
                "materials", name=material.name, pbrMetallicRoughness=core, alphaMode=mode
            )
        return self._materials[material.name]

    def add_mesh(self, mesh: bpy.types.Mesh, source: bpy.types.Object) -> int:
        table = _corner_table(mesh, source)
        corners = read_array(mesh.loop_triangles, "loops", 3, np.int32)
        slots = read_array(mesh.loop_triangles, "material_index", 1, np.int32).ravel()
        primitives = []
        for slot in np.unique(slots).tolist():
            rows, indices = np.unique(
                table[corners[slots == slot].ravel()], axis=0, return_inverse=True
            )
            arrays = {key: rows[:, first:end] for key, (first, end) in _COLUMNS.items()}
            primitive: Json = {
                "attributes": {key: self._array(each) for key, each in arrays.items() if each.size},
                "indices": self._array(indices.ravel().astype(np.uint32)),
            }
            if slot < len(mesh.materials) and mesh.materials[slot]:
                primitive["material"] = self._material(mesh.materials[slot].original)
            primitives.append(primitive)
        return self.add("meshes", primitives=primitives)

    def to_bytes(self) -> bytes:
        text = json.dumps(self.tables | {"buffers": [{"byteLength": len(self._binary)}]}).encode()
        text += b" " * (-len(text) % 4)
        body = struct.pack("<I4s", len(text), b"JSON") + text
        body += struct.pack("<I4s", len(self._binary), b"BIN") + self._binary
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body


def _realized(source: bpy.types.Object, workers: ExitStack) -> bpy.types.Object:
    """An object that shows the source's faces, though that may be hidden or in no scene."""
    if source.type == "MESH" and len(axis_vertices(source.data)):
        raise InputError(
            f"{source.name} is a plant, and cannot be part of an asset; press Make Real first"
        )
    worker = workers.enter_context(worker_object())
    graph = GeometryGraph(worker.name)
    add_modifier(
        worker,
        graph,
        graph.value("GeometryNodeRealizeInstances", {"Geometry": graph.geometry_of(source)}),
    )
    return worker


def write_asset(path: Path, asset: Asset, *, has_images: bool) -> None:
    """In Blender the plant takes the materials themselves, and needs none of their images."""
    glb, shapes = _Glb(has_images=has_images), _shapes_of(asset)
    places = {each: world_matrix(each) for _, objects in shapes for each in objects}
    with ExitStack() as stack:
        workers = {each: _realized(each, stack) for each in places}
        depsgraph = bpy.context.evaluated_depsgraph_get()
        for foot, objects in shapes:
            space, children = _Y_UP @ scene_units().inverted() @ Matrix.Translation(-foot), []
            for source in objects:
                if (mesh := workers[source].evaluated_get(depsgraph).data).polygons:
                    matrix = np.ravel((space @ places[source]).transposed()).tolist()
                    children.append(
                        glb.add("nodes", mesh=glb.add_mesh(mesh, source), matrix=matrix)
                    )
            if children:
                glb.tables["scenes"][0]["nodes"].append(glb.add("nodes", children=children))
    if "meshes" not in glb.tables:
        raise InputError(f"{asset.name} has no faces; choose a mesh, or a collection of meshes")
    path.write_bytes(glb.to_bytes())
