"""A plant's root object. Regenerating replaces all of its generated data, or none."""

import math
import time
from collections.abc import Generator, Iterator
from pathlib import Path

import bpy
from mathutils import Matrix

from ..engine.plant_file import PlantFile
from ..errors import InputError, LossHandler, warn_of_losses
from ..importer import PARTS, GeneratedData, make_data
from ..importer.mesh_cache import MeshCache, is_cached, stamp_of
from ..importer.meshes import Geometry
from ..importer.plant_space import axis_vertices, move_into, plant_space, scene_units, store_space
from ..importer.stand_in import choose_viewport_modifiers, has_stand_in
from ..nodes.clock import Clock, clock_for
from ..nodes.modifiers import modifier_for, own_modifiers, take_modifiers
from ..ownership import recording, remove_unused, removing_unused
from . import mesh_edits, organ_objects
from .assets import materials_of
from .blender_exporters import set_instancer
from .drafts import DRAFT_KEY, draft_parts_of, drop_draft, show_draft
from .history import store_history
from .keyframe_edits import has_lost_keys
from .material_cache import MaterialCache, count_our_slots
from .organ_objects import organ_objects_of
from .recipe import Recipe, is_plant, store_recipe, stored_recipe

FRAMES_KEY = "florigen_frames"
CLOCK_KEY = "florigen_clock"
MEASURES_KEY = "florigen_measures"
GONE_EDITS_KEY = "florigen_gone_edits"
_PARTS_KEY = "florigen_parts"
_SHAPE_KEY = "florigen_shape"  # of the parts
_HAS_PARTS_KEY = "florigen_has_instances"


def new_root(recipe: Recipe) -> bpy.types.Object:
    """An empty root object in the active collection."""
    name, collection = recipe.values["name"] or "plant", bpy.context.collection
    if collection.library or collection.override_library:
        raise InputError(f"the active collection {collection.name} is linked; choose another")
    with recording([]):
        mesh = bpy.data.meshes.new(f"{name} seed")
    root = bpy.data.objects.new(name, mesh)
    store_recipe(root, recipe)
    store_space(root, scene_units())
    collection.objects.link(root)
    return root


def parts_of(root: bpy.types.Object) -> bpy.types.Collection | None:
    return root.get(_PARTS_KEY)


def has_lost_parts(root: bpy.types.Object) -> bool:
    """True after Convert to Mesh or applying our modifier, both of which drop the instances."""
    return bool(root.get(_HAS_PARTS_KEY)) and not modifier_for(root, PARTS)


def is_joined(candidate: bpy.types.Object) -> bool:
    """Whether a plant was joined to the object. Blender's Join takes only the plant's own mesh."""
    return candidate.type == "MESH" and len(axis_vertices(candidate.data)) > 4 * is_plant(candidate)


def frame_range_of(root: bpy.types.Object) -> tuple[int, int]:
    start = stored_recipe(root).start_frame
    return start, start + root.get(FRAMES_KEY, 1) - 1


def is_in_object_mode(root: bpy.types.Object) -> bool:
    """In any other mode, Blender holds on to the mesh that would be replaced."""
    return all(each.mode == "OBJECT" for each in (root, *organ_objects_of(root)))


def require_object_mode(root: bpy.types.Object, done: str) -> None:
    if not is_in_object_mode(root):
        raise InputError(f"{root.name} can be {done} only in Object Mode")


def _release_parts(root: bpy.types.Object) -> None:
    parts = root.pop(_PARTS_KEY, None)
    # Format 1 kept the meshes of the last full plant here, while it showed a draft.
    root.pop("florigen_spares", None)
    # Removed by hand, since appending a plant links this collection to the scene.
    if parts and not parts.library and all(parts_of(each) != parts for each in bpy.data.objects):
        bpy.data.collections.remove(parts)


def drop_parts(root: bpy.types.Object) -> None:
    """Call it within `removing_unused`."""
    drop_draft(root)
    for modifier in own_modifiers(root):
        root.modifiers.remove(modifier)
    set_instancer(root, False)
    _release_parts(root)


def remove_plant(root: bpy.types.Object) -> None:
    with removing_unused([]):
        drop_parts(root)
        organ_objects.remove_objects({root, *organ_objects_of(root)}, root.parent)


def next_space(root: bpy.types.Object, recipe: Recipe) -> Matrix:
    """The plant's space after regenerating. It changes only for a scatter on an object.

    Such plants are scaled and tilted with their ground, and must grow upright and of true size
    again.
    """
    space = plant_space(root)
    if not isinstance(recipe.links.get(recipe.at(("terrain", "file"))), bpy.types.Object):
        return space
    bpy.context.view_layer.update()
    now = root.matrix_world @ space
    turn = Matrix.Rotation(math.atan2(now[1][0], now[0][0]), 4, "Z")
    upright = Matrix.Translation(now.translation) @ turn @ scene_units()
    is_upright = all((a - b).length < 1e-5 * b.length for a, b in zip(now, upright, strict=True))
    return space if is_upright else root.matrix_world.inverted_safe() @ upright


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


def store_clock(root: bpy.types.Object, clock: Clock, seconds: float) -> None:
    root[CLOCK_KEY] = {"rate": clock.rate, "period": clock.period, "seconds": seconds}
    root[FRAMES_KEY] = round(seconds * clock.rate)


