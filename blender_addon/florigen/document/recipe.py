"""A recipe is what a plant is grown from: its settings, and the data-blocks that they name.

It is stored on the root object, so Blender saves, copies and undoes it.
"""

import json
import math
import os
import zlib
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import count, zip_longest
from pathlib import Path
from typing import Any, Self

import bpy
from mathutils import Matrix

from ..engine.commands import resolve_in, schema, setting_options, start_growing, toml_text
from ..engine.glb.values import check_plain
from ..engine.plant_file import Json, PlantFile, acts_of, check_settings, is_scene, map_strings
from ..engine.resident import ResidentRun
from ..errors import MALFORMED_DATA, InputError
from ..nodes.clock import TIME_KEY, scene_fps
from ..ownership import exists
from .assets import Asset, write_asset
from .attachments import attach, source_of, unpack
from .curves import points_of, write_cylinders
from .obj_export import write_obj
from .scene_wind import wind_settings

BLEND_FORMAT = 2
FORMAT_KEY = "florigen_format"
_RECIPE_KEY = "florigen_recipe"
_LINKS_KEY = "florigen_links"
# An edit that has not finished growing is stored too, so that it survives a save or a crash.
_PENDING_KEY, _PENDING_LINKS_KEY = "florigen_pending", "florigen_pending_links"
_START = ("animation", "start_frame")
_MASK = ("climbing", "mask")
_ONE_TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 0 -1\nf 1 2 3\n"
_ASSET = "<asset"  # how the placeholder of an asset starts
_LINE = (
    "<line"  # and of a curve that a scene's rule keeps its distance from, or that guides a climber
)
_GROUP = "<group "  # and of a vertex group of the ground, whose name follows
_LINKABLE = (bpy.types.Object, bpy.types.Collection, bpy.types.Text, bpy.types.Image)

# The keys and list indices that lead to a value.
KeyPath = Sequence[str | int]


def _with_value(container: Any, key_path: KeyPath, value: object) -> Any:
    if not key_path:
        return value
    copy = container.copy()
    # A plant from an earlier version lacks the tables that came since.
    inner = copy.get(key_path[0], {}) if isinstance(copy, dict) else copy[key_path[0]]
    copy[key_path[0]] = _with_value(inner, key_path[1:], value)
    return copy


def _link(links: dict[str, Any], key: str | int, block: bpy.types.ID) -> str:
    """Adds the data-block to the links, and returns its placeholder."""
    names = str(key).split(".")
    is_line = names[-1] == "points" and not {"near", "guide"}.isdisjoint(names)
    start = _ASSET if names[-1] == "asset" else _LINE if is_line else "<link"
    placeholder = next(each for n in count(1) if (each := f"{start} {n}>") not in links)
    links[placeholder] = block
    return placeholder


def _file_key_paths(value: Any, rule: Json, key_path: KeyPath = ()) -> Iterator[KeyPath]:
    """The key paths of the settings that may name a file. `rule` is their schema."""
    if isinstance(value, str) and (rule.get("x-kind") == "path" or key_path[-1] == "species"):
        yield key_path
    elif isinstance(value, dict):
        for key in value.keys() & rule.get("properties", {}).keys():
            yield from _file_key_paths(value[key], rule["properties"][key], (*key_path, key))
    elif isinstance(value, list) and "x-kind" not in rule:
        for index, item in enumerate(value):
            yield from _file_key_paths(item, rule["items"], (*key_path, index))


def _changes_growth(old: Any, new: Any, rule: Json) -> bool:
    """Whether the two differ in a key that growth reads. `rule` is their schema."""
    if old == new or "x-kind" in rule or "x-regrows" in rule:
        return bool(old != new and rule.get("x-regrows"))
    if "items" in rule:
        entries = zip_longest(old or (), new or ())
        return any(_changes_growth(*pair, rule["items"]) for pair in entries)
    rules = rule["properties"].items()
    return any(_changes_growth((old or {}).get(k), (new or {}).get(k), r) for k, r in rules)


def _absolute(text: str) -> str:
    """Resolves a path that starts with //, which in Blender means the folder of the .blend."""
    is_beside_blend = text.startswith("//") and bpy.data.is_saved
    return os.path.abspath(bpy.path.abspath(text)) if is_beside_blend else text


