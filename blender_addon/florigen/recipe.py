"""What a plant is grown from. It is kept on the root object, so it is saved, copied and undone."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any, Self

import bpy
from mathutils import Matrix

from .errors import InputError
from .generator import recipe_in, setting_options, start_growing, toml_text
from .glb_values import check_plain
from .obj_export import write_obj
from .ownership import exists
from .plant_file import Json, check_recipe
from .runs import Run

BLEND_FORMAT = 1
FORMAT_KEY = "florigen_format"
_RECIPE_KEY = "florigen_recipe"
_LINKS_KEY = "florigen_links"
_LINKABLE = (bpy.types.Object, bpy.types.Text)

# The keys and list indices that lead to a value.
Place = Sequence[str | int]


def _with_texts(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, dict):
        return {key: _with_texts(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_texts(item, change) for item in value]
    return change(value) if isinstance(value, str) else value


def _with_value(container: Any, place: Place, value: object) -> Any:
    if not place:
        return value
    copy = container.copy()
    # A plant from an earlier version lacks the tables that came since.
    inner = copy.get(place[0], {}) if isinstance(copy, dict) else copy[place[0]]
    copy[place[0]] = _with_value(inner, place[1:], value)
    return copy


@dataclass(frozen=True)
class Recipe:
    values: Json  # every key of a species or a scene
    branch: str = ""
    # Objects and text blocks, by the text that stands for each among the values.
    links: Mapping[str, bpy.types.ID | None] = field(default_factory=dict)
    density: str = ""  # a vertex group of the terrain

    def at(self, place: Place) -> Any:
        """None where there is nothing; a .glb leaves out empty lists."""
        value: Any = self.values
        try:
            for step in place:
                value = value[step]
        except (LookupError, TypeError):
            return None
        return value

    def having(self, place: Place, value: object) -> Self:
        """The value may be an object or a text block. Links that are out of use are dropped."""
        links = dict(self.links)
        if isinstance(value, bpy.types.ID):
            mark = next(each for n in count(1) if (each := f"<link {n}>") not in links)
            links[mark], value = value, mark
        values = _with_value(self.values, place, value)
        text = json.dumps(values)
        return replace(self, values=values, links={k: v for k, v in links.items() if k in text})

    def export_links(self, folder: Path, space: Matrix) -> dict[str, str]:
        """The path or the text that the generator gets for each link."""
        texts = {}
        for number, (mark, block) in enumerate(self.links.items(), 1):
            if block is None or not exists(block):
                raise InputError("an object or text that this plant uses is gone; choose another")
            if isinstance(block, bpy.types.Text):
                texts[mark] = block.as_string()
            else:
                texts[mark] = str(folder / f"mesh{number}.obj")
                write_obj(Path(texts[mark]), block, space, self.density)
        return texts

    def write(self, folder: Path, texts: Mapping[str, str]) -> Path:
        """As a species or scene file, with what `export_links` gave."""

        def outside(text: str) -> str:
            is_beside_blend = text.startswith("//") and bpy.data.is_saved
            return os.path.abspath(bpy.path.abspath(text)) if is_beside_blend else text

        values = _with_texts(self.values, lambda text: texts.get(text, outside(text)))
        if self.at(("grammar", "file")):
            values["grammar"]["text"] = ""
        path = folder / "plant.toml"
        keys = {
            key: key if key.isascii() and key.isidentifier() else toml_text(key) for key in values
        }
        lines = (f"{keys[key]} = {toml_text(value)}\n" for key, value in values.items())
        path.write_text("".join(lines), encoding="utf-8")
        return path

    def start_growing(self, run: Run, space: Matrix, options: Sequence[str] = ()) -> None:
        path = self.write(run.folder, self.export_links(run.folder, space))
        start_growing(run, path, [*options, *[f"--branch={self.branch}"] * bool(self.branch)])

    def amended(self, settings: Mapping[str, object], space: Matrix) -> Self:
        """With dotted keys set as --set does, and checked."""
        with Run() as run:
            texts = self.export_links(run.folder, space)
            run.start(["resolve", str(self.write(run.folder, texts)), *setting_options(settings)])
            values = recipe_in(run.output())
        marks = {text: mark for mark, text in texts.items() if text}
        return self.having((), _with_texts(values, lambda text: marks.get(text, text)))


def is_plant(candidate: bpy.types.Object | None) -> bool:
    return candidate is not None and _RECIPE_KEY in candidate


def find_plant(candidate: bpy.types.Object | None) -> bpy.types.Object | None:
    """The plant that an object is, or that it hangs on."""
    while candidate is not None and not is_plant(candidate):
        candidate = candidate.parent
    return candidate


def check_editable(root: bpy.types.Object) -> None:
    stored_recipe(root)
    if root.library or root.override_library:
        raise InputError(f"{root.name} is linked; edit it in its own file, or append it")


def stored_recipe(root: bpy.types.Object) -> Recipe:
    if not is_plant(root):
        raise InputError(f"{root.name} is not a Florigen plant")
    try:
        if root[FORMAT_KEY] > BLEND_FORMAT:
            raise InputError(
                f"{root.name} has format {root[FORMAT_KEY]}, which is newer than this add-on; "
                f"it reads format {BLEND_FORMAT}"
            )
        recipe, links = _parse(root[_RECIPE_KEY]), dict(root[_LINKS_KEY].items())
        if not all(isinstance(each, _LINKABLE) for each in links.values() if each is not None):
            raise ValueError("a link is to no object or text")
    except InputError:
        raise
    except (LookupError, ValueError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"the settings of {root.name} are damaged: {error}") from error
    return replace(recipe, links=links)


@lru_cache(maxsize=8)
def _parse(stored: str) -> Recipe:
    """The panel asks for every one of its fields."""
    found = json.loads(stored)
    check_plain(found, "a setting")
    check_recipe(found["values"])
    return Recipe(found["values"], str(found["branch"]), density=str(found["density"]))


def store_recipe(root: bpy.types.Object, recipe: Recipe) -> None:
    stored = {"values": recipe.values, "branch": recipe.branch, "density": recipe.density}
    root[FORMAT_KEY], root[_RECIPE_KEY] = BLEND_FORMAT, json.dumps(stored)
    root[_LINKS_KEY] = dict(recipe.links)


def erase_recipe(root: bpy.types.Object) -> None:
    for key in [key for key in root.keys() if key.startswith("florigen_")]:  # noqa: SIM118
        del root[key]
