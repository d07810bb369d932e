"""The library of species, and the user's presets in it."""

import json
import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import bpy

from ..document.live import grow, recipe_of, space_of
from ..document.recipe import Recipe
from ..engine.commands import PlantName, ask, toml_text
from ..engine.outputs import replacing
from ..engine.plant_file import is_scene
from ..engine.process import Run, parsing_output
from ..errors import InputError
from .new_plant import recipe_for

# Names that are valid for a file on every system, and for a plant on the command line.
_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)\w([\w -]{0,58}\w)?", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    name: str
    latin_name: str
    description: str
    path: Path
    is_shipped: bool
    error: str = ""  # why it cannot be read

    @property
    def thumbnail(self) -> Path:
        return self.path.with_suffix(".jpg")


def list_plants() -> list[Entry]:
    """The species that Florigen ships, and the user's own."""
    answer = ask("list", "--json")
    with parsing_output():
        return [Entry(**each | {"path": Path(each["path"])}) for each in json.loads(answer)]


def list_scenes(plants: Sequence[Entry]) -> list[str]:
    """The names of the scenes in the libraries that hold those plants."""
    parts = {user_library(), *(each.path.parents[1] for each in plants)}
    return sorted({path.stem for part in parts for path in part.glob("scenes/*.toml")})


def user_library() -> Path:
    return Path(ask("list", "--folder").rstrip("\n"))


def preset_path(root: bpy.types.Object, name: str) -> Path:
    if not _NAME.fullmatch(name):
        raise InputError(
            f'"{name}" cannot name a preset: use up to 60 letters, digits, spaces, _ and -'
        )
    folder = user_library() / ("scenes" if is_scene(recipe_of(root).values) else "species")
    # The library takes names in any case.
    same = (each for each in folder.glob("*.toml") if each.stem.lower() == name.lower())
    return next(same, folder / f"{name}.toml")


def _preset_files(recipe: Recipe, root: bpy.types.Object, path: Path) -> dict[Path, bytes]:
    """The preset's bytes and those of its meshes and images, which lie beside it, by path."""
    if "animation" in recipe.values:
        # The start frame suits only this scene.
        recipe = recipe.with_value(["animation", "start_frame"], -1)
    with Run() as run:
        texts = recipe.export_links(run.folder, space_of(root, recipe), from_copies=True)
        run.start(["resolve", str(recipe.write(run.folder, texts))])
        text, files = run.output(), {}
        patterns = ("*.obj", "*.csv", "*.glb", "files*/*")
        for used in (each for pattern in patterns for each in run.folder.glob(pattern)):
            name = f"{path.stem}.{used.relative_to(run.folder).as_posix()}"
            files[path.parent / name] = used.read_bytes()
            text = text.replace(toml_text(used), toml_text(name))
    return files | {path: text.encode()}


def save_preset(root: bpy.types.Object, name: str, *, overwrite: bool = False) -> Path:
    """Writes the plant's settings into the user's library, and returns the file's path."""
    path, recipe = preset_path(root, name), recipe_of(root).without_deleted()
    if path.exists() and not overwrite:
        raise InputError(
            f'there is a preset "{path.stem}" already; overwrite it, or choose another name'
        )
    files = _preset_files(recipe.with_value(["name"], name), root, path)
    for entry in list_plants():
        if entry.name == recipe.values["name"] and entry.thumbnail.is_file():
            files[path.with_suffix(".jpg")] = entry.thumbnail.read_bytes()
    try:
        for target in files:
            target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path.parent}: cannot be made: {error.strerror}") from error
    # No old file is replaced until all the new ones are written.
    with ExitStack() as writing:
        for target, data in files.items():
            writing.enter_context(replacing(target)).write_bytes(data)
    return path


def load_preset(root: bpy.types.Object, plant: PlantName, *, wait: bool = True) -> None:
    """Regenerates the plant in place, from a library name or a file."""
    recipe, start = recipe_for(plant), recipe_of(root).at(("animation", "start_frame"))
    if start is not None and recipe.at(("animation", "start_frame")) == -1:
        recipe = recipe.with_value(["animation", "start_frame"], start)
    grow(root, recipe, wait=wait)
