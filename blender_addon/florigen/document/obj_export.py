"""Hands scene objects to the generator as a Wavefront .obj, as a render would show them.

Python cannot evaluate an object at its render settings, but Blender's OBJ exporter can.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import bpy
from mathutils import Matrix

from ..errors import InputError
from ..importer import PARTS
from ..nodes.geometry import COLOR, GeometryGraph
from ..nodes.graph import Source
from ..nodes.modifiers import add_modifier, modifier_for
from ..ownership import removing_unused

_DENSITY = "florigen_density"


def _wood_of(graph: GeometryGraph, plant: Source) -> Source:
    """A plant's own mesh and its large branches, which are instances that stand at its foot."""

    # One level at a time, since all of a tree's twigs would fill the memory.
    def opened(geometry: Source) -> Source:
        inputs = {"Geometry": geometry, "Realize All": False, "Depth": 0}
        return graph.value("GeometryNodeRealizeInstances", inputs)

    place = graph.value("GeometryNodeInputPosition")
    is_away = graph.math("GREATER_THAN", graph.vector_math("DOT_PRODUCT", place, place), 1e-12)
    return graph.component(opened(graph.delete(opened(plant), is_away, "INSTANCE")), "Mesh")


def _faces_of(graph: GeometryGraph, source: bpy.types.Object) -> Source:
    """The object's own faces. If it has none, as a collection instance, those of its instances."""
    geometry = graph.geometry_of(source)
    own = graph.component(geometry, "Mesh")
    if modifier_for(source, PARTS):
        own = _wood_of(graph, geometry)
    count = graph.node("GeometryNodeAttributeDomainSize", {"Geometry": own}).outputs["Face Count"]
    whole = graph.value("GeometryNodeRealizeInstances", {"Geometry": geometry})
    choice = {"Switch": count, "False": graph.component(whole, "Mesh"), "True": own}
    return graph.value("GeometryNodeSwitch", choice, input_type="GEOMETRY")


def _with_density(graph: GeometryGraph, mesh: Source, group: str) -> Source:
    """Stores a vertex group as a colour, decoded since the exporter encodes colours as sRGB."""
    weight = graph.attribute(group, "FLOAT")
    bright = graph.math("POWER", graph.multiply_add(weight, 1 / 1.055, 0.055 / 1.055), 2.4)
    dark = graph.divide(weight, 12.92)
    linear = graph.mix(graph.math("GREATER_THAN", weight, 0.04045), dark, bright)
    return graph.store(mesh, _DENSITY, COLOR, linear)


@contextmanager
def worker_object() -> Iterator[bpy.types.Object]:
    """A temporary mesh object, alone in a collection of the scene."""
    with removing_unused([]):
        mesh = bpy.data.meshes.new("Florigen worker")
        # Meshes that are joined to this vertex take its colour attribute as their active one.
        mesh.vertices.add(1)
        mesh.color_attributes.active_color = mesh.color_attributes.new(_DENSITY, COLOR, "POINT")
        worker = bpy.data.objects.new(mesh.name, mesh)
        collection = bpy.data.collections.new(mesh.name)
        collection.objects.link(worker)
        bpy.context.scene.collection.children.link(collection)
        # The exporter would put the active object into Object Mode.
        objects = bpy.context.view_layer.objects
        active, objects.active = objects.active, None
        try:
            yield worker
        finally:
            objects.active = active
            bpy.data.batch_remove([worker, collection])


def write_faces(
    path: Path,
    sources: Sequence[tuple[bpy.types.Object, Matrix]],
    group: str = "",
    is_dropped: Callable[[GeometryGraph], Source] | None = None,
) -> bool:
    """Writes each object transformed by its matrix. Returns whether there was a face to write."""
    with worker_object() as worker:
        graph = GeometryGraph(worker.name)
        meshes = []
        for source, matrix in sources:
            mesh = graph.transform(_faces_of(graph, source), graph.constant_matrix(matrix))
            if matrix.is_negative:
                mesh = graph.value("GeometryNodeFlipFaces", {"Mesh": mesh})
            if is_dropped:
                mesh = graph.delete(mesh, is_dropped(graph), "FACE")
            meshes.append(_with_density(graph, mesh, group) if group else mesh)
        if group:
            meshes.append(graph.input())
        add_modifier(worker, graph, graph.join(*meshes))
        # A timer has no window, which the operator asks for.
        window = bpy.context.window or next(iter(bpy.context.window_manager.windows), None)
        with bpy.context.temp_override(window=window):
            bpy.ops.wm.obj_export(
                filepath=str(path),
                collection=worker.users_collection[0].name,
                export_eval_mode="DAG_EVAL_RENDER",
                export_triangulated_mesh=True,
                export_colors=bool(group),
                export_uv=False,
                export_normals=False,
                export_materials=False,
            )
    return b"\nf " in path.read_bytes()


def write_obj(path: Path, source: bpy.types.Object, space: Matrix, group: str = "") -> None:
    """Writes the object relative to `space`, with the vertex group as its vertex colours."""
    if group and group not in source.vertex_groups:
        names = ", ".join(source.vertex_groups.keys()) or "none"
        raise InputError(f'{source.name} has no vertex group "{group}"; it has: {names}')
    if not write_faces(path, [(source, space.inverted_safe() @ world_matrix(source))], group):
        raise InputError(f"{source.name} has no faces; choose a mesh")


def world_matrix(source: bpy.types.Object) -> Matrix:
    """Blender does not update `matrix_world` of an object that is disabled or in no view layer."""
    if source.evaluated_get(bpy.context.evaluated_depsgraph_get()) != source:
        return source.matrix_world.copy()
    outer = (
        world_matrix(source.parent) @ source.matrix_parent_inverse if source.parent else Matrix()
    )
    return outer @ source.matrix_basis
