"""A plant's root object stays; its body is replaced, all of it or nothing."""

import math
import time

import bpy

from .errors import InputError
from .fields import own_modifiers
from .importer import Body, make_body
from .ownership import recording, remove_unused, tidying
from .plant_file import PlantFile
from .recipe import Recipe, store_recipe
from .stand_in import has_stand_in, set_stand_in
from .stock import Shape, Stock, is_stock, needed_for
from .wardrobe import Wardrobe

FRAMES_KEY = "florigen_frames"
_PARTS_KEY = "florigen_parts"
_SPARES_KEY = "florigen_spares"
_HEROES_KEY = "florigen_heroes"
_HERO_KEY = "florigen_hero"


def new_root(recipe: Recipe) -> bpy.types.Object:
    """In the active collection, and with no body yet."""
    name, collection = recipe.values["name"] or "plant", bpy.context.collection
    if collection.library or collection.override_library:
        raise InputError(f"the active collection {collection.name} is linked; choose another")
    with recording([]):
        mesh = bpy.data.meshes.new(f"{name} seed")
    root = bpy.data.objects.new(name, mesh)
    store_recipe(root, recipe)
    collection.objects.link(root)
    return root


def parts_of(root: bpy.types.Object) -> bpy.types.Collection | None:
    return root.get(_PARTS_KEY)


def heroes_of(root: bpy.types.Object) -> list[bpy.types.Object]:
    own = [child for child in root.children if _HERO_KEY in child]
    return own + [hair for hero in own for hair in hero.children if _HERO_KEY in hair]


def has_lost_heroes(root: bpy.types.Object) -> bool:
    """As a copy has that was made of the root alone."""
    return bool(root.get(_HEROES_KEY)) and not heroes_of(root)


def drop_parts(root: bpy.types.Object) -> None:
    """For use while `tidying`."""
    for modifier in own_modifiers(root):
        root.modifiers.remove(modifier)
    parts = root.pop(_PARTS_KEY, None)
    # Appending links it to the scene, where it would stay.
    if parts and not parts.library and all(parts_of(each) != parts for each in bpy.data.objects):
        bpy.data.collections.remove(parts)


def remove_plant(root: bpy.types.Object) -> None:
    with tidying([]):
        drop_parts(root)
        bpy.data.batch_remove([root, *heroes_of(root)])


def _gather_parts(name: str, body: Body, made: list[bpy.types.ID]) -> bpy.types.Collection:
    """Hidden, since appending a plant puts all that it needs into the scene."""
    parts = bpy.data.collections.new(f"{name} parts")
    parts.hide_viewport = parts.hide_render = True
    collections = [each for each in made if isinstance(each, bpy.types.Collection)]
    placed = {body.model, *body.heroes, *(o for each in collections for o in each.objects)}
    for collection in collections:
        parts.children.link(collection)
    for block in made:
        if isinstance(block, bpy.types.Object) and block not in placed:
            parts.objects.link(block)
    return parts


def _replace_heroes(root: bpy.types.Object, heroes: list[bpy.types.Object]) -> None:
    bpy.data.batch_remove(heroes_of(root))
    root[_HEROES_KEY] = len(heroes)
    for hero in heroes:
        hero[_HERO_KEY] = True
        hero.parent = hero.parent or root
        for collection in root.users_collection:
            collection.objects.link(hero)


def _shapes_of(root: bpy.types.Object) -> list[Shape]:
    parts = parts_of(root)
    return [each.data for each in (parts.all_objects if parts else ()) if is_stock(each.data)]


def _spares_of(root: bpy.types.Object) -> list[Shape]:
    """While it shows a draft: the shapes of the body before, which the next may need."""
    return [each for each in root.get(_SPARES_KEY, ()) if is_stock(each)]


def _give_body(root: bpy.types.Object, body: Body, parts: bpy.types.Collection) -> None:
    is_light = has_stand_in(root)
    drop_parts(root)
    root.data, root[_PARTS_KEY], root[FRAMES_KEY] = body.model.data, parts, body.frames
    for place, given in enumerate(body.model.modifiers):
        modifier = root.modifiers.new(given.name, "NODES")
        modifier.node_group, modifier.show_render = given.node_group, given.show_render
        modifier.show_expanded = False
        root.modifiers.move(len(root.modifiers) - 1, place)
    set_stand_in(root, is_light)
    _replace_heroes(root, body.heroes)


class Import:
    """Makes a file's data in slices of time, and then gives it to a root at one stroke."""

    def __init__(self, file: PlantFile, root: bpy.types.Object, *, is_draft: bool = False) -> None:
        self._file, self._root, self._is_draft = file, root, is_draft
        if not is_draft and _SPARES_KEY in root:
            # Now, so that the last step is short and the new shapes find their names free.
            with tidying([]):
                root[_SPARES_KEY] = needed_for(file, _spares_of(root))
        self._begin()

    def _begin(self) -> None:
        self.share = 0.0
        self._wardrobe = Wardrobe(self._root, is_draft=self._is_draft)
        stock = Stock(self._file.name, [*_spares_of(self._root), *_shapes_of(self._root)])
        self._steps = make_body(self._file, self._wardrobe, stock)
        self._made: list[bpy.types.ID] = []
        self._body: Body | None = None

    def advance(self, seconds: float) -> bool:
        """Whether all is made."""
        end = time.monotonic() + seconds
        with recording(self._made):
            try:
                while self._body is None and time.monotonic() < end:
                    self.share = next(self._steps)
            except StopIteration as last:
                self._body = last.value
        return self._body is not None

    def finish(self, recipe: Recipe) -> None:
        if self._wardrobe.is_outdated():
            self.discard()
            self._begin()
        try:
            self.advance(math.inf)
        except BaseException:
            self.discard()
            raise
        assert self._body
        root, body = self._root, self._body
        with tidying(self._made):
            if not self._is_draft:
                root.pop(_SPARES_KEY, None)
            elif spares := _spares_of(root) or _shapes_of(root):
                root[_SPARES_KEY] = spares
            self._wardrobe.put_on(body.model.data)
            _give_body(root, body, _gather_parts(self._file.name, body, self._made))
            store_recipe(root, recipe)

    def discard(self) -> None:
        remove_unused(self._made)


def place_plant(file: PlantFile) -> bpy.types.Object:
    """Adds the plant to the active collection, and returns its root object."""
    recipe = Recipe(file.recipe, file.branch)
    root = new_root(recipe)
    try:
        Import(file, root).finish(recipe)
    except BaseException:
        remove_plant(root)
        raise
    return root
