"""Adding and editing plants.

With `wait=False` a function returns at once, and the plant grows in the background.
"""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import bpy

from .document import handlers
from .document.floor import falling_options, sheds
from .document.followed_objects import note_followed
from .document.importing import place_plant
from .document.live import grow, recipe_of
from .document.motion import drop_idle_wind
from .document.plant_object import meshing_for, require_object_mode
from .document.recipe import Recipe, check_editable
from .engine.commands import (
    PlantName,
    history_options,
    read_result,
    setting_options,
    start_growing,
    toml_text,
)
from .engine.glb import read_glb
from .engine.plant_file import Json
from .engine.process import Run
from .engine.resident import ResidentRun
from .errors import InputError
from .importer.plant_space import scene_units
from .ownership import removing_unused
from .tools.new_plant import grow_new_plant, recipe_for
from .tools.variations import remove_plants, variations_of


def _followed(root: bpy.types.Object) -> bpy.types.Object:
    note_followed(root, recipe_of(root), scene_units())
    return root


def import_plant(path: str | os.PathLike[str]) -> bpy.types.Object:
    """Adds a .glb that `florigen generate` wrote, and returns the plant's root object."""
    handlers.register()
    file = read_glb(Path(path))
    return _followed(place_plant(file, Recipe.of_file(file), Path(path).absolute().parent))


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
    start_frame: int | None = None,
    wind: float | Mapping[str, object] | None = None,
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
    named |= {"animate": acts or None, "frames": frames, "fps": fps}
    named["wind"] = toml_text(wind) if isinstance(wind, Mapping) else wind
    named |= {"start-frame": start_frame}
    options = setting_options(settings or {})
    options += [f"--{key}={value}" for key, value in named.items() if value is not None]
    has_fps = fps is not None or any(
        re.match(r"--set=animation(\.fps=|=.*\"fps\")", o) for o in options
    )
    recipe = replace(recipe_for(plant, options, has_fps=has_fps), branch=branch or "")
    if not wait:
        return grow_new_plant(recipe, wait=False)
    handlers.register()
    if rate := recipe.at(("animation", "fps")):
        options.append(f"--fps={rate}")
    # Grown from the file and not from the recipe, since a .str file holds a finished growth.
    with ResidentRun() as run:
        if sheds(recipe):
            bpy.context.view_layer.update()
        options += setting_options(
            {f"wind.{key}": recipe.at(("wind", key)) for key in recipe.known_wind}
        )
        options += falling_options(recipe, run.folder, scene_units())
        options += history_options(run, None, keeps_new=True)
        run.keys |= meshing_for(None)
        start_growing(run, plant, options)
        file = read_result(run)
    return _followed(place_plant(file, recipe))


def add_grammar(
    text: bpy.types.Text, *, settings: Mapping[str, object] | None = None, wait: bool = True
) -> bpy.types.Object:
    """Grows the L-system in a text block, which is read again whenever the plant regenerates."""
    given = {"name": text.name.rsplit(".", 1)[0], **(settings or {})}
    with Run() as run:
        path = run.folder / "text.lsys"
        path.write_text(text.as_string(), encoding="utf-8")
        try:
            recipe = recipe_for(path, setting_options(given), has_fps="animation.fps" in given)
        except InputError as error:
            raise InputError(str(error).replace(str(path), text.name)) from None
    return grow_new_plant(recipe.with_value(("grammar", "text"), text), wait=wait)


def settings_of(root: bpy.types.Object) -> Json:
    """Every key of the plant's species or scene, as nested dicts and lists."""
    return recipe_of(root).with_sources()


def edit_plant(
    root: bpy.types.Object, settings: Mapping[str, object], *, wait: bool = True
) -> None:
    """Sets dotted keys, as --set does, and regenerates the plant in place.

    An object may stand for an `asset`, or for the `points` or the `file` of a scene's rule.
    """
    handlers.register()
    shows_hair = any(key.startswith("hair") for key in settings)
    grow(
        root,
        recipe_of(root).without_deleted().with_overrides(settings),
        wait=wait,
        shows_hair=shows_hair,
    )


def regenerate(root: bpy.types.Object, *, wait: bool = True) -> None:
    """Grows the plant again, from the current state of the objects, texts and files it uses."""
    handlers.register()
    grow(root, replace(recipe_of(root)), wait=wait)


def delete_plant(root: bpy.types.Object) -> None:
    """Deletes the plant with its petals, its variations and the data that only it uses."""
    check_editable(root)
    for each in (every := [*variations_of(root), root]):
        require_object_mode(each, "deleted")
    bpy.context.view_layer.update()
    remove_plants(every)
    with removing_unused([]):
        drop_idle_wind()
