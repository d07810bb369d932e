"""A plant's limbs, and the edits that an artist makes to them."""

import itertools
import json
import math
from collections.abc import Mapping, Sequence

import bpy
from mathutils import Matrix

from ..document import handlers
from ..document.curves import points_of
from ..document.history import stored_history
from ..document.live import grow, recipe_of, space_of
from ..document.plant_object import GONE_EDITS_KEY
from ..document.recipe import Recipe, stored_recipe
from ..engine.commands import cache_folder, history_options
from ..engine.plant_file import Json, is_scene
from ..engine.process import parsing_output
from ..engine.resident import ResidentRun
from ..errors import InputError

_HEDGE_REGROWTH = 0.14  # m


def _single_plant(root: bpy.types.Object, recipe: Recipe) -> Recipe:
    if is_scene(recipe.values):
        raise InputError(f"{root.name} is a scatter; only a single plant has limbs to edit")
    return recipe.without_deleted()


def limbs_in(root: bpy.types.Object, recipe: Recipe, count: int) -> list[Json]:
    recipe = _single_plant(root, recipe)
    with ResidentRun() as run:
        space = space_of(root, recipe) if recipe.links else Matrix()
        path = recipe.write(run.folder, recipe.export_links(run.folder, space))
        options = ["--json", f"--count={count}", "--cache", cache_folder()]
        options += history_options(run, stored_history(root), keeps_new=False)
        run.start(["limbs", str(path), *options])
        answer = run.output()
    with parsing_output():
        return list(json.loads(answer))


def limbs_of(root: bpy.types.Object, count: int = 2000) -> list[Json]:
    """The thickest limbs, parents first, as `florigen limbs --json` prints them."""
    return limbs_in(root, recipe_of(root), count)


def edits_of(root: bpy.types.Object) -> list[Json]:
    """The keys of each edit, and `is_gone`: whether its limb is not on the plant that has grown."""
    grown = stored_recipe(root).at(["edit"]) or []
    gone = [
        each for place, each in enumerate(grown, 1) if place in list(root.get(GONE_EDITS_KEY, ()))
    ]
    edits = recipe_of(root).at(["edit"]) or []
    if edits == grown:
        return [each | {"is_gone": any(each is other for other in gone)} for each in grown]
    return [each | {"is_gone": each in gone} for each in edits]


def _plain(value: object) -> object:
    """Vectors and arrays as lists, and paths as text."""
    if isinstance(value, str | int | float):
        return value
    if hasattr(value, "__fspath__"):
        return str(value)
    if hasattr(value, "__len__"):
        return [_plain(each) for each in value]  # type: ignore[attr-defined]
    return value.item() if hasattr(value, "item") else value


def add_edits(
    root: bpy.types.Object, edits: Sequence[Mapping[str, object]], *, wait: bool = True
) -> None:
    """Adds them in one regeneration, which is one step of undo."""
    handlers.register()
    recipe = _single_plant(root, recipe_of(root))
    for keys in edits:
        others = recipe.at(["edit"]) or []
        entry = {
            key: _plain(value) for key, value in keys.items() if not isinstance(value, bpy.types.ID)
        }
        if entry.get("kind") == "draw":
            # It then keeps its id and its twigs when its points move.
            entry.setdefault(
                "number", 1 + max((each.get("number", 0) for each in others), default=0)
            )
        if isinstance(keys.get("file"), bpy.types.Object):
            entry.setdefault("shape", "mesh")
        recipe = recipe.with_value(["edit"], [*others, entry])
        for key in keys.keys() - entry.keys():
            if key not in ("points", "skeleton", "file") or keys[key] == root:
                raise InputError(
                    f"{key} cannot be {keys[key]!r}; points and skeleton take a curve, "
                    "and file another mesh"
                )
            recipe = recipe.with_value(["edit", len(others), key], keys[key])
    last = len(recipe.at(["edit"]) or [])
    # The generator checks them. An id that was never on this plant is a slip, and is refused.
    strict = {f"edit.{last - back}.if_unknown": "refuse" for back in range(len(edits))}
    grow(root, recipe.with_overrides(strict), wait=wait)


def add_edit(root: bpy.types.Object, *, wait: bool = True, **keys: object) -> None:
    """Adds an edit with the keys of `[[edit]]`, and regenerates the plant.

    `points` and `skeleton` may be a curve or a Grease Pencil object, and `file` a mesh object.
    The plant then follows that object as it moves.
    """
    add_edits(root, [keys], wait=wait)


def remove_edit(root: bpy.types.Object, index: int, *, wait: bool = True) -> None:
    """Removes the edit at that index of `edits_of`."""
    recipe = recipe_of(root)
    edits = list(recipe.at(["edit"]) or [])
    if not -len(edits) <= index < len(edits):
        raise InputError(f"{root.name} has {len(edits)} edits, and none at index {index}")
    del edits[index]
    grow(root, recipe.with_value(["edit"], edits), wait=wait)


def set_hedge(
    root: bpy.types.Object,
    curve: bpy.types.Object,
    *,
    width: float = 0.8,
    height: float = 1.6,
    spacing: float = 0.35,
    wait: bool = True,
) -> None:
    """Plants the stems along a curve, and shears them each year. It replaces any other clip."""
    handlers.register()
    recipe = _single_plant(root, recipe_of(root))
    points = points_of(curve, space_of(root, recipe))
    length = sum(math.dist(*pair) for pair in itertools.pairwise(points))
    edits = [each for each in recipe.at(["edit"]) or [] if each.get("kind") != "clip"]
    clip = {"kind": "clip", "shape": "box", "size": [1, width, height], "age": 2, "every": 1}
    clip["regrowth"] = _HEDGE_REGROWTH
    recipe = recipe.with_value(["edit"], [*edits, clip]).with_value(
        ["edit", len(edits), "points"], curve
    )
    recipe = recipe.with_value(["automaton", "row"], recipe.at(["edit", len(edits), "points"]))
    grow(
        root, recipe.with_overrides({"automaton.stems": max(round(length / spacing), 1)}), wait=wait
    )
