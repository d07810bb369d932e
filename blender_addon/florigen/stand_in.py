"""A light cloud of points for the viewport. A render always shows the full plant."""

import bpy
import numpy as np

from .errors import InputError
from .fields import add_modifier, geometry_group, geometry_of, own_modifiers
from .meshes import make_points
from .plant_file import PlantFile, is_scene
from .point_cloud import points_of

STAND_IN_MODIFIER = "Florigen stand-in"
_WIDTH_KEY = "florigen_width"
_PLANT_POINTS, _SCENE_POINTS = 5_000, 100_000


def add_stand_in(model: bpy.types.Object, file: PlantFile) -> None:
    """Turned off."""
    most = _SCENE_POINTS if is_scene(file.recipe) else _PLANT_POINTS
    points = points_of(file, most)
    points = points[np.random.default_rng(0).permutation(len(points))[:most]]
    model.data[_WIDTH_KEY] = float(np.ptp(points[:, 0]))
    name = f"{file.name} stand-in"
    cloud = bpy.data.objects.new(name, make_points(name, points.astype(np.float32)))
    graph = geometry_group(name)
    radius = 0.4 * float(np.ptp(points, axis=0).max()) / most**0.5
    dots = graph.value(
        "GeometryNodeMeshToPoints", {"Mesh": geometry_of(graph, cloud), "Radius": radius}
    )
    add_modifier(model, graph, dots, STAND_IN_MODIFIER)
    modifier = model.modifiers[STAND_IN_MODIFIER]
    modifier.show_render = modifier.show_viewport = False


def width_of(root: bpy.types.Object) -> float:
    """Along its own X; a metre until it has grown."""
    return float(root.data.get(_WIDTH_KEY) or 1)


def has_stand_in(root: bpy.types.Object) -> bool:
    modifier = root.modifiers.get(STAND_IN_MODIFIER)
    return bool(modifier and modifier.show_viewport)


def set_stand_in(root: bpy.types.Object, is_on: bool = True) -> None:
    """Whether the viewport shows a few points in place of the plant."""
    if STAND_IN_MODIFIER not in root.modifiers:
        raise InputError(f"{root.name} has no stand-in; regenerate it, if it is a plant")
    for modifier in own_modifiers(root):
        modifier.show_viewport = is_on == (modifier.name == STAND_IN_MODIFIER)
