"""What the viewport shows in place of a plant: a cloud of points, or a draft.

A render always shows the full plant.
"""

import bpy
import numpy as np

from ..engine.plant_file import Floats, PlantFile
from ..errors import InputError
from ..nodes.geometry import GeometryGraph
from ..nodes.modifiers import add_modifier, modifier_for, modifier_role, own_modifiers
from .meshes import fill_points, new_object
from .plant_space import read_space

STAND_IN, DRAFT = "stand-in", "draft"  # roles of modifiers
DOT_RADIUS = "dot_radius"  # an attribute of the cloud
_WIDTH_KEY = "florigen_width"
_USUAL_POINTS = 5_000  # a smaller cloud gets no larger dots


def fill_cloud(cloud: bpy.types.Mesh, own_mesh: bpy.types.Mesh, points: Floats) -> None:
    """The cloud must be empty. `own_mesh` is the root's."""
    own_mesh[_WIDTH_KEY] = float(np.ptp(points[:, 0]))
    radius = 0.4 * np.ptp(points, axis=0).max() / (3 * max(len(points), _USUAL_POINTS)) ** 0.5
    fill_points(cloud, points, **{DOT_RADIUS: np.full(len(points), radius, np.float32)})


def add_stand_in(template: bpy.types.Object, file: PlantFile) -> None:
    """Adds the modifier that shows the point cloud, turned off."""
    name = f"{file.name} stand-in"
    cloud = new_object(bpy.data.meshes.new(name))
    fill_cloud(cloud.data, template.data, file.points)
    graph = GeometryGraph(name)
    _, space = read_space(graph, template)
    scale = graph.node("FunctionNodeSeparateTransform", {"Transform": space}).outputs["Scale"]
    radius = graph.attribute(DOT_RADIUS, "FLOAT")
    inputs = {
        "Mesh": graph.transform(graph.geometry_of(cloud), space),
        "Radius": graph.multiply(graph.vector_math("LENGTH", scale), radius),
    }
    dots = graph.value("GeometryNodeMeshToPoints", inputs)
    modifier = add_modifier(template, graph, dots, STAND_IN)
    modifier.show_render = modifier.show_viewport = False


def width_of(root: bpy.types.Object) -> float:
    """The plant's width in metres along its X, or 1 until it has grown."""
    return float(root.data.get(_WIDTH_KEY) or 1)


def has_stand_in(root: bpy.types.Object) -> bool:
    modifier = modifier_for(root, STAND_IN)
    return bool(modifier and modifier.show_viewport)


def choose_viewport_modifiers(root: bpy.types.Object, shows_stand_in: bool) -> None:
    alone = STAND_IN if shows_stand_in else DRAFT if modifier_for(root, DRAFT) else None
    for modifier in own_modifiers(root):
        role = modifier_role(modifier)
        is_shown = role == alone if alone else role != STAND_IN
        if modifier.show_viewport != is_shown:
            modifier.show_viewport = is_shown


def set_stand_in(root: bpy.types.Object, is_on: bool = True) -> None:
    """Whether the viewport shows a few points in place of the plant."""
    if not modifier_for(root, STAND_IN):
        raise InputError(f"{root.name} has no stand-in; regenerate it, if it is a plant")
    choose_viewport_modifiers(root, is_on)
