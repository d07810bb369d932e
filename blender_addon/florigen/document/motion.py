"""Ties a plant's parts to its root's clock and place, and to the scene's wind."""

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ..engine.plant_file import acts_of
from ..importer.plant_space import scene_units, stored_space
from ..importer.wind_parts import ANCHOR_KEY, TABLE_KEY, fill_table
from ..nodes.clock import CLOCK_PART_KEY, Clock
from ..nodes.drivers import drive, driver_of, source_of
from ..nodes.wind import WIND_NODE
from ..ownership import is_ours
from . import plant_time, scene_wind
from .drafts import draft_parts_of
from .organ_objects import organ_objects_of
from .plant_object import CLOCK_KEY, FRAMES_KEY, parts_of
from .recipe import Recipe, all_plants, stored_recipe

_STAMP = "stamp"


def clock_of(root: bpy.types.Object) -> Clock:
    stored = root[CLOCK_KEY]
    return Clock(stored["start"], stored["rate"], stored["period"])


def is_moving(root: bpy.types.Object) -> bool:
    """False too for a plant of format 1, which follows the timeline until it is regenerated."""
    stored = root.get(CLOCK_KEY, {})
    return bool(stored.get("seconds")) and "start" in stored and not root.library


def part_with(parts: bpy.types.Collection | None, key: str) -> bpy.types.Object | None:
    return next((each for each in (parts.objects if parts else ()) if key in each), None)


def timed_by(parts: bpy.types.Collection) -> bpy.types.Object | None:
    """The root whose clock the parts read."""
    owners = plant_time.keyed_owners(
        [part] if (part := part_with(parts, CLOCK_PART_KEY)) else parts.all_objects
    )
    sources = (source_of(driver) for owner in owners for driver in owner.animation_data.drivers)
    return next((source for source, path in sources if path == plant_time.TIME_PATH), None)


def follow_timeline(root: bpy.types.Object) -> None:
    """Call it within `removing_unused`."""
    only_sways = acts_of(stored_recipe(root).values) == ["wind"]
    plant_time.follow_timeline(root, clock_of(root), root[FRAMES_KEY], only_sways=only_sways)


def wind_read_by(parts: bpy.types.Collection | None) -> bpy.types.Object | None:
    table = part_with(parts, TABLE_KEY)
    return source_of(driver_of(table, "location"))[0] if table else None


def read_wind(parts: bpy.types.Collection | None, clock: Clock) -> None:
    """Points the parts at the scene's wind, and samples its keys if those have changed."""
    table, wind = part_with(parts, TABLE_KEY), wind_read_by(parts)
    # A plant of another scene keeps that scene's wind.
    if not wind or not wind.users_scene:
        wind = scene_wind.wind_of() or wind
    if not table or not wind:
        return
    drive(table, "location", 0, wind, scene_wind.CHANNELS["speed"][0])
    drive(table, "location", 1, wind, "rotation_euler[2]")
    if (
        socket := table.modifiers[0].node_group.nodes[WIND_NODE].inputs["Object"]
    ).default_value != wind:
        socket.default_value = wind
    keyed, metres = scene_wind.sample_keys(wind, clock), 1 / scene_units()[0][0]
    values = (np.ravel(-1 if each is None else each) for each in (*vars(keyed).values(), metres))
    if table[TABLE_KEY].get(_STAMP) != (stamp := str(hash(tuple(np.concatenate(list(values)))))):
        table[TABLE_KEY][_STAMP] = stamp
        fill_table(table, keyed, metres)


def place_anchor(
    parts: bpy.types.Collection | None, root: bpy.types.Object | None, space: Matrix
) -> None:
    """Without a root, it stays at the world's origin, as the parts of a draft do."""
    if not (anchor := part_with(parts, ANCHOR_KEY)):
        return
    anchor.matrix_basis = space
    if root:
        follower = (
            anchor.constraints[0]
            if anchor.constraints
            else anchor.constraints.new("COPY_TRANSFORMS")
        )
        follower.target, follower.mix_mode = root, "BEFORE_FULL"