class Import:
    """Builds a file's data in slices of time, and then gives all of it to a root at once."""

    def __init__(
        self, file: PlantFile, root: bpy.types.Object, recipe: Recipe, *, is_draft: bool = False
    ) -> None:
        self._file, self._root, self._is_draft = file, root, is_draft
        self._recipe = recipe.with_start_frame()
        self._begin()

    def _begin(self) -> None:
        self.share = 0.0
        self._clock = clock_for(self._file, self._recipe.start_frame)
        of_assets = materials_of(self._recipe.assets().values())
        self._material_cache = MaterialCache(self._root, of_assets, is_draft=self._is_draft)
        self._mesh_cache = MeshCache(self._file.name, _shapes_of(self._root))
        self._steps = self._make()
        self._made: list[bpy.types.ID] = []
        # None once it is built, if only materials are.
        self._generated: GeneratedData | None = None
        self._is_built = False

    def _needs_only_materials(self) -> bool:
        root, parts = self._root, parts_of(self._root)
        if self._is_draft or not parts or not self._file.shape:
            return False
        return (
            parts.get(_SHAPE_KEY) == stamp_of(self._file.name, self._file.shape)
            # Regenerate, with no setting changed, makes all of it again.
            and stored_recipe(root).values != self._recipe.values
            and modifier_for(root, PARTS) is not None
            and next_space(root, self._recipe) == plant_space(root)
            and self._material_cache.keeps_all([*parts.all_objects, *organ_objects_of(root)])
        )

    def _make(self) -> Generator[float, None, GeneratedData | None]:
        materials = self._material_cache.choose(self._file, self._clock)
        if self._needs_only_materials():
            return None
        yield 0
        return (yield from make_data(self._file, materials, self._mesh_cache, self._clock))

    def advance(self, seconds: float) -> bool:
        """Works for about so many seconds, and returns whether all the data is built."""
        end = time.monotonic() + seconds
        with recording(self._made):
            try:
                while not self._is_built and time.monotonic() < end:
                    self.share = next(self._steps)
            except StopIteration as last:
                self._generated, self._is_built = last.value, True
        return self._is_built

    def finish(self, on_losses: LossHandler = warn_of_losses) -> None:
        """`on_losses` is told of the artist's work that would be lost, and may raise to keep it."""
        clock = clock_for(self._file, self._recipe.start_frame)
        lacks_shape = self._is_built and not self._generated and not self._needs_only_materials()
        if self._material_cache.is_outdated() or clock != self._clock or lacks_shape:
            self.discard()
            self._begin()
        try:
            self.advance(math.inf)
            if not self._generated:
                self._replace_materials()
            elif self._is_draft:
                self._show_draft(self._generated)
            else:
                self._replace_data(self._generated, on_losses)
        except BaseException:
            self.discard()
            raise

    def _show_draft(self, generated: GeneratedData) -> None:
        move_into(generated.template, space := next_space(self._root, self._recipe))
        with removing_unused(self._made):
            self._material_cache.assign(generated.template.data)
            parts = _gather_parts(f"{self._file.name} draft", generated, self._made)
            show_draft(self._root, generated, parts, space)

    def _replace_materials(self) -> None:
        with removing_unused(self._made):
            recipe = self._recipe.with_attachments(self._file)
            self._material_cache.update()
            drop_draft(self._root)
            store_recipe(self._root, recipe)
            if self._file.history:
                store_history(self._root, self._file.history)

    def _replace_data(self, generated: GeneratedData, on_losses: LossHandler) -> None:
        root, template, old = self._root, generated.template, stored_recipe(self._root)
        unique = [each.hash for each in self._file.prototypes if each.parts and not each.instances]
        mesh_edits.record_generated(template.data, "".join(unique))
        organ_objects.follow_space(root, old_space := plant_space(root))
        # Convert to Mesh applies our modifiers, which does not count as editing the mesh.
        is_converted = not modifier_for(root, PARTS)
        has_edits = not is_converted and mesh_edits.has_edited_geometry(root.data, old_space)
        # Regenerate, with no setting changed, is how the artist gets the generated mesh back.
        is_edit = old.values != self._recipe.values
        space = next_space(root, self._recipe)
        is_same_mesh = mesh_edits.has_same_content(root.data, template.data)
        keeps_mesh = has_edits and is_edit and is_same_mesh
        losses = [f"your changes to the mesh of {root.name}"] * (has_edits and not keeps_mesh)
        losses += mesh_edits.layers_lost(root, template.data)
        losses += [f"your changes to {name}" for name in sorted(self._mesh_cache.edited)]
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
            _release_parts(root)
            root.data = template.data
            root[_PARTS_KEY] = _gather_parts(self._file.name, generated, self._made)
            root[_PARTS_KEY][_SHAPE_KEY] = stamp_of(self._file.name, self._file.shape)
            root[DRAFT_KEY], root[_HAS_PARTS_KEY] = False, generated.has_parts
            take_modifiers(root, template)
            choose_viewport_modifiers(root, shows_stand_in)
            set_instancer(root, generated.has_parts and generated.instances_objects)
            organ_objects.replace_organs(root, generated.organs, space)
            animation = self._file.animation
            store_clock(root, self._clock, animation.frames / animation.fps if animation else 0)
            store_space(root, space)
            store_recipe(root, recipe)
            root[MEASURES_KEY], root[GONE_EDITS_KEY] = self._file.measures, self._file.gone_edits
            if self._file.history:
                store_history(root, self._file.history)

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
