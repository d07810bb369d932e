"""A row of other seeds beside a plant, to choose from."""

import itertools
from contextlib import suppress

import bpy
from mathutils import Matrix

from ..document.live import ORIGINAL_KEY, cancel, grow, recipe_of, space_of
from ..document.plant_object import new_root, remove_plant, require_object_mode
from ..document.recipe import all_plants, check_editable
from ..errors import InputError
from ..importer.plant_space import scene_units
from ..importer.stand_in import width_of

_SEEDS = 2**31
_GAP = 1.1  # times the plant's width


def original_of(variation: bpy.types.Object) -> bpy.types.Object | None:
    return variation.get(ORIGINAL_KEY)


def variations_of(root: bpy.types.Object) -> list[bpy.types.Object]:
    return [each for each in bpy.data.objects if original_of(each) == root]


def remove_plants(roots: list[bpy.types.Object]) -> None:
    for root in roots:
        cancel(root)
        remove_plant(root)


def removable_variations(root: bpy.types.Object) -> list[bpy.types.Object]:
    for variation in (row := variations_of(root)):
        require_object_mode(variation, "removed")
    return row


def choose_unused_seed(root: bpy.types.Object) -> None:
    """Changes the seed of a plant that is still to grow, if another in the file has the same."""
    recipe, taken = recipe_of(root), set()
    for other in set(all_plants()) - {root}:
        with suppress(InputError):
            if (values := recipe_of(other).values)["name"] == recipe.values["name"]:
                taken.add(values["seed"])
    if recipe.values["seed"] in taken:
        seeds = (seed % _SEEDS for seed in itertools.count(recipe.values["seed"]))
        unused = next(seed for seed in seeds if seed not in taken)
        grow(root, recipe.with_value(["seed"], unused), wait=False)


def add_variations(
    root: bpy.types.Object, count: int = 4, *, wait: bool = True
) -> list[bpy.types.Object]:
    """Adds drafts of the next seeds along the plant's X. They replace any earlier row."""
    check_editable(root)
    earlier, row = removable_variations(root), []
    last = max(recipe_of(each).values["seed"] for each in (root, *earlier))
    draft = recipe_of(root).with_value(["quality"], "draft")
    try:
        for place in range(1, count + 1):
            recipe = draft.with_value(["seed"], (last + place) % _SEEDS)
            variation = new_root(recipe)
            row.append(variation)
            variation.name, variation.show_name = f"seed {recipe.values['seed']}", True
            variation[ORIGINAL_KEY] = root
            step = Matrix.Translation((place * _GAP * width_of(root), 0, 0))
            variation.matrix_world = space_of(root, recipe) @ step @ scene_units().inverted()
            grow(variation, recipe, wait=wait)
    except BaseException:
        remove_plants(row)
        raise
    remove_plants(earlier)
    return row


def keep_variation(variation: bpy.types.Object, *, wait: bool = True) -> bpy.types.Object:
    """Gives its seed to the original, which it returns, and removes the row."""
    if (root := original_of(variation)) is None:
        raise InputError(f"{variation.name} is not a variation")
    row = removable_variations(root)
    grow(root, recipe_of(root).with_value(["seed"], recipe_of(variation).values["seed"]), wait=wait)
    remove_plants(row)
    return root