def is_deleted(block: bpy.types.ID | None) -> bool:
    """An object that was deleted stays in the file for as long as a plant links to it."""
    if block is None or not isinstance(block, bpy.types.Object) or not exists(block):
        return False
    return not any(each.users or each.is_embedded_data for each in block.users_collection)


@dataclass(frozen=True)
class Recipe:
    values: Json  # every key of a species or a scene
    branch: str = ""
    # Objects, text blocks and attached files, by the placeholder that stands for each in the
    # values.
    links: Mapping[str, bpy.types.ID | None] = field(default_factory=dict)
    density: str = ""  # a vertex group of the terrain, or of a climber's mask
    rate: float = field(default_factory=scene_fps)  # the frame rate at which its frames count
    # The scene's wind when this was read. A setting that differs from it changes that wind.
    known_wind: Json = field(default_factory=dict, compare=False)

    @classmethod
    def of_file(cls, file: PlantFile) -> Self:
        """An imported file was not made for this scene, so its frames count at its own rate."""
        rate = file.settings.get("animation", {}).get("fps", 24)
        return cls(file.settings, file.branch, rate=rate).in_scene_wind()

    def at(self, key_path: KeyPath) -> Any:
        """The value at those keys, or None. A .glb leaves out empty lists."""
        value: Any = self.values
        try:
            for step in key_path:
                value = value[step]
        except (LookupError, TypeError):
            return None
        return value

    def _ground(self) -> bpy.types.Object | None:
        ground = self.links.get(self.at(("terrain", "file")))
        return ground if isinstance(ground, bpy.types.Object) and exists(ground) else None

    def _with_placeholders(self, links: dict[str, Any], key: str, value: Any) -> Any:
        """Puts one in place of each data-block within the value, and of a mask's vertex group."""
        if isinstance(value, bpy.types.ID):
            return _link(links, key, value)
        if isinstance(value, Mapping):
            return {k: self._with_placeholders(links, f"{key}.{k}", v) for k, v in value.items()}
        if isinstance(value, list | tuple) and any(isinstance(each, Mapping) for each in value):
            return [self._with_placeholders(links, key, each) for each in value]
        ground = self._ground() if key.endswith(".mask") and isinstance(value, str) else None
        return f"{_GROUP}{value}>" if ground and value in ground.vertex_groups else value

    def with_value(self, key_path: KeyPath, value: object) -> Self:
        """A copy with one value changed, which may be a data-block. Unused links are dropped."""
        links = dict(self.links)
        value = (
            self._with_placeholders(links, ".".join(map(str, key_path)), value)
            if key_path
            else value
        )
        values = _with_value(self.values, key_path, value)
        text = json.dumps(values)
        return replace(self, values=values, links={k: v for k, v in links.items() if k in text})

    @property
    def start_frame(self) -> int:
        start = self.at(_START)
        return int(bpy.context.scene.frame_start if start is None or start < 0 else start)

    def grows_as(self, other: Self) -> bool:
        """Whether the two have the same growth, as far as their settings tell."""
        pasts = [[e for e in each.at(["edit"]) or () if e.get("age")] for each in (self, other)]
        rule = schema(of_scene=False)
        return pasts[0] == pasts[1] and not _changes_growth(self.values, other.values, rule)

    def with_start_frame(self) -> Self:
        """Fixes the start frame, so that it stays when the artist narrows the frame range."""
        if not self.at(("animation", "animate")) or self.at(_START) == self.start_frame:
            return self
        return self.with_value(_START, self.start_frame)

    def at_scene_rate(self) -> Self:
        """Follows a change of the scene's frame rate, keeping the length in seconds."""
        rate, animation = scene_fps(), self.values.get("animation", {})
        if math.isclose(rate, self.rate, rel_tol=1e-6) or not 1 <= rate <= 240:
            return self
        values = self.values
        if math.isclose(animation.get("fps", 0), self.rate, rel_tol=1e-5):
            frames = math.ceil(animation["frames"] * rate / self.rate - 0.5)
            values = values | {"animation": animation | {"fps": rate, "frames": frames}}
        return replace(self, values=values, rate=rate)

    def feels_wind(self) -> bool:
        """Whether it sways, or something falls from it through moving air."""
        acts = acts_of(self.values)
        return "wind" in acts or ("fall" in acts and bool(self.at(("wind", "speed"))))

    def in_scene_wind(self, kept: Container[str] = ()) -> Self:
        """A copy with the speed and direction of the scene's wind, except for the `kept` keys."""
        if "wind" not in self.values or not (known := wind_settings(self.start_frame)):
            return self
        wind = self.values["wind"] | {key: each for key, each in known.items() if key not in kept}
        return replace(self, values=self.values | {"wind": wind}, known_wind=known)

    def asked_wind(self) -> Json:
        wind = self.values.get("wind", {})
        return {
            key: wind[key]
            for key, known in self.known_wind.items()
            if wind.get(key, known) != known
        }

    def without_deleted(self) -> Self:
        """A copy without the obstacles, guides, mask or crown's shape that were deleted."""
        gone = {placeholder for placeholder, block in self.links.items() if is_deleted(block)}
        recipe = self
        for key_path in (("crown", "file"), _MASK):
            recipe = recipe.with_value(key_path, "") if self.at(key_path) in gone else recipe
        for list_path, key in ((["obstacle"], "file"), (["climbing", "guide"], "points")):
            entries = self.at(list_path) or []
            left = [each for each in entries if str(each.get(key)) not in gone]
            recipe = recipe if left == entries else recipe.with_value(list_path, left)
        return recipe

    def with_attachments(self, file: PlantFile, folder: Path | None = None) -> Self:
        """A copy whose paths are replaced by packed files. `file` was grown from this recipe."""
        if not file.files and not self.at(("grammar", "file")):
            return self
        recipe, grown = self, Recipe(file.settings)
        for key_path in _file_key_paths(self.values, schema(of_scene=is_scene(self.values))):
            given, name, files = self.at(key_path), grown.at(key_path), file.files
            block = self.links.get(given)
            source = source_of(block) if isinstance(block, bpy.types.Image) else None
            if not given or given.startswith(_GROUP) or (given in self.links and source is None):
                continue
            path = source or Path(_absolute(given))
            path = path if path.is_absolute() or folder is None else folder / path
            source = path if path.is_absolute() and path.is_file() else None
            if source and key_path == ("grammar", "file"):
                # The generator keeps a grammar as its text.
                name, files = source.name, {source.name: source.read_bytes()}
            if name in files:
                recipe = recipe.with_value(key_path, attach(name, files, source))
        return recipe

    def with_sources(self) -> Json:
        """A copy of the values, with the path of each attached file that can still be found."""
        files = {k: v for k, v in self.links.items() if isinstance(v, bpy.types.Image)}
        paths = {
            placeholder: str(source)
            for placeholder, each in files.items()
            if (source := source_of(each))
        }
        values: Json = map_strings(self.values, lambda text: paths.get(text, text))
        return values

    def edit_links(self) -> dict[str, str]:
        """For each placeholder that an edit uses, the key that it stands under."""
        pairs = [pair for edit in self.at(["edit"]) or [] for pair in edit.items()]
        # A hedge is planted along the curve that it is clipped to.
        pairs.append(("points", self.at(("automaton", "row"))))
        pairs += [("points", each) for each in self.links if each.startswith(_LINE)]
        return {
            value: key for key, value in pairs if isinstance(value, str) and value in self.links
        }

    def assets(self) -> dict[str, Asset]:
        """The objects and collections that are its organs, by placeholder."""
        return {
            placeholder: block
            for placeholder, block in self.links.items()
            if placeholder.startswith(_ASSET) and isinstance(block, Asset) and exists(block)
        }

    def export_links(
        self, folder: Path, space: Matrix | None, *, from_copies: bool = False
    ) -> dict[str, Any]:
        """Returns the path, the text or the points that the generator gets for each link.

        Without a space, one triangle stands for each object, which is enough to check settings.
        """
        texts: dict[str, Any] = {}
        keys, assets = self.edit_links(), self.assets()
        for number, (placeholder, block) in enumerate(self.links.items(), 1):
            if block is None or not exists(block):
                raise InputError("an object or text that this plant uses is gone; choose another")
            # An asset need be in no scene.
            if placeholder in assets:
                texts[placeholder] = str(path := folder / f"asset{number}.glb")
                write_asset(path, block, has_images=from_copies)
            elif is_deleted(block):
                raise InputError(f"{block.name}, which this plant uses, is gone; choose another")
            elif isinstance(block, bpy.types.Text):
                texts[placeholder] = block.as_string()
            elif isinstance(block, bpy.types.Image):
                source = None if from_copies else source_of(block)
                texts[placeholder] = str(source or unpack(block, folder / f"files{number}"))
            elif keys.get(placeholder) == "points":
                stand_in = [[0.0, 0.0, -999.0], [0.0, 0.0, number - 999.0]]
                stand_in += [[1.0, 0.0, -999.0]] * placeholder.startswith(_LINE)
                texts[placeholder] = stand_in if space is None else points_of(block, space)
            elif keys.get(placeholder) == "skeleton":
                texts[placeholder] = str(path := folder / f"skeleton{number}.csv")
                write_cylinders(path, block, space)
            else:
                texts[placeholder] = str(path := folder / f"mesh{number}.obj")
                if space is None:
                    path.write_text(_ONE_TRIANGLE)
                else:
                    is_painted = block == self._ground() or placeholder == self.at(_MASK)
                    write_obj(path, block, space, self.density if is_painted else "")
        return texts | self._export_masks(folder, space, self.values)

    def _export_masks(self, folder: Path, space: Matrix | None, values: Any) -> dict[str, str]:
        names: set[str] = set()
        map_strings(values, lambda text: names.add(text) or text)  # type: ignore[func-returns-value]
        paths = {}
        for placeholder in (each for each in names if each.startswith(_GROUP)):
            path = folder / f"mask{zlib.crc32(placeholder.encode()):x}.obj"
            paths[placeholder], ground = str(path), self._ground()
            if space is None or ground is None:
                path.write_text(_ONE_TRIANGLE)
            else:
                write_obj(path, ground, space, placeholder[len(_GROUP) : -1])
        return paths

    def write(self, folder: Path, texts: Mapping[str, Any]) -> Path:
        """Writes it as a species or scene file. `texts` is from `export_links`."""
        values = map_strings(self.values, lambda text: texts.get(text, _absolute(text)))
        if self.at(("grammar", "file")):
            values["grammar"]["text"] = ""
        # A change of the seed must not fail, so the panel lists the edits that it leaves behind.
        for edit in values.get("edit", []):
            edit["if_unknown"] = "list"
        path = folder / "plant.toml"
        keys = {
            key: key if key.isascii() and key.isidentifier() else toml_text(key) for key in values
        }
        lines = (f"{keys[key]} = {toml_text(value)}\n" for key, value in values.items())
        path.write_text("".join(lines), encoding="utf-8")
        return path

    def start_growing(self, run: ResidentRun, space: Matrix, options: Sequence[str] = ()) -> None:
        path = self.write(run.folder, self.export_links(run.folder, space))
        start_growing(run, path, [*options, *[f"--branch={self.branch}"] * bool(self.branch)])

    def with_overrides(self, settings: Mapping[str, object]) -> Self:
        """A copy with dotted keys set as --set does. The generator checks them."""
        links = dict(self.links)
        given = {key: self._with_placeholders(links, key, each) for key, each in settings.items()}
        recipe = replace(self, links=links)
        with ResidentRun() as run:
            texts = recipe.export_links(run.folder, None) | self._export_masks(
                run.folder, None, given
            )
            options = setting_options(map_strings(given, lambda text: texts.get(text, text)))
            values = resolve_in(run, self.write(run.folder, texts), options)
        rules = [rule for kind in values.get("plant", []) for rule in kind["near"]]
        rules += values.get("climbing", {}).get("guide", [])
        for table, key in [
            (values.get("automaton", {}), "row"),
            *((each, "points") for each in (*values.get("edit", []), *rules)),
        ]:
            for placeholder in (each for each, points in texts.items() if points == table.get(key)):
                table[key] = placeholder
        placeholders = {
            text: each for each, text in texts.items() if text and isinstance(text, str)
        }
        return recipe.with_value((), map_strings(values, lambda text: placeholders.get(text, text)))


