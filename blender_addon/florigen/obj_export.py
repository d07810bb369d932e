"""Hands a scene object to the generator, as a Wavefront .obj."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix
from numpy.typing import NDArray

from .errors import InputError
from .plant_file import Floats


def _weights(source: bpy.types.Object, mesh: bpy.types.Mesh, group: str) -> Floats:
    if group not in source.vertex_groups:
        names = ", ".join(source.vertex_groups.keys()) or "none"
        raise InputError(f'{source.name} has no vertex group "{group}"; it has: {names}')
    index = source.vertex_groups[group].index
    weights = (sum(g.weight for g in vertex.groups if g.group == index) for vertex in mesh.vertices)
    return np.fromiter(weights, np.float32, len(mesh.vertices))


def _lines(form: str, rows: NDArray[Any]) -> str:
    return form * len(rows) % tuple(rows.ravel().tolist())


def write_obj(path: Path, source: bpy.types.Object, space: Matrix, group: str = "") -> None:
    """With its modifiers, as seen from `space`. The vertex group becomes the colours."""
    depsgraph = bpy.context.evaluated_depsgraph_get()
    shown = source.evaluated_get(depsgraph)
    try:
        mesh = shown.to_mesh(preserve_all_data_layers=True, depsgraph=depsgraph)
    except RuntimeError:
        mesh = None
    try:
        if mesh is None or not mesh.polygons:
            raise InputError(f"{source.name} has no faces; choose a mesh")
        points = np.empty((len(mesh.vertices), 3), np.float32)
        mesh.vertices.foreach_get("co", points.ravel())
        corners = np.empty((len(mesh.loop_triangles), 3), np.int32)
        mesh.loop_triangles.foreach_get("vertices", corners.ravel())
        weights = _weights(source, mesh, group) if group else np.ones(len(points), np.float32)
    finally:
        shown.to_mesh_clear()
    matrix = space.inverted_safe() @ source.matrix_world
    x, y, z = (points @ np.array(matrix.to_3x3()).T + matrix.translation).T
    faces = corners[:, ::-1] if matrix.is_negative else corners
    vertices = _lines("v %.7g %.7g %.7g %.4g 0 0\n", np.column_stack((x, z, -y, weights)))
    path.write_text(vertices + _lines("f %d %d %d\n", faces + 1))
