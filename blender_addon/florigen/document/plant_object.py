"""A plant's root object, and the parts that it has."""

import math

import bpy
from mathutils import Matrix

from ..engine.plant_file import Json
from ..errors import InputError
from ..importer import PARTS
from ..importer.plant_space import (
    axis_vertices,
    plant_space,
    scene_units,
    store_space,
)
from ..nodes.clock import Clock
from ..nodes.modifiers import modifier_for, own_modifiers
from ..ownership import recording, removing_unused
from . import mesh_edits, organ_objects
from .drafts import drop_draft
from .material_cache import count_our_slots
from .organ_objects import organ_objects_of
from .recipe import Recipe, is_plant, store_recipe, stored_recipe

FRAMES_KEY = "florigen_frames"
CLOCK_KEY = "florigen_clock"
MEASURES_KEY = "florigen_measures"
GONE_EDITS_KEY = "florigen_gone_edits"
PARTS_KEY = "florigen_parts"
MESHING_KEY = "florigen_meshing"  # of the parts: the keys of a request that gives them again
HAS_PARTS_KEY = "florigen_has_instances"


def new_root(recipe: Recipe) -> bpy.types.Object:
    """An empty root object in the active collection."""
    name, collection = recipe.values["name"] or "plant", bpy.context.collection
    if collection.library or collection.override_library:
        raise InputError(f"the active collection {collection.name} is linked; choose another")
    with recording([]):
        mesh = bpy.data.meshes.new(f"{name} seed")
    root = bpy.data.objects.new(name, mesh)
    store_recipe(root, recipe)
    store_space(root, scene_units())
    collection.objects.link(root)
    return root


def parts_of(root: bpy.types.Object) -> bpy.types.Collection | None:
    return root.get(PARTS_KEY)


def has_lost_parts(root: bpy.types.Object) -> bool:
    """True after Convert to Mesh or applying our modifier, both of which drop the instances."""
    return bool(root.get(HAS_PARTS_KEY)) and not modifier_for(root, PARTS)


def is_joined(candidate: bpy.types.Object) -> bool:
    """Whether a plant was joined to the object. Blender's Join takes only the plant's own mesh."""
    return candidate.type == "MESH" and len(axis_vertices(candidate.data)) > 4 * is_plant(candidate)


def has_artists_work(root: bpy.types.Object) -> bool:
    return mesh_edits.has_artists_work(root, plant_space(root), count_our_slots(root.data))


def meshing_for(root: bpy.types.Object | None) -> Json:
    """Keys for a resident's request. A mesh that the artist has worked on keeps all its wood."""
    best = {"for_editing": True, "sections": True}
    if not root or not (parts := parts_of(root)):
        return best
    kept = {key: bool(parts.get(MESHING_KEY, {}).get(key)) for key in best}
    return kept if kept != best and has_artists_work(root) else best


def frame_range_of(root: bpy.types.Object) -> tuple[int, int]:
    start = stored_recipe(root).start_frame
    return start, start + root.get(FRAMES_KEY, 1) - 1


def is_in_object_mode(root: bpy.types.Object) -> bool:
    """In any other mode, Blender holds on to the mesh that would be replaced."""
    return all(each.mode == "OBJECT" for each in (root, *organ_objects_of(root)))


def require_object_mode(root: bpy.types.Object, done: str) -> None:
    if not is_in_object_mode(root):
        raise InputError(f"{root.name} can be {done} only in Object Mode")


def release_parts(root: bpy.types.Object) -> None:
    parts = root.pop(PARTS_KEY, None)
    # Format 1 kept the meshes of the last full plant here, while it showed a draft.
    root.pop("florigen_spares", None)
    # Removed by hand, since appending a plant links this collection to the scene.
    if parts and not parts.library and all(parts_of(each) != parts for each in bpy.data.objects):
        bpy.data.collections.remove(parts)


def drop_parts(root: bpy.types.Object) -> None:
    """Call it within `removing_unused`."""
    drop_draft(root)
    for modifier in own_modifiers(root):
        root.modifiers.remove(modifier)
    release_parts(root)


def remove_plant(root: bpy.types.Object) -> None:
    with removing_unused([]):
        drop_parts(root)
        organ_objects.remove_objects({root, *organ_objects_of(root)}, root.parent)


def next_space(root: bpy.types.Object, recipe: Recipe) -> Matrix:
    """The plant's space after regenerating. It changes only for a scatter on an object.

    Such plants are scaled and tilted with their ground, and must grow upright and of true size
    again.
    """
    space = plant_space(root)
    if not isinstance(recipe.links.get(recipe.at(("terrain", "file"))), bpy.types.Object):
        return space
    bpy.context.view_layer.update()
    now = root.matrix_world @ space
    turn = Matrix.Rotation(math.atan2(now[1][0], now[0][0]), 4, "Z")
    upright = Matrix.Translation(now.translation) @ turn @ scene_units()
    is_upright = all((a - b).length < 1e-5 * b.length for a, b in zip(now, upright, strict=True))
    return space if is_upright else root.matrix_world.inverted_safe() @ upright


def store_clock(root: bpy.types.Object, clock: Clock, seconds: float, *, feels_wind: bool) -> None:
    timing = {"start": clock.start, "rate": clock.rate, "period": clock.period}
    root[CLOCK_KEY] = timing | {"seconds": seconds, "feels_wind": feels_wind}
    root[FRAMES_KEY] = round(seconds * clock.rate)
