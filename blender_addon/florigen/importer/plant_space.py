"""The plant's space: the transform from the generator's metres to a root object's own space.

Apply Scale, Set Origin and similar commands move a mesh's vertices without notice. So a root's mesh
has four hidden loose vertices, at the plant's foot and along its axes, and the modifiers read the
transform from those. That works without the add-on.
"""

import math

import bpy
import numpy as np
from mathutils import Matrix

from ..compatibility import HAS_FREE_NORMALS
from ..nodes.geometry import VECTOR, GeometryGraph, set_matrix
from ..nodes.graph import Source
from .meshes import positions_of, read_array, set_attributes
from .sway import WORLD

AXES = "plant_axes"  # the attribute that marks the four axis vertices
_LENGTH_KEY = "florigen_axis_length"
# A copy of the space on the root, for when Convert to Mesh has removed the axis vertices.
_LAST_KEY = "florigen_space"
_GROUP_KEY = "florigen_space_nodes"
_LAST_NODE = "Last Space"


def scene_units() -> Matrix:
    """The matrix from metres to the scene's units."""
    return Matrix.Scale(1 / float(f"{bpy.context.scene.unit_settings.scale_length:.6g}"), 4)


def axis_vertices(mesh: bpy.types.Mesh) -> np.typing.NDArray[np.intp]:
    """Their indices: more than four if another plant was joined to it, and none in Edit Mode."""
    marks = mesh.attributes.get(AXES)
    return np.flatnonzero(read_array(marks.data if marks else (), "value", 1, bool))


def _space_of_mesh(mesh: bpy.types.Mesh) -> Matrix | None:
    if len(indices := axis_vertices(mesh)[:4]) < 4 or _LENGTH_KEY not in mesh:
        return None
    foot, *tips = (mesh.vertices[index].co for index in indices)
    axes = Matrix([(tip - foot) / mesh[_LENGTH_KEY] for tip in tips]).transposed()
    return Matrix.Translation(foot) @ axes.to_4x4() if axes.determinant() else None


def stored_space(root: bpy.types.Object) -> Matrix:
    return Matrix([list(row) for row in root[_LAST_KEY]]) if _LAST_KEY in root else Matrix()


def store_space(root: bpy.types.Object, space: Matrix) -> None:
    root[_LAST_KEY] = [list(row) for row in space]


def plant_space(root: bpy.types.Object) -> Matrix:
    """The matrix from the plant's metres to the root's own space."""
    return _space_of_mesh(root.data) or stored_space(root)


def _space_group(name: str, length: float, moves: bool) -> bpy.types.NodeTree:
    graph = GeometryGraph(f"{name} space")
    graph.tree.interface.new_socket("Space", in_out="OUTPUT", socket_type="NodeSocketMatrix")
    mesh, is_axis = graph.input(), graph.attribute(AXES, "BOOLEAN")
    # They follow each other. Taking them out as points would convert every UV, in every frame.
    first, _ = graph.extremes(mesh, graph.value("GeometryNodeInputIndex"), is_axis)
    indices = [graph.add(first, index) for index in range(4)]
    foot, *tips = (graph.sample(mesh, "position", VECTOR, index) for index in indices)
    axes = [graph.vector_math("SUBTRACT", tip, foot) for tip in tips]
    axes = [graph.vector_math("MULTIPLY", axis, [1 / length] * 3) for axis in axes]
    found = graph.constant_matrix(Matrix()).node
    for column, vector in enumerate((*axes, foot)):
        for row, value in enumerate(graph.xyz(vector)):
            graph.link(value, found.inputs[4 * column + row])
    base = graph.vector_math("CROSS_PRODUCT", *axes[:2])
    has_all = graph.sample(mesh, AXES, "BOOLEAN", indices[-1])
    volume = graph.multiply(graph.vector_math("DOT_PRODUCT", base, axes[2]), has_all)
    choice = {
        "Switch": graph.math("GREATER_THAN", graph.math("ABSOLUTE", volume), 0),
        "False": graph.constant_matrix(Matrix(), name=_LAST_NODE),
        "True": found.outputs[0],
    }
    if moves or not HAS_FREE_NORMALS:
        # Deleting the axis vertices would copy the mesh in every frame, and before Blender 4.5 drop
        # its normals. So they move onto another vertex.
        mesh = graph.set_position(mesh, graph.sample(mesh, "position", VECTOR, 0), is_axis)
    else:
        mesh = graph.delete(mesh, is_axis)
    space = graph.value("GeometryNodeSwitch", choice, input_type="MATRIX")
    return graph.finish({"Geometry": mesh, "Space": space})


def add_axis_vertices(mesh: bpy.types.Mesh) -> None:
    first = len(mesh.vertices)
    mesh.vertices.add(4)
    for index, place in enumerate(mesh[_LENGTH_KEY] * np.eye(4, 3, k=-1), first):
        mesh.vertices[index].co, mesh.vertices[index].hide = place, True
    set_attributes(mesh, "POINT", **{AXES: np.arange(first + 4) >= first})


def add_axes(template: bpy.types.Object, name: str, size: float, *, moves: bool) -> None:
    """Adds the axis vertices. `size` is the plant's, and is used if the mesh is empty."""
    mesh = template.data
    size = float(np.abs(positions_of(mesh)).max()) if mesh.vertices else size
    # A power of two, so that a plant that was never moved has exactly the identity.
    length = mesh[_LENGTH_KEY] = 2.0 ** math.floor(math.log2(max(size, 1e-3) / 2))
    add_axis_vertices(mesh)
    template[_GROUP_KEY] = _space_group(name, length, moves)


def read_space(graph: GeometryGraph, template: bpy.types.Object) -> tuple[Source, Source]:
    """Returns a modifier's input with the axis vertices hidden, and the plant's space."""
    inputs = {"Geometry": graph.input()}
    outputs = graph.node("GeometryNodeGroup", inputs, node_tree=template[_GROUP_KEY]).outputs
    return outputs["Geometry"], outputs["Space"]


def in_plant_space(
    template: bpy.types.Object, group: bpy.types.NodeTree
) -> tuple[GeometryGraph, Source]:
    """Wraps a group that deforms the mesh, so that it works in the generator's metres."""
    graph = GeometryGraph(f"{group.name} in place")
    _, space = read_space(graph, template)
    at_rest = {"Geometry": graph.transform(graph.input(), graph.inverse(space))}
    if WORLD in group.interface.items_tree:
        at_rest[WORLD] = graph.product(graph.own_matrix(), space)
    deformed = graph.value("GeometryNodeGroup", at_rest, node_tree=group)
    return graph, graph.transform(deformed, space)


def transform_mesh(mesh: bpy.types.Mesh, space: Matrix) -> None:
    if space != Matrix():
        mesh.transform(space)
    if space.is_negative:
        mesh.flip_normals()


def move_into(template: bpy.types.Object, space: Matrix) -> None:
    """Transforms a new mesh as Blender's commands have transformed the one that it replaces."""
    transform_mesh(template.data, space)
    set_matrix(template[_GROUP_KEY].nodes[_LAST_NODE], space)
