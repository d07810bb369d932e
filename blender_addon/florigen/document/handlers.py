"""Keeps plants right when Blender saves, renders, undoes, copies or changes the scene.

Nothing here is needed to render a saved file.
"""

import atexit
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from typing import Any

import bpy

from ..engine.memory import release_memory
from ..engine.resident import end_idle_residents
from ..errors import InputError
from ..importer.animated_objects import ORGAN_KEY
from ..importer.plant_space import plant_space, store_space, stored_space
from ..nodes import clock
from ..nodes.modifiers import own_modifiers
from ..ownership import removing_unused
from . import keyframe_edits, live, motion, plant_time
from .attachments import note_sources
from .blender_exporters import offer_gltf_extension
from .duplicates import keep_own_motion
from .followed_objects import followed_by, follows_objects, is_outdated, note_followed
from .organ_objects import follow_space, follow_visibility, has_lost_organs, organ_objects_of
from .plant_object import CLOCK_KEY, parts_of, store_clock
from .recipe import all_plants, find_plant, is_plant
from .scene_wind import wind_of

# The session_uids of plants seen before. If one of these loses its petals, the artist deleted them.
_known_plants: set[int] = set()
# The frame rate that each scene's plants were last timed for, by the scene's session_uid.
_rates: dict[int, float] = {}
_object_counts = [0]  # the last that was seen
_had_changes = [False]  # before the last change of frame
_is_handling = threading.Lock()


def _on_main_thread(handler: Callable[..., None]) -> Callable[..., None]:
    """Skips calls from a render's thread, and calls that a handler's own changes cause."""

    @wraps(handler)
    def guarded(*arguments: Any) -> None:
        if threading.current_thread() is threading.main_thread() and _is_handling.acquire(False):
            try:
                handler(*arguments)
            finally:
                _is_handling.release()

    return guarded


def _set_rate(root: bpy.types.Object, fps: float) -> None:
    last = root[CLOCK_KEY].to_dict()
    rate = clock.rate_for(fps, last["period"])
    if rate == last["rate"]:
        return
    parts = parts_of(root)
    objects = [root, *organ_objects_of(root), *(parts.all_objects if parts else ())]
    for group in {modifier.node_group for each in objects for modifier in own_modifiers(each)}:
        clock.set_rate(group, rate)
    for owner in plant_time.keyed_owners(objects):
        keyframe_edits.set_rate(owner, rate)
    timing = replace(motion.clock_of(root), rate=rate)
    store_clock(root, timing, last["seconds"], feels_wind=last["feels_wind"])
    with removing_unused([]):
        motion.follow_timeline(root)
    motion.read_wind(parts, timing)


def _follow_rate(scene: bpy.types.Scene, roots: list[bpy.types.Object]) -> None:
    for root in filter(motion.is_moving, roots):
        # A plant in an instanced collection belongs to no scene.
        if scene in root.users_scene or not root.users_scene:
            _set_rate(root, clock.scene_fps(scene))


def _check_rate(scene: bpy.types.Scene, *_: object) -> None:
    scene = scene.original
    if _rates.get(scene.session_uid) != (fps := clock.scene_fps(scene)):
        _rates[scene.session_uid] = fps
        _follow_rate(scene, all_plants())


def _on_new_plant(root: bpy.types.Object, scene: bpy.types.Scene) -> None:
    """Brings a plant up to date that was just added, copied, appended or linked."""
    _known_plants.add(root.session_uid)
    if motion.is_moving(root):
        motion.share_wind(root, scene)
        keep_own_motion(root, is_new=True)
    _follow_rate(scene, [root])
    # If it cannot be edited, the panel says why.
    with suppress(InputError):
        live.resume(root)
        if has_lost_organs(root) and not live.progress_of(root):
            live.grow(root, live.recipe_of(root), wait=False)


def _find_new_plants(scene: bpy.types.Scene) -> None:
    for root in all_plants():
        if root.session_uid not in _known_plants and root.users_collection:
            _on_new_plant(root, scene)


def _root_of(block: bpy.types.ID) -> bpy.types.Object | None:
    is_part = isinstance(block, bpy.types.Object) and (is_plant(block) or ORGAN_KEY in block)
    return find_plant(block) if is_part else None


def _follow_objects(updated: set[bpy.types.ID]) -> None:
    """Grows the plants again whose curves or clipping meshes have changed."""
    for root in (each for each in all_plants() if follows_objects(each) and not each.library):
        with suppress(InputError):
            recipe = live.recipe_of(root)
            sources = followed_by(recipe)
            # What is being edited reaches its data only when the artist leaves that mode.
            is_in_edit = any(each.mode != "OBJECT" for each in sources)
            if is_in_edit or updated.isdisjoint((root, *sources)):
                continue
            space = root.matrix_world @ plant_space(root)
            if is_outdated(root, recipe, space):
                note_followed(root, recipe, space)
                live.grow(root, replace(recipe), wait=False)