def is_plant(candidate: bpy.types.Object | None) -> bool:
    return candidate is not None and _RECIPE_KEY in candidate


def all_plants() -> list[bpy.types.Object]:
    return [each for each in bpy.data.objects if is_plant(each)]


def find_plant(candidate: bpy.types.Object | None) -> bpy.types.Object | None:
    """The object itself if it is a plant, or else its nearest ancestor that is one."""
    while candidate is not None and not is_plant(candidate):
        candidate = candidate.parent
    return candidate


def check_editable(root: bpy.types.Object) -> None:
    stored_recipe(root)
    if root.library or root.override_library:
        raise InputError(f"{root.name} is linked; edit it in its own file, or append it")


def _load(root: bpy.types.Object, key: str, links_key: str) -> Recipe:
    try:
        if root[FORMAT_KEY] > BLEND_FORMAT:
            raise InputError(
                f"{root.name} has format {root[FORMAT_KEY]}, which is newer than this add-on; "
                f"it reads format {BLEND_FORMAT}"
            )
        recipe, links = _parse(root[key]), dict(root[links_key].items())
        if not all(isinstance(each, _LINKABLE) for each in links.values() if each is not None):
            raise ValueError("a link is to no object or text")
        return (
            replace(recipe, links=links)
            .at_scene_rate()
            .in_scene_wind(recipe.asked_wind() if key == _PENDING_KEY else ())
        )
    except InputError:
        raise
    except MALFORMED_DATA as error:
        raise InputError(f"the settings of {root.name} are damaged: {error}") from error


