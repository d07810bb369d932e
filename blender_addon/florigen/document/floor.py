"""Finds the ground under a plant, so that its petals and leaves land on the scene's own objects."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix

from ..engine.commands import setting_options
from ..engine.plant_file import Floats, Json, highest_wind_speed, is_scene
from ..nodes.graph import Graph, Source
from .obj_export import world_matrix, write_faces
from .recipe import Recipe, find_plant
from .scene_wind import in_plant_space, wind_of

Placed = tuple[bpy.types.Object, Matrix]

_SURFACES = ("MESH", "CURVE", "SURFACE", "FONT", "META")
_SUNK = 1.0  # m by which a plant's foot may be below the ground
_REACH, _FLIGHT = 40.0, 10.0  # m that petals travel in calm air, and s for which wind adds to that
_LOWEST, _LEVEL = -10_000.0, 0.002  # m: the lowest floor, and the bumps that still count as level


def sheds(recipe: Recipe) -> bool:
    """Whether anything may fall or lie fallen."""
    acts = recipe.at(("animation", "animate")) or ""
    has_day = recipe.at(("day",)) or recipe.at(("season", "best_day"))
    return "fall" in recipe.values and bool(has_day or "fall" in acts or "seasons" in acts)


def _rendered(collection: bpy.types.Collection) -> Iterator[bpy.types.Object]:
    if not collection.hide_render:
        yield from (each for each in collection.objects if not each.hide_render)
        for child in collection.children:
            yield from _rendered(child)


def _surfaces(objects: Iterable[bpy.types.Object], outer: Matrix) -> Iterator[Placed]:
    for each in (each for each in objects if not find_plant(each)):
        if each.type in _SURFACES:
            yield each, outer @ each.matrix_world
        elif each.type == "EMPTY" and each.is_instancer and (inner := each.instance_collection):
            offset = Matrix.Translation(-inner.instance_offset)
            yield from _surfaces(set(_rendered(inner)), outer @ each.matrix_world @ offset)


def _corners(surface: bpy.types.Object, matrix: Matrix) -> Floats:
    corners: Floats = np.array(surface.bound_box) @ np.array(matrix.to_3x3()).T + matrix.translation
    return corners


def _is_under_plant(surface: bpy.types.Object, matrix: Matrix) -> bool:
    """Judges by the object's bounding box, in the plant's space."""
    corners = _corners(surface, matrix)
    low, high = corners.min(axis=0), corners.max(axis=0)
    return bool((low[:2] < 0).all() and (high[:2] > 0).all() and low[2] < _SUNK)


def _has_surface(material: bpy.types.Material | None) -> bool:
    """False for a material with only a volume, such as that of a box of fog."""
    output = material and material.node_tree and material.node_tree.get_output_node("ALL")
    return not output or output.inputs["Surface"].is_linked or not output.inputs["Volume"].is_linked


def _is_out_of_reach(reach: float, graph: Graph) -> Source:
    distance = graph.vector_math("LENGTH", graph.value("GeometryNodeInputPosition"))
    width = graph.math("SQRT", graph.value("GeometryNodeInputMeshFaceArea"))
    return graph.math("GREATER_THAN", distance, graph.multiply_add(width, 4, reach))


def needs_floor(recipe: Recipe) -> bool:
    """Whether something falls, and the settings name no floor or ground for it."""
    return sheds(recipe) and not recipe.at(("fall", "floor")) and not recipe.at(("fall", "ground"))


def _surfaces_under_plant(recipe: Recipe, space: Matrix) -> list[Placed]:
    shown = set(_rendered(bpy.context.scene.collection)) & set(bpy.context.view_layer.objects)
    shown.discard(recipe.links.get(recipe.at(("crown", "file"))))
    surfaces = _surfaces(sorted(shown, key=lambda each: each.name), space.inverted_safe())
    under = (each for each in surfaces if _is_under_plant(*each))
    return [(surface, matrix) for surface, matrix in under if _has_surface(surface.active_material)]


def has_uneven_floor(recipe: Recipe, space: Matrix) -> bool:
    """Whether the ground may be other than a level plane at the plant's foot."""
    heights = [_corners(*each)[:, 2] for each in _surfaces_under_plant(recipe, space)]
    return bool(heights) and max(np.abs(heights).max(), -_world_floor(space)) > _LEVEL


def _world_floor(space: Matrix) -> float:
    """The world's Z = 0 in the plant's space. What misses every surface stops there."""
    return float(np.clip(-space.translation.z / space.col[2].length, _LOWEST, 0))


def _ground_settings(
    recipe: Recipe, folder: Path, space: Matrix, named: Iterable[bpy.types.Object]
) -> Json:
    """With nothing under a plant, its foot is the floor. A scene has its terrain."""
    has_terrain = is_scene(recipe.values)
    below = [] if has_terrain else _surfaces_under_plant(recipe, space)
    back, found = space.inverted_safe(), {surface for surface, _ in below}
    surfaces = [*below, *((each, back @ world_matrix(each)) for each in named if each not in found)]
    speed = highest_wind_speed(recipe.values)
    is_dropped = None if has_terrain else partial(_is_out_of_reach, _REACH + _FLIGHT * speed)
    if not surfaces or not write_faces(
        path := folder / "ground.obj", surfaces, is_dropped=is_dropped
    ):
        return {}
    return {"fall.ground": path} | ({"fall.floor": _world_floor(space)} if below else {})


def falling_options(
    recipe: Recipe, folder: Path, space: Matrix, named: Iterable[bpy.types.Object] = ()
) -> list[str]:
    """Options for the ground, with the `named` objects, and for the wind where the plant stands."""
    settings = _ground_settings(recipe, folder, space, named) if needs_floor(recipe) else {}
    if sheds(recipe) and (wind_of() or recipe.feels_wind()):
        settings |= in_plant_space(recipe.values["wind"], space)
    return setting_options(settings)