def _follow_keys(actions: set[bpy.types.ID] | None = None) -> None:
    """Brings all that moves up to date with the keys of those actions, or of all."""
    for root in filter(motion.is_moving, all_plants()):
        # Blender does not notice by itself that a script has given it an action beside our strip.
        if actions and root.animation_data and root.animation_data.action in actions:
            root.update_tag(refresh={"OBJECT", "DATA", "TIME"})
        keep_own_motion(root)
        motion.follow_keys(root, actions)


def _may_change_motion(depsgraph: bpy.types.Depsgraph | None) -> bool:
    kinds = ("ACTION", "COLLECTION")
    return _object_counts[0] != len(bpy.data.objects) or bool(
        depsgraph and any(map(depsgraph.id_type_updated, kinds))
    )


def _follow_motion(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    """It asks for no evaluation, which during a change of frame crashes Blender 4.2."""
    _object_counts[0] = len(bpy.data.objects)
    _find_new_plants(scene.original)
    _follow_keys({each.id.original for each in depsgraph.updates if each.id.id_type == "ACTION"})


def _before_frame(scene: bpy.types.Scene, *_: object) -> None:
    _check_rate(scene)
    # Afterwards, all that moves counts as changed.
    _had_changes[0] = _may_change_motion(bpy.context.view_layer.depsgraph)


def _after_frame(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    """A change of frame may be all that follows a script's changes."""
    if depsgraph.mode == "VIEWPORT" and _had_changes[0]:
        _follow_motion(scene, depsgraph)


def _after_update(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    if depsgraph.mode != "VIEWPORT":
        return
    _check_rate(scene)
    updates = [(each.id.original, each.is_updated_geometry) for each in depsgraph.updates]
    roots = {root for block, _ in updates if (root := _root_of(block))}
    for root in (each for each in roots if each.session_uid not in _known_plants):
        _on_new_plant(root, scene)
    if _may_change_motion(depsgraph):
        _follow_motion(scene, depsgraph)
    if (wind := wind_of()) and depsgraph.id_type_updated("ACTION"):
        _follow_objects({wind})
    if wind in (block for block, _ in updates):
        _follow_keys(set())
    for root in filter(motion.is_moving, roots):
        keep_own_motion(root)
    # Applying a transform changes geometry, and merely moving the plant does not.
    for root in {_root_of(block) for block, is_geometry in updates if is_geometry}:
        if root and not root.library and root.type == "MESH" and root.mode == "OBJECT":
            if (space := plant_space(root)) != stored_space(root):
                store_space(root, space)
                if motion.is_moving(root) and motion.timed_by(parts_of(root)) == root:
                    motion.place_anchor(parts_of(root), root, space)
            follow_space(root, space)
    if depsgraph.id_type_updated("OBJECT"):
        _follow_objects({block for block, _ in updates})
    # Blender reports no update of an object that is hidden or moved to another collection.
    is_rearranged = depsgraph.id_type_updated("SCENE") or depsgraph.id_type_updated("COLLECTION")
    for root in all_plants() if is_rearranged else roots:
        if not root.library:
            follow_visibility(root)


def _resume_edits(*, pushes_undo: bool) -> None:
    _rates.clear()
    for root in all_plants():
        _known_plants.add(root.session_uid)
        with suppress(InputError):
            live.resume(root, pushes_undo=pushes_undo)


def _after_load(*_: object) -> None:
    offer_gltf_extension()
    _resume_edits(pushes_undo=True)


def _catch_up() -> None:
    """A script may save or render with no update since its changes."""
    _find_new_plants(bpy.context.scene)
    _follow_keys()
    if wind := wind_of():
        _follow_objects({wind})
    live.finish_now()


def _before_save(path: str, *_: object) -> None:
    _catch_up()
    note_sources(path or bpy.data.filepath)


def _before_render(*_: object) -> None:
    _on_main_thread(_catch_up)()
    # A render needs the memory more.
    end_idle_residents()
    release_memory()


_HANDLERS: dict[str, Callable[..., None]] = {
    # Pending edits point to data that is about to be replaced.
    **dict.fromkeys(("undo_pre", "redo_pre", "load_pre"), lambda *_: live.cancel()),
    # Pushing an undo step now would discard the steps that can be redone.
    **dict.fromkeys(("undo_post", "redo_post"), lambda *_: _resume_edits(pushes_undo=False)),
    "load_post": _after_load,
    "save_pre": _on_main_thread(_before_save),
    "render_init": _before_render,
    "frame_change_pre": _on_main_thread(_before_frame),
    "frame_change_post": _on_main_thread(_after_frame),
    "depsgraph_update_post": _on_main_thread(_after_update),
}


def register() -> None:
    """The Python API calls this too, for scripts that never register the panel."""
    offer_gltf_extension()
    for event, handler in _HANDLERS.items():
        if handler not in (handlers := getattr(bpy.app.handlers, event)):
            handlers.append(bpy.app.handlers.persistent(handler))
    atexit.unregister(live.end_runs)
    atexit.register(live.end_runs)


def unregister() -> None:
    for event, handler in _HANDLERS.items():
        if handler in (handlers := getattr(bpy.app.handlers, event)):
            handlers.remove(handler)
    end_idle_residents()
    atexit.unregister(live.end_runs)