def stored_recipe(root: bpy.types.Object) -> Recipe:
    """The recipe of the plant that a render shows, without pending edits."""
    if not is_plant(root):
        raise InputError(f"{root.name} is not a Florigen plant")
    return _load(root, _RECIPE_KEY, _LINKS_KEY)


def pending_recipe(root: bpy.types.Object) -> Recipe | None:
    return _load(root, _PENDING_KEY, _PENDING_LINKS_KEY) if _PENDING_KEY in root else None


@lru_cache(maxsize=8)
def _parse(stored: str) -> Recipe:
    """Cached, since the panel asks once for each of its fields."""
    found = json.loads(stored)
    check_plain(found, "a setting")
    check_settings(values := found["values"])
    animation = values.get("animation", {})
    if "rate" not in found and animation.get("animate"):
        # In format 1, each shot starts at frame 1.
        animation["start_frame"] = 1
    if "rate" not in found and not is_scene(values):
        # In format 1 no organ made room for another, and each must stay where the artist saw it.
        values.setdefault("contact", {"scope": "none"})
    rate = float(found.get("rate", animation.get("fps", 24)))
    return Recipe(
        values,
        str(found["branch"]),
        density=str(found["density"]),
        rate=rate,
        known_wind=dict(found.get("known_wind", {})),
    )


def _store(root: bpy.types.Object, recipe: Recipe, key: str, links_key: str) -> None:
    stored = {
        name: getattr(recipe, name)
        for name in ("values", "branch", "density", "rate", "known_wind")
    }
    root[key], root[links_key] = json.dumps(stored), dict(recipe.links)


def store_recipe(root: bpy.types.Object, recipe: Recipe) -> None:
    root[FORMAT_KEY] = BLEND_FORMAT
    _store(root, recipe, _RECIPE_KEY, _LINKS_KEY)


def store_pending(root: bpy.types.Object, recipe: Recipe | None) -> None:
    if recipe:
        _store(root, recipe, _PENDING_KEY, _PENDING_LINKS_KEY)
    else:
        root.pop(_PENDING_KEY, None)
        root.pop(_PENDING_LINKS_KEY, None)


def erase_recipe(root: bpy.types.Object) -> None:
    """The clock stays, since petals and materials still read it."""
    for key in list(root.keys()):
        if key.startswith("florigen_") and key != TIME_KEY:
            del root[key]
