"""Scene objects that shape plants: obstacles, a crown's shape, and ground to scatter on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import bpy

from ..document.live import grow, recipe_of
from ..document.obj_export import world_matrix
from ..document.recipe import Recipe, is_deleted
from ..engine.commands import PlantName
from ..engine.plant_file import is_scene
from ..errors import InputError
from .new_plant import grow_new_plant


def _recipe_for(root: bpy.types.Object, other: bpy.types.Object, *, of_scene: bool) -> Recipe:
    recipe = recipe_of(root)
    if other == root:
        raise InputError(f"{root.name} cannot answer to itself; choose another object")
    if is_deleted(other):
        raise InputError(f"{other.name} is in no collection; link it to the scene first")
    if is_scene(recipe.values) != of_scene:
        raise InputError(f"{root.name} must be a {'scatter' if of_scene else 'single plant'}")
    return recipe


def add_obstacle(root: bpy.types.Object, obstacle: bpy.types.Object, *, wait: bool = True) -> None:
    """The plant grows round the object and out of its shade, and petals land on it."""
    recipe = _recipe_for(root, obstacle, of_scene=False)
    others = recipe.at(["obstacle"]) or []
    entry = {"shape": "mesh", "position": [0, 0, 0]}
    recipe = recipe.with_value(["obstacle"], [*others, entry])
    grow(root, recipe.with_value(["obstacle", len(others), "file"], obstacle), wait=wait)


def set_crown(root: bpy.types.Object, shape: bpy.types.Object | None, *, wait: bool = True) -> None:
    """The crown keeps within a closed mesh. None sets it free."""
    recipe = _recipe_for(root, shape, of_scene=False)
    grow(root, recipe.with_value(["crown", "file"], shape or ""), wait=wait)


def _on_ground(recipe: Recipe, ground: bpy.types.Object, density: str) -> Recipe:
    recipe = recipe.with_value(["terrain", "file"], ground)
    return replace(recipe.with_value(["terrain", "surface"], "hidden"), density=density)


def set_terrain(
    root: bpy.types.Object, ground: bpy.types.Object, *, density: str = "", wait: bool = True
) -> None:
    """Moves a scatter's plants onto a mesh. `density` names one of its vertex groups."""
    grow(root, _on_ground(_recipe_for(root, ground, of_scene=True), ground, density), wait=wait)


def scatter(
    ground: bpy.types.Object,
    mix: Sequence[PlantName | Mapping[str, object]],
    *,
    density: str = "",
    settings: Mapping[str, object] | None = None,
    wait: bool = True,
) -> bpy.types.Object:
    """Scatters plants on a mesh, and returns their root object, which is its child.

    Each of the mix is a species, or the keys of a scene's `[[plant]]`. `density` names a vertex
    group, and `settings` holds further keys of the scene.
    """
    entries = [each if isinstance(each, Mapping) else {"species": each} for each in mix]
    blank = Recipe({"format": 1, "name": f"{ground.name} plants", "terrain": {}})
    recipe = blank.with_overrides({"plant": entries, **(settings or {})})
    place = world_matrix(ground)
    recipe = _on_ground(recipe, ground, density)
    root = grow_new_plant(recipe, wait=wait, location=place.translation)
    # It follows the ground, but takes none of the scale that the ground has now.
    root.parent, root.matrix_parent_inverse = ground, place.inverted_safe()
    return root
