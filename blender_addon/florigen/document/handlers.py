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

from ..engine.resident import end_idle_residents
from ..errors import InputError
from ..importer.animated_objects import ORGAN_KEY
from ..importer.material_edits import maps_of
from ..importer.plant_space import plant_space, store_space, stored_space
from ..nodes import clock
from ..nodes.modifiers import own_modifiers
from . import keyframe_edits, live
from .attachments import note_sources
from .blender_exporters import offer_gltf_extension
from .followed_objects import followed_by, follows_objects, is_outdated, note_followed
from .organ_objects import follow_space, follow_visibility, has_lost_organs, organ_objects_of
from .plant_object import CLOCK_KEY, parts_of, store_clock
from .recipe import all_plants, find_plant, is_plant

# The session_uids of plants seen before. If one of these loses its petals, the artist deleted them.
_known_plants: set[int] = set()
# The frame rate that each scene's plants were last timed for, by the scene's session_uid.
_rates: dict[int, float] = {}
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
    last = root[CLOCK_KEY]
    rate = clock.rate_for(fps, last["period"])
    if rate == last["rate"]:
        return
    parts = parts_of(root)
    objects = [root, *organ_objects_of(root), *(parts.all_objects if parts else ())]
    for group in {modifier.node_group for each in objects for modifier in own_modifiers(each)}:
        clock.set_rate(group, rate)
    shape_keys = [each.data.shape_keys for each in objects if each.type == "MESH"]
    maps = [maps_of(slot.material) for slot in root.material_slots]
    for owner in filter(None, (*objects, *shape_keys, *maps)):
        keyframe_edits.set_rate(owner, rate)
    store_clock(root, clock.Clock(0, rate, last["period"]), last["seconds"])


def _follow_rate(scene: bpy.types.Scene, roots: list[bpy.types.Object]) -> None:
    for root in (each for each in roots if each.get(CLOCK_KEY, {}).get("seconds")):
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
    _follow_rate(scene, [root])
    # If it cannot be edited, the panel says why.
    with suppress(InputError):
        live.resume(root)
        if has_lost_organs(root) and not live.progress_of(root):
            live.grow(root, live.recipe_of(root), wait=False)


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


def _after_update(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    if depsgraph.mode != "VIEWPORT":
        return
    _check_rate(scene)
    updates = [(each.id.original, each.is_updated_geometry) for each in depsgraph.updates]
    roots = {root for block, _ in updates if (root := _root_of(block))}
    for root in (each for each in roots if each.session_uid not in _known_plants):
        _on_new_plant(root, scene)
    # Applying a transform changes geometry, and merely moving the plant does not.
    for root in {_root_of(block) for block, is_geometry in updates if is_geometry}:
        if root and not root.library and root.type == "MESH" and root.mode == "OBJECT":
            if (space := plant_space(root)) != stored_space(root):
                store_space(root, space)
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


def _before_save(path: str, *_: object) -> None:
    live.finish_now()
    note_sources(path or bpy.data.filepath)


def _before_render(*_: object) -> None:
    _on_main_thread(live.finish_now)()
    # A render needs the memory more.
    end_idle_residents()


_HANDLERS: dict[str, Callable[..., None]] = {
    # Pending edits point to data that is about to be replaced.
    **dict.fromkeys(("undo_pre", "redo_pre", "load_pre"), lambda *_: live.cancel()),
    # Pushing an undo step now would discard the steps that can be redone.
    **dict.fromkeys(("undo_post", "redo_post"), lambda *_: _resume_edits(pushes_undo=False)),
    "load_post": _after_load,
    "save_pre": _on_main_thread(_before_save),
    "render_init": _before_render,
    "frame_change_pre": _on_main_thread(_check_rate),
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
