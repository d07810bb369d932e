"""Scene objects that shape plants: obstacles, guides, crown shapes, neighbours and ground."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import bpy

from ..document.contacts import COLLIDERS, PUSHERS, name_objects, named_objects
from ..document.floor import needs_floor
from ..document.live import grow, recipe_of, space_of
from ..document.obj_export import world_matrix
from ..document.plant_object import MEASURES_KEY
from ..document.recipe import Recipe, is_deleted
from ..engine.commands import PlantName
from ..engine.plant_file import acts_of, is_scene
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
    """The plant grows round the object and out of its shade, or climbs it. Petals land on it."""
    recipe = _recipe_for(root, obstacle, of_scene=False)
    others = recipe.at(["obstacle"]) or []
    entry = {"shape": "mesh", "position": [0, 0, 0]}
    recipe = recipe.with_value(["obstacle"], [*others, entry])
    grow(root, recipe.with_value(["obstacle", len(others), "file"], obstacle), wait=wait)


def climbs(recipe: Recipe) -> bool:
    states = recipe.at(["automaton", "macrostate"]) or []
    return any(each.get("grip", "none") != "none" for each in states)


def _climber_for(root: bpy.types.Object, other: bpy.types.Object) -> Recipe:
    if not climbs(recipe := _recipe_for(root, other, of_scene=False)):
        raise InputError(
            f"{root.name} does not climb; choose a climber, or give a macrostate a grip"
        )
    return recipe


def add_guide(
    root: bpy.types.Object,
    curve: bpy.types.Object,
    effect: str = "lead",
    *,
    width: float = 0.15,
    wait: bool = True,
) -> None:
    """Steers a climber by a curve. `effect` is "lead", "avoid" or "confine"."""
    recipe = _climber_for(root, curve)
    guides = [
        *(recipe.at(["climbing", "guide"]) or []),
        {"points": curve, "effect": effect, "width": width},
    ]
    grow(root, recipe.with_value(["climbing", "guide"], guides), wait=wait)


def set_mask(
    root: bpy.types.Object, painted: bpy.types.Object | None, group: str = "", *, wait: bool = True
) -> None:
    """A climber keeps off the mesh where that vertex group has no weight. None sets it free."""
    recipe = _climber_for(root, painted)
    if painted and not group:
        raise InputError(f"name a vertex group of {painted.name}, painted where the plant may go")
    grow(
        root,
        replace(recipe.with_value(["climbing", "mask"], painted or ""), density=group),
        wait=wait,
    )


def set_crown(root: bpy.types.Object, shape: bpy.types.Object | None, *, wait: bool = True) -> None:
    """The crown keeps within a closed mesh. None sets it free."""
    recipe = _recipe_for(root, shape, of_scene=False)
    grow(root, recipe.with_value(["crown", "file"], shape or ""), wait=wait)


def add_collider(root: bpy.types.Object, collider: bpy.types.Object, *, wait: bool = True) -> None:
    """Petals and leaves land on the object as it is now. It changes no growth."""
    recipe = _recipe_for(root, collider, of_scene=is_scene(recipe_of(root).values))
    if not needs_floor(recipe):
        raise InputError(
            f"{root.name} sheds nothing onto the scene; animate its fall or give it a day, and "
            "leave fall.ground and fall.floor unset"
        )
    earlier = named_objects(root, COLLIDERS)
    name_objects(root, COLLIDERS, list(dict.fromkeys([*earlier, collider])))
    try:
        grow(root, replace(recipe), wait=wait)
    except BaseException:
        name_objects(root, COLLIDERS, earlier)
        raise


def add_pusher(root: bpy.types.Object, pusher: bpy.types.Object) -> None:
    """Wherever the object is in a frame, the low plants of a scatter lean away from it."""
    if not acts_of(_recipe_for(root, pusher, of_scene=True).values):
        raise InputError(
            f"{root.name} is a still; animate it, as with wind, for its plants to give way"
        )
    name_objects(root, PUSHERS, list(dict.fromkeys([*named_objects(root, PUSHERS), pusher])))


def grow_together(roots: Sequence[bpy.types.Object], *, wait: bool = True) -> None:
    """Grows each tree again among the others, so that their crowns share the room."""
    recipes = {each: _recipe_for(each, None, of_scene=False) for each in roots}
    spaces = {each: space_of(each, recipe) for each, recipe in recipes.items()}
    heights = {
        each: each.get(MEASURES_KEY, {}).get("height", 0) * spaces[each].median_scale
        for each in recipes
    }
    if len(recipes) < 2 or not all(heights.values()):
        raise InputError("choose two or more trees that have grown")
    for root, recipe in recipes.items():
        back = spaces[root].inverted_safe()
        neighbours = [
            {
                "position": [round(value, 2) for value in back @ spaces[each].translation],
                "size": round(min(max(heights[each] / heights[root], 0.1), 10), 1),
            }
            for each in recipes
            if each != root
        ]
        # All are checked before any grows.
        recipes[root] = recipe.with_overrides({"light.neighbour": neighbours})
    for root, recipe in recipes.items():
        grow(root, recipe, wait=wait)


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
    blank = _on_ground(blank, ground, density).with_value(
        ["animation"], {"fps": min(max(blank.rate, 1), 240)}
    )
    blank = replace(blank, values=blank.values | {"wind": {}}).in_scene_wind()
    recipe = blank.with_overrides({"plant": entries, **(settings or {})})
    place = world_matrix(ground)
    root = grow_new_plant(recipe, wait=wait, location=place.translation)
    # It follows the ground, but takes none of the scale that the ground has now.
    root.parent, root.matrix_parent_inverse = ground, place.inverted_safe()
    return root
