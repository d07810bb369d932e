"""Adding and editing plants.

With `wait=False` a function returns at once, and the plant grows in the background.
"""

import copy
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import bpy

from .errors import InputError
from .generator import PlantName, generate, resolve, setting_options
from .glb import read_glb
from .live import grow, recipe_of, space_of
from .plant_file import Json
from .recipe import Recipe
from .roots import new_root, place_plant, remove_plant
from .runs import Run


def sow(recipe: Recipe, *, wait: bool, location: Sequence[float] = (0, 0, 0)) -> bpy.types.Object:
    """A new plant, or after an error none."""
    root = new_root(recipe)
    root.location = location
    try:
        grow(root, recipe, wait=wait)
    except BaseException:
        remove_plant(root)
        raise
    return root


def import_plant(path: str | os.PathLike[str]) -> bpy.types.Object:
    """Adds a .glb that `florigen generate` wrote, and returns the plant's root object."""
    return place_plant(read_glb(Path(path)))


def add_plant(
    plant: PlantName,
    *,
    seed: int | None = None,
    age: float | None = None,
    day: float | None = None,
    quality: str | None = None,
    view: str | None = None,
    branch: str | None = None,
    animate: str | Sequence[str] | None = None,
    frames: int | None = None,
    fps: float | None = None,
    wind: float | None = None,
    settings: Mapping[str, object] | None = None,
    threads: int | None = None,
    wait: bool = True,
) -> bpy.types.Object:
    """Grows a plant or a scene at the origin, and returns its root object.

    `plant` is a library name or a file. `settings` overrides dotted keys, as --set does.
    Bad input raises InputError with the generator's message, and leaves the scene as it was.
    """
    named = {"seed": seed, "age": age, "day": day, "quality": quality}
    named |= {"view": view, "threads": threads, "branch": branch if wait else None}
    acts = animate if animate is None or isinstance(animate, str) else " ".join(animate)
    named |= {"animate": acts or None, "frames": frames, "fps": fps, "wind": wind}
    options = setting_options(settings or {})
    options += [f"--{key}={value}" for key, value in named.items() if value is not None]
    if wait:
        return place_plant(generate(plant, options))
    return sow(Recipe(resolve(plant, options), branch or ""), wait=False)


def add_grammar(
    text: bpy.types.Text, *, settings: Mapping[str, object] | None = None, wait: bool = True
) -> bpy.types.Object:
    """Grows the L-system in a text block, which is read again whenever the plant regenerates."""
    given = {"name": text.name.rsplit(".", 1)[0], **(settings or {})}
    with Run() as run:
        path = run.folder / "text.lsys"
        path.write_text(text.as_string(), encoding="utf-8")
        try:
            values = resolve(path, setting_options(given))
        except InputError as error:
            raise InputError(str(error).replace(str(path), text.name)) from None
    return sow(Recipe(values).having(("grammar", "text"), text), wait=wait)


def settings_of(root: bpy.types.Object) -> Json:
    """Every key of the plant's species or scene, as nested dicts and lists."""
    return copy.deepcopy(recipe_of(root).values)


def edit_plant(
    root: bpy.types.Object, settings: Mapping[str, object], *, wait: bool = True
) -> None:
    """Sets dotted keys, as --set does, and regenerates the plant in place."""
    shows_hair = any(key.startswith("hair") for key in settings)
    grow(root, recipe_of(root).amended(settings, space_of(root)), wait=wait, shows_hair=shows_hair)


def regenerate(root: bpy.types.Object, *, wait: bool = True) -> None:
    """With the objects, text blocks and files that it uses, as they are now."""
    grow(root, replace(recipe_of(root)), wait=wait)
