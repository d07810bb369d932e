"""The first steps of adding a plant, which the API and the other tools share."""

import re
from collections.abc import Sequence

import bpy

from ..document import handlers
from ..document.live import grow
from ..document.plant_object import new_root, remove_plant
from ..document.recipe import Recipe
from ..document.scene_wind import CHANNELS, check_settable, wind_of
from ..engine.commands import PlantName, resolve_in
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


def _asks_for(key: str, options: Sequence[str]) -> bool:
    given = rf'--set=wind(\.{key}[.=]|=.*"{key}")' + "|--wind=" * (key == "speed")
    return any(re.match(given, each) for each in options)


def recipe_for(plant: PlantName, options: Sequence[str] = (), *, has_fps: bool = False) -> Recipe:
    """The recipe has the scene's wind and counts its frames at the scene's rate.

    The options may give others.
    """
    asked = [key for key in CHANNELS if _asks_for(key, options)]
    # The generator refuses to sway a plant in calm air.
    breeze = ["--set=wind.speed=1"] * (bool(wind_of()) and "speed" not in asked)
    with ResidentRun() as run:
        recipe = Recipe(resolve_in(run, plant, [*breeze, *options])).in_scene_wind(asked)
    check_settable(list(recipe.asked_wind()))
    if has_fps:
        return recipe
    return recipe.with_value(["animation", "fps"], min(max(recipe.rate, 1), 240))
