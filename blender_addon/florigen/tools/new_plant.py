"""The first steps of adding a plant, which the API and the other tools share."""

from collections.abc import Sequence

import bpy

from ..document import handlers
from ..document.live import grow
from ..document.plant_object import new_root, remove_plant
from ..document.recipe import Recipe
from ..engine.commands import PlantName, resolve_in
from ..engine.plant_file import is_scene
from ..engine.resident import ResidentRun


def grow_new_plant(
    recipe: Recipe, *, wait: bool, location: Sequence[float] = (0, 0, 0)
) -> bpy.types.Object:
    """Adds a plant and grows it. After an error, nothing of it is left."""
    handlers.register()
    root = new_root(recipe)
    root.location = location
    try:
        grow(root, recipe, wait=wait)
    except BaseException:
        remove_plant(root)
        raise
    return root


def recipe_for(plant: PlantName, options: Sequence[str] = (), *, has_fps: bool = False) -> Recipe:
    """The recipe counts its frames at the scene's rate, unless the options give another."""
    with ResidentRun() as run:
        recipe = Recipe(resolve_in(run, plant, options))
    if has_fps or is_scene(recipe.values):
        return recipe
    return recipe.with_value(["animation", "fps"], min(max(recipe.rate, 1), 240))
