"""Gives a file's data to a root object, in one last step that follows all checks."""

import math
import time
from collections.abc import Callable, Generator, Iterator
from functools import partial
from pathlib import Path

import bpy

from ..engine.plant_file import PlantFile
from ..errors import LossHandler, warn_of_losses
from ..importer import PARTS, GeneratedData, make_data
from ..importer.mesh_cache import MeshCache, is_cached, stamp_of
from ..importer.meshes import Geometry, Materials
from ..importer.plant_space import (
    move_into,
    plant_space,
    store_space,
    transform_mesh,
)
from ..importer.refilling import Refill, plan_refill, refill_own_mesh, unique_prototype
from ..importer.stand_in import STAND_IN, choose_viewport_modifiers, has_stand_in
from ..nodes.clock import clock_for
from ..nodes.modifiers import modifier_for, take_modifiers
from ..ownership import recording, remove_unused, removing_unused
from . import mesh_edits, motion, organ_objects
from .assets import materials_of
from .blender_exporters import set_instancer
from .contacts import show_pushers
from .drafts import DRAFT_KEY, draft_parts_of, drop_draft, show_draft
from .history import fill_holder, new_holder, store_history
from .keyframe_edits import has_lost_keys
from .material_cache import MaterialCache, count_our_slots
from .organ_objects import organ_objects_of
from .plant_object import (
    GONE_EDITS_KEY,
    HAS_PARTS_KEY,
    MEASURES_KEY,
    MESHING_KEY,
    PARTS_KEY,
    has_artists_work,
    is_in_object_mode,
    new_root,
    next_space,
    parts_of,
    release_parts,
    remove_plant,
    store_clock,
)
from .recipe import Recipe, store_recipe, stored_recipe

_SHAPE_KEY = "florigen_shape"  # of the parts


def _gather_parts(
    name: str, generated: GeneratedData, made: list[bpy.types.ID]
) -> bpy.types.Collection:
    """Collects the parts in a hidden collection, as appending a plant links them to the scene."""
    parts = bpy.data.collections.new(f"{name} parts")
    parts.hide_viewport = parts.hide_render = True
    collections = [each for each in made if isinstance(each, bpy.types.Collection)]
    placed = {
        generated.template,
        *generated.organs,
        *(o for each in collections for o in each.objects),
    }
    for collection in collections:
        parts.children.link(collection)
    for block in made:
        if isinstance(block, bpy.types.Object) and block not in placed:
            parts.objects.link(block)
    return parts


def _shapes_of(root: bpy.types.Object) -> list[Geometry]:
    collections = filter(None, (draft_parts_of(root), parts_of(root)))
    return [
        each.data for parts in collections for each in parts.all_objects if is_cached(each.data)
    ]


def _retimed_parts(root: bpy.types.Object) -> Iterator[bpy.types.Object]:
    parts = parts_of(root)
    for part in parts.all_objects if parts else ():
        if any(
            has_lost_keys(each, None) for each in (part, getattr(part.data, "shape_keys", None))
        ):
            yield part


# Gives the new data to the root, at once.
LastStep = Callable[[LossHandler], None]