def tie_parts(root: bpy.types.Object) -> None:
    parts = parts_of(root)
    plant_time.play_by_clock(root, [*(parts.all_objects if parts else ()), *organ_objects_of(root)])
    place_anchor(parts, root, stored_space(root))
    read_wind(parts, clock_of(root))


def follow_keys(root: bpy.types.Object, actions: set[bpy.types.ID] | None) -> None:
    """Follows the artist's changes to those actions, or to any, and to the wind's keys."""
    parts = parts_of(root)
    if parts and timed_by(parts) not in (root, None):
        parts = None
    objects = [*(parts.all_objects if parts and actions != set() else ()), *organ_objects_of(root)]
    if actions is not None:
        objects = [
            each
            for each in objects
            if any(
                owner.animation_data.action in (*actions, None)
                for owner in plant_time.keyed_owners([each])
            )
        ]
    plant_time.play_by_clock(root, objects)
    read_wind(parts, clock_of(root))


def share_wind(root: bpy.types.Object, scene: bpy.types.Scene) -> None:
    """A plant that is appended brings its wind. That becomes the scene's, if it has none."""
    brought = wind_read_by(parts_of(root))
    if (
        not brought
        or brought == (own := scene_wind.wind_of(scene))
        or scene not in root.users_scene
    ):
        return
    if own:
        for collection in (
            each for each in brought.users_collection if brought.users_scene == (scene,)
        ):
            collection.objects.unlink(brought)
        return
    if scene not in brought.users_scene:
        scene.collection.objects.link(brought)
    scene[scene_wind.WIND_KEY] = brought


def _give_wind(recipe: Recipe) -> None:
    """Makes the scene's wind, or changes it to what the recipe asks for."""
    wind, asked = scene_wind.wind_of(), recipe.asked_wind()
    if not wind and recipe.feels_wind():
        wind = scene_wind.add_wind()
        wind.location = scene_units() @ Vector(recipe.at(("wind", "position")) or (0, 0, 0))
        asked = {key: recipe.values["wind"][key] for key in scene_wind.CHANNELS}
    if wind and asked:
        scene_wind.set_wind(wind, asked, recipe.start_frame)
        for root in filter(is_moving, all_plants()):
            read_wind(parts_of(root), clock_of(root))


def start_motion(root: bpy.types.Object, recipe: Recipe) -> None:
    """For a plant that has just got its data. Call it within `removing_unused`."""
    _give_wind(recipe)
    if is_moving(root):
        follow_timeline(root)
        tie_parts(root)
    else:
        plant_time.stop_clock(root)


def start_draft(
    root: bpy.types.Object, recipe: Recipe, clock: Clock, frames: int, space: Matrix
) -> None:
    """Call it within `removing_unused`."""
    parts = draft_parts_of(root)
    if not frames or not parts:
        return
    if not is_moving(root):
        plant_time.follow_timeline(root, clock, frames, only_sways=False)
    if not scene_wind.wind_of():
        _give_wind(recipe)
    organs = [
        each for each in bpy.data.objects if each.parent and each.parent.name in parts.objects
    ]
    plant_time.play_by_clock(root, [*parts.all_objects, *organs])
    place_anchor(parts, None, space)
    read_wind(parts, clock)


def drop_idle_wind() -> None:
    """Removes a wind that no plant feels, unless the artist has keyed it."""
    wind = scene_wind.wind_of()
    if (
        not wind
        or not is_ours(wind)
        or wind.children
        or any(scene_wind.has_artists_keys(wind, key) for key in scene_wind.CHANNELS)
    ):
        return
    if not any(
        each.get(CLOCK_KEY, {}).get("feels_wind") or draft_parts_of(each) for each in all_plants()
    ):
        del bpy.context.scene[scene_wind.WIND_KEY]
        bpy.data.objects.remove(wind)