class Import:
    """Builds a file's data in slices of time, and then gives all of it to a root at once."""

    def __init__(
        self, file: PlantFile, root: bpy.types.Object, recipe: Recipe, *, is_draft: bool = False
    ) -> None:
        self._file, self._root, self._is_draft = file, root, is_draft
        self._recipe = recipe.with_start_frame()
        self.was_in_place = False
        self._seconds = file.animation.frames / file.animation.fps if file.animation else 0
        self._begin()

    def _begin(self) -> None:
        self.share = 0.0
        self._clock = clock_for(self._file, self._recipe.start_frame)
        of_assets = materials_of(self._recipe.assets().values())
        self._material_cache = MaterialCache(self._root, of_assets, is_draft=self._is_draft)
        self._materials: Materials = []
        self._steps = self._make()
        self._made: list[bpy.types.ID] = []
        # Made ahead for a refill: meshes by their hash, and what holds the history.
        self._meshes: dict[str, bpy.types.Mesh] = {}
        self._holder: bpy.types.Palette | None = None
        self._last_step: LastStep | None = None

    def _parts_to_keep(self) -> bpy.types.Collection | None:
        """The plant's parts, if this edit may leave them to it."""
        root = self._root
        may_stay = (
            not self._is_draft
            and is_in_object_mode(root)
            # Regenerate, with no setting changed, makes all of it again.
            and stored_recipe(root).values != self._recipe.values
            and modifier_for(root, PARTS) is not None
            and next_space(root, self._recipe) == plant_space(root)
        )
        return parts_of(root) if may_stay else None

    def _plan_refill(self) -> Refill | None:
        root, unique = self._root, unique_prototype(self._file)
        if not (parts := self._parts_to_keep()):
            return None
        mesh, old = root.data, stored_recipe(root)
        is_alike = old.values["name"] == self._file.name and not old.at(("animation", "animate"))
        is_own = mesh.users == 1 and not mesh.library and mesh.polygons
        has_mesh_slots = all(slot.link == "DATA" for slot in root.material_slots)
        if not (unique and is_alike and is_own and has_mesh_slots):
            return None
        if not self._material_cache.has_same_roles() or not modifier_for(root, STAND_IN):
            return None
        if not mesh_edits.has_content(mesh, unique.hash) and has_artists_work(root):
            return None
        return plan_refill(parts, self._file, self._materials)

    def _needs_only_materials(self) -> bool:
        parts, file = self._parts_to_keep(), self._file
        if not parts or not file.shape or parts.get(_SHAPE_KEY) != stamp_of(file.name, file.shape):
            return False
        return self._material_cache.keeps_all([*parts.all_objects, *organ_objects_of(self._root)])

    def _make_ahead(self, refill: Refill, cache: MeshCache) -> Iterator[float]:
        for content, prototype in refill.missing.items():
            self._meshes[content] = cache.mesh(prototype, self._materials)
            yield len(self._meshes) / len(refill.missing)
        if self._file.history:
            self._holder = new_holder()
            fill_holder(self._holder, self._file.history)
            yield 1

    def _make(self) -> Generator[float, None, LastStep]:
        self._materials = self._material_cache.choose(self._file)
        if self._needs_only_materials():
            return lambda _: self._update_in_place(None)
        refill = self._plan_refill()
        # Removing a draft makes Blender go over all objects anyway, so then new meshes cost no
        # more than old ones, and can be made in slices.
        if refill and not draft_parts_of(self._root):
            return lambda _: self._update_in_place(refill)
        cache = MeshCache(self._file.name, _shapes_of(self._root))
        if refill:
            yield from self._make_ahead(refill, cache)
            # The artist may have changed the plant meanwhile.
            if refill := self._plan_refill():
                return lambda _: self._update_in_place(refill)
        yield 0
        generated = yield from make_data(self._file, self._materials, cache, self._clock)
        if self._is_draft:
            return lambda _: self._show_draft(generated)
        return partial(self._replace_data, generated, cache.edited)

    def _build(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        with recording(self._made):
            try:
                self.share = next(self._steps)
                while time.monotonic() < end:
                    self.share = next(self._steps)
            except StopIteration as last:
                self._last_step = last.value

    def advance(self, seconds: float, on_losses: LossHandler = warn_of_losses) -> bool:
        """Works for about so many seconds, and returns whether the plant has its new data.

        `on_losses` is told of the artist's work that would be lost, and may raise to keep it.
        """
        if self._is_outdated():
            self.discard()
            self._begin()
        try:
            if not self._last_step:
                self._build(seconds)
            if not self._last_step or not is_in_object_mode(self._root):
                return False
            self._last_step(on_losses)
        except BaseException:
            self.discard()
            raise
        return True

    def finish(self, on_losses: LossHandler = warn_of_losses) -> None:
        self.advance(math.inf, on_losses)

    def _is_outdated(self) -> bool:
        clock = clock_for(self._file, self._recipe.start_frame)
        return clock != self._clock or self._material_cache.is_outdated()

    def _show_draft(self, generated: GeneratedData) -> None:
        move_into(generated.template, space := next_space(self._root, self._recipe))
        with removing_unused(self._made):
            self._material_cache.assign(generated.template.data)
            parts = _gather_parts(f"{self._file.name} draft", generated, self._made)
            show_draft(self._root, generated, parts, space)
            frames = round(self._seconds * self._clock.rate)
            motion.start_draft(self._root, self._recipe, self._clock, frames, space)

    def _store_growth(self, recipe: Recipe) -> None:
        root, file = self._root, self._file
        store_recipe(root, recipe)
        root[MEASURES_KEY], root[GONE_EDITS_KEY] = file.measures, file.gone_edits
        root[PARTS_KEY][_SHAPE_KEY] = stamp_of(file.name, file.shape)
        meshing = {"for_editing": file.is_for_editing, "sections": file.has_sections}
        root[PARTS_KEY][MESHING_KEY] = meshing
        if file.history:
            store_history(root, file.history, self._holder)
        motion.start_motion(root, recipe)
        motion.drop_idle_wind()

    def _refill(self, refill: Refill) -> None:
        mesh, unique = self._root.data, unique_prototype(self._file)
        if unique and not mesh_edits.has_content(mesh, unique.hash):
            space = plant_space(self._root)
            refill_own_mesh(mesh, unique, self._materials)
            mesh_edits.record_generated(mesh, unique.hash)
            transform_mesh(mesh, space)
        refill.fill_parts(mesh, self._meshes)

    def _update_in_place(self, refill: Refill | None) -> None:
        self.was_in_place = True
        with removing_unused(self._made):
            recipe = self._recipe.with_attachments(self._file)
            self._material_cache.update()
            drop_draft(self._root)
            if refill:
                self._refill(refill)
            self._store_growth(recipe)

    def _replace_data(
        self, generated: GeneratedData, edited: set[str], on_losses: LossHandler
    ) -> None:
        """`edited` are the names of the twigs' meshes that the artist had changed."""
        root, template, old = self._root, generated.template, stored_recipe(self._root)
        content = unique.hash if (unique := unique_prototype(self._file)) else ""
        mesh_edits.record_generated(template.data, content)
        organ_objects.follow_space(root, old_space := plant_space(root))
        # Convert to Mesh applies our modifiers, which does not count as editing the mesh.
        is_converted = not modifier_for(root, PARTS)
        has_edits = not is_converted and mesh_edits.has_edited_geometry(root.data, old_space)
        # Regenerate, with no setting changed, is how the artist gets the generated mesh back.
        is_edit = old.values != self._recipe.values
        space = next_space(root, self._recipe)
        keeps_mesh = has_edits and is_edit and mesh_edits.has_content(root.data, content)
        losses = [f"your changes to the mesh of {root.name}"] * (has_edits and not keeps_mesh)
        losses += mesh_edits.layers_lost(root, template.data)
        losses += [f"your changes to {name}" for name in sorted(edited)]
        losses += [f"your keyframes of {each.name}" for each in _retimed_parts(root)]
        is_same_shot = old.values.get("animation") == self._recipe.values.get("animation")
        losses += organ_objects.organ_losses(root, generated.organs, is_same_shot)
        if losses:
            on_losses(root.name, losses)

        move_into(template, space)
        with removing_unused(self._made):
            recipe, shows_stand_in = self._recipe.with_attachments(self._file), has_stand_in(root)
            self._material_cache.assign(template.data)
            if keeps_mesh:
                template.data = self._material_cache.copy_slots(root.data.copy(), template.data)
            else:
                mesh_edits.transfer_mesh_edits(root, template, count_our_slots(root.data))
            drop_draft(root)
            release_parts(root)
            root.data = template.data
            root[PARTS_KEY] = _gather_parts(self._file.name, generated, self._made)
            root[DRAFT_KEY], root[HAS_PARTS_KEY] = False, generated.has_parts
            take_modifiers(root, template)
            choose_viewport_modifiers(root, shows_stand_in)
            organ_objects.replace_organs(root, generated.organs, space)
            store_clock(root, self._clock, self._seconds, feels_wind=recipe.feels_wind())
            show_pushers(root)
            store_space(root, space)
            self._store_growth(recipe)
            set_instancer(root, generated.has_parts and generated.instances_objects)

    def discard(self) -> None:
        remove_unused(self._made)


def place_plant(
    file: PlantFile, recipe: Recipe | None = None, folder: Path | None = None
) -> bpy.types.Object:
    """Adds the plant to the active collection, and returns its root. `folder` has the file."""
    recipe = recipe or Recipe.of_file(file)
    root = new_root(recipe)
    try:
        with recording([]):
            store_recipe(root, recipe := recipe.with_attachments(file, folder))
        Import(file, root, recipe).finish()
    except BaseException:
        remove_plant(root)
        raise
    return root
